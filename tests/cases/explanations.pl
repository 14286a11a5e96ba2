% Why a value is gone, why a goal fails, and which constraint loses a solution.

talks(AM, MP, PM, MA) :-
    [AM,MP,PM,MA] ins 1..3, AM #\= PM, MP #> PM, MP #> AM, MA #> PM, MA #> AM, indomain(PM).
has(List, X) :- member(Y, List), Y == X, !.
apart([]).
apart([X|Xs]) :- maplist(#\=(X), Xs), apart(Xs).
rising([_]).
rising([X,Y|Zs]) :- X #=< Y, rising([Y|Zs]).
same_set(A, B) :- length(A, N), length(B, N), forall(member(X, A), has(B, X)).

case(withdrawn_in_every_branch,
    (why_not(talks(AM, MP, PM, MA), MP, 2, T), explanation_constraints(T, Cs), var(MP),
     has(Cs, MP #> AM), has(Cs, MP #> PM), has(Cs, AM #\= PM), \+ has(Cs, MA #> AM)), true).
case(value_of_a_solution_has_no_explanation, why_not(talks(_, MP, _, _), MP, 3, _), false).
case(only_the_chain_is_named,
    (why_not(([X,Y,Z,W] ins 1..9, X #< Y, W #> 4, Y #< Z), X, 8, T), explanation_constraints(T, Cs), same_set(Cs, [X #< Y, Y #< Z])), true).
case(conflict_by_propagation,
    (why_fail(([X,Y,Z] ins 1..9, X #< Y, Z #> 3, Z #\= X, Y #< X), Core), same_set(Core, [X #< Y, Y #< X])), true).
case(conflict_through_a_bound_variable,
    (why_fail(([X,Y] ins 1..3, X #> 2, Y #> X), Core), var(X), same_set(Core, [X #> 2, Y #> X])), true).
case(conflict_by_search,
    (why_fail(([X,Y,Z] ins 1..2, W in 1..9, X #\= Y, W #> X, Y #\= Z, X #\= Z, labeling([], [W,X,Y,Z])), Core),
     same_set(Core, [X #\= Y, Y #\= Z, X #\= Z])), true).
case(pigeons_among_bystanders,
    (length(Ps, 8), length(Bs, 101),
     why_fail((Ps ins 1..7, Bs ins 1..9, rising(Bs), apart(Ps), labeling([], Ps)), Core), length(Core, 28)), true).
case(repairs_come_smallest_first,
    (G = (X in 1..9, X #< 3, X #> 5, X #> 6), findall(N, (repair(G, D), length(D, N)), Ns), Ns == [1,2],
     once(repair(G, First)), First == [X #< 3]), true).
case(nothing_to_blame, why_fail((X in 1..3, X #> 1, indomain(X)), _), false).
case(missing_solution,
    (why_missing(([X,Y,Z] ins 1..5, X #< Y, Y #< Z, X+Z #= 6, labeling([], [X,Y,Z])), [X,Y,Z], [2,2,4], C), C == (X #< Y)), true).
case(a_draw_is_explained,
    (why_not((A in 1..2, B in 1..9, B #> 7, choose(X, [1,2]-[A,B], [], [rv(0.5)])), X, 1, T),
     explanation_constraints(T, Cs), has(Cs, B #> 7), member(C, Cs), functor(C, choose, _)), true).
case(a_cycle_without_bounds_is_a_conflict,
    (why_fail((X #< Y, Y #< X, X #> 0), Core), same_set(Core, [X #< Y, Y #< X])), true).
case(a_cycle_without_bounds_is_no_repair,
    (findall(N, (repair((X #< Y, Y #< X, X #> 0, X #< 9), D), length(D, N)), Ns), Ns == [1,1]), true).
case(the_culprit_in_a_cycle_is_the_one_that_is_broken,
    (why_missing(([X,Y,Z] ins 0..100000, X #< Y, Y #< Z, Z #< X), [X,Y,Z], [50000,50001,49000], C), C == (Y #< Z)), true).
case(a_later_range_is_one_step,
    (why_not((X in 1..9, Y in 1..9, X in 4..6, Y #= abs(X - 5)), Y, 2, explanation(Nodes, _, _, _)), length(Nodes, 2)), true).
case(a_repair_reaches_into_an_optimisation,
    (Vs = [X,_,_], repair((Vs ins 1..2, minimize((all_different(Vs), label(Vs)), X)), D), D == [all_different(Vs)]), true).
case(a_goal_of_a_choice_is_one_constraint_for_all_outcomes,
    (G = (W in 1..9, Y in 4..5, choose(X, [1,2]-[W,3], [true,Y #< X], [rv(0.5)]), label([W])),
     why_fail(G, Core), Core == [Y #< X], findall(D, repair(G, D), [[_]])), true).
case(a_conflict_under_decisions_hides_no_other,
    (G = (A in -2..2, B in 0..1, C in 1..2, freeze(C, A #\= 0), all_different([A,B,C]), labeling([down], [B]), A = 1, B = -1),
     once(repair(G, D)), D == [B = -1]), true).
