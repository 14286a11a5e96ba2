% A recorded run means what a plain one does, and knows its variables, places and choices.

talks(AM, MP, PM) :-
    [AM,MP,PM] ins 1..3,
    AM #\= PM,
    MP #> AM,
    indomain(PM).
grid(Rows) :- length(Rows, 2), maplist(row, Rows), Rows = [[A,_],[_,B]], A #< B.
row(Row) :- length(Row, 2), Row ins 1..2.
above(X, Y) :- Y #> X.
count(0).
count(N) :- N #> 0, M #= N - 1, count(M).
first(1) :- !.
first(2).
digits([]) --> [].
digits([D|Ds]) --> [D], { D #< 2 }, digits(Ds).
inline(Tree) :-
    why_not(([Low,High] ins 1..3,
             Low #< High), Low, 3, Tree).

names(explanation(_, _, _, Pairs), Names) :- findall(Name, member(Name=_, Pairs), Names).
lines(explanation(_, Constraints, _, _), Lines) :- findall(Line, member(constraint(_, _, at(_, Line, _), _), Constraints), Lines).
repairs(Goal, Sets) :- findall(Goal-Dropped, repair(Goal, Dropped), Pairs), maplist(shared(Goal), Pairs, Sets).
shared(Goal, Goal-Dropped, Dropped).

case(names_without_a_search, (why_not(talks(_, MP, _), MP, 1, T), names(T, Ns), Ns = ['AM','MP'|_], lines(T, [6])), true).
case(names_of_places, (why_not((grid(Rows), Rows = [[X,_],_]), X, 2, T), names(T, Ns), memberchk('Rows[1][2]', Ns), memberchk('B', Ns)), true).
case(goal_in_a_clause_has_its_names_and_lines, (inline(T), names(T, ['Low','High']), lines(T, [19])), true).
case(bound_variable_through_a_clause, (why_fail(([X,Y] ins 1..3, X #> 2, above(X, Y)), C), C == [X #> 2, Y #> X]), true).
case(bound_variable_through_a_list, (why_fail(([X,Y] ins 1..3, X #> 2, nth1(2, [a,X], Z), maplist(#<(Z), [Y])), C), C == [X #> 2, X #< Y]), true).
case(bound_variable_through_univ, (why_fail(([X,Y] ins 1..3, X #> 2, G =.. [#>,Y,X], G), C), C == [X #> 2, Y #> X]), true).
case(bound_variable_is_a_number_to_prolog, \+ why_fail((X in 1..3, X #> 2, integer(X), length(_, X), 4 is X + 1), _), true).
case(unification_with_a_bound_variable, (why_fail((X in 1..3, X #> 2, X = 1), C), C == [X #> 2, X = 1]), true).
case(equation_without_a_domain, (why_fail((X #= 3, X #> 5), C), C == [X #= 3, X #> 5]), true).
case(late_first_domain, (why_fail((X #> 5, X in 1..3), C), C == [X #> 5]), true).
case(aliases, (why_fail(([X,Y] ins 1..3, X #\= Y, X = Y), C), C == [X #\= Y, X = Y]), true).
case(earlier_constraints_are_given, ([X,Y] ins 1..9, X #< Y, why_fail(Y #< X, C), C == [Y #< X]), true).
case(guards_are_not_blamed, (why_fail((count(3), X in 1..3, X #> 5), C), C == [X #> 5]), true).
case(a_lone_guard_is_blamed, why_fail(count(-1), [-1 #> 0]), true).
case(cut_is_kept, why_not((X in 1..2, first(X)), X, 2, _), true).
case(negation_is_not_looked_into, why_fail((X in 1..3, \+ X #> 5, fail), []), true).
case(woken_goal_sees_the_whole_unification, \+ why_fail(([Y,Z] ins 0..3, freeze(T, Y == Z), f(T,Y) = f(1,Z)), _), true).
case(grammar_rule, (why_fail((X in 2..3, phrase(digits(_), [X])), C), C == [X #< 2]), true).
case(alternatives_of_member_are_repaired, (repairs((X in 1..3, member(X, [4,5])), Rs), Rs == [[X = 4],[X = 5]]), true).
case(alternatives_of_between_are_repaired, (repairs((X in 1..3, between(4, 5, X)), Rs), Rs == [[X = 4],[X = 5]]), true).
case(repair_leaves_a_variable_unbounded, (repairs((X in 1..3, S #= X + 1, X #> 5, label([X,S])), Rs), Rs == [[X #> 5]]), true).
case(cycle_without_bounds, (why_fail((X #> 0, X #> Y, Y #> X), C), C == [X #> Y, Y #> X]), true).
case(wide_cycle, (why_fail(([X,Y] ins 0..4000000000000, X #< Y, Y #< X), C), C == [X #< Y, Y #< X]), true).
case(decision_that_is_kept, (why_fail((X in 1..3, Y #= X + 1, once(indomain(X)), Y #> 2), C), C == [Y #= X + 1, Y #> 2]), true).
case(optimising_search, (why_fail(([X,Y,Z] ins 1..2, X #\= Y, Y #\= Z, X #\= Z, labeling([min(X)], [X,Y,Z])), C), length(C, 3)), true).
case(value_gone_before_a_vast_search, (length(Xs, 60), Xs = [X|_], why_not((Xs ins 0..9, X #> 0, label(Xs)), X, 0, _)), true).
case(vast_branch_without_the_value, (length(Xs, 60), Xs = [X|_], \+ why_not((Xs ins 0..9, label(Xs)), X, 9, _)), true).
case(choice_among_atoms,
    (Choice = choose(X, [a,b]-[W,3], [], [rv(0.5)]), why_fail((W in 1..9, W #> 5, Choice, X = b), C), C == [W #> 5, Choice, X = b]), true).
case(choice_leads_to_a_failing_goal,
    (Choice = choose_decision(Y #> 5, [W,3], [], [], [rv(0.5)]),
     why_fail((W in 1..9, Y in 1..3, W #> 5, Choice), C), C == [W #> 5, Choice, Y #> 5]), true).
% With B at least 2 and A at most 2, the first value has at most half of the draws.
case(support_of_a_choice,
    (why_not((A in 1..2, B in 1..9, B #> 7, choose(X, [1,2]-[A,B], [], [rv(0.5)])), X, 1, explanation([Root|_], _, _, _)),
     Root = node(_, _, _, consistency(_, [draw(0.5, [support(1, 0, 1/2)])]), _)), true).
case(same_draws_as_a_plain_run,
    (G = (length(Ds, 5), maplist([D]>>choose(D, [1,2,3,4]-[1,1,1,1], []), Ds)), set_random(seed(5)), findall(Ds, G, [Plain]),
     set_random(seed(5)), \+ why_fail((G, Ds == Plain), _)), true).
case(log_limit,
    (set_prolog_flag(explanation_limit, 1000), length(Xs, 8), why_not((Xs ins 1..7, all_different(Xs), label(Xs)), _, 0, _)),
    error(resource_error(explanation_log))).
case(retraction_is_refused, why_fail((X in 1..3, fd_retractable([X]), fd_post(X #> 1, Id), fd_retract(Id), fail), _), error(permission_error(_, _, _))).
case(posting_for_retraction_is_a_constraint, (why_fail((X in 1..3, fd_retractable([X]), fd_post(X #> 5, _)), C), C == [X #> 5]), true).
case(error_ends_the_recording, (catch(why_fail(throw(out), _), out, true), X in 1..3, call(X #> 2), X == 3), true).
case(collection_in_a_run, (why_fail(([X,Y] ins 1..3, X #> 2, garbage_collect, above(X, Y)), C), C == [X #> 2, Y #> X]), true).
case(nested_inquiry, (why_fail((X in 1..3, why_fail(X #> 5, [_]), X #< 1), C), C == [X #< 1]), true).
case(own_constraint_like_the_condition_of_a_choice,
    (why_fail((W in 5..9, choose(X, [1,2]-[W,3], [call(true)], [rv(0.5)]), X #\= 1), [_,C]), C == (X #\= 1)), true).
% The choice takes 7..9 from A only because B is tied to it.
case(pruning_names_the_ties_that_it_used,
    (why_not((A in 1..9, B in 1..20, X in 2..2, B #= A + 3, choose(X, [1,2]-[A,B], [], [rv(0.4),prune_weights])), A, 7, T),
     explanation_constraints(T, [Tie,_]), Tie == (B #= A + 3)), true).
