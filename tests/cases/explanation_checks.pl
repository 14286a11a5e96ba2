% Explanations of seeded random models, checked by enumeration and plain arithmetic.

:- include('explanation_checks/meaning.pl').
:- include('explanation_checks/models.pl').
:- include('explanation_checks/trees.pl').
:- include('explanation_checks/conflicts.pl').

must(Fault, Goal) :- ( \+ \+ Goal -> true ; throw(fault(Fault)) ).

% Outcome is `explained`, or `answer` if there was rightly nothing to explain.
check(Check, Seed, Outcome) :-
    start(Seed),
    pick([plain,plain,repeating,branching,branching,late,waiting], Shape),
    ( Shape == waiting -> Search = complete ; pick([complete,complete,partial], Search) ),
    model(Shape, Search, Model),
    goal(Model, Goal),
    copy_term(Goal, Before),
    catch(( call(Check, Model, Search, Goal, Outcome) -> must(bound, Goal =@= Before) ; throw(fault(failed)) ),
          Fault,
          throw(error(disagreement(Seed, Fault, Goal), _))).

% A fair share of the seeds must have something to explain.
checks(Check, From, To) :-
    findall(Outcome, ( between(From, To, Seed), check(Check, Seed, Outcome) ), Outcomes),
    include(==(explained), Outcomes, Explained),
    length(Explained, Count),
    Count * 5 > To - From.

% Whether Goal has an answer that meets Extra. After a partial search, that is for a plain run to say.
has_answer(Model, complete, _, Extra) :- is_solvable(Model, Extra).
has_answer(_, partial, Goal, Extra) :- \+ \+ ( call(Goal), maplist(is_left, Extra) ).

is_left(Var = Value) :- fd_dom(Var, Domain), within(Value, Domain).

withdrawal(Model, Search, Goal, Outcome) :-
    Model = model(Ranges, _),
    pick(Ranges, Var-Values),
    append(Values, [7|Values], Candidates),
    pick(Candidates, Value),
    (   why_not(Goal, Var, Value, Tree)
    ->  must(kept(Var = Value), \+ ( Value \== 7, has_answer(Model, Search, Goal, [Var = Value]) )),
        verify_tree(Model, gone(Var, Value), Tree),
        Outcome = explained
    ;   must(unexplained(Var = Value), has_answer(Model, Search, Goal, [Var = Value])),
        Outcome = answer
    ).

failure(Model, Search, Goal, Outcome) :-
    '$explain':'$explain'(failure(0, true), user:Goal, [], Result),
    (   Result = found(conflicts(_, _, Remarks), Tree)
    ->  must(answered, \+ has_answer(Model, Search, Goal, [])),
        must(remarks(Remarks), Remarks == []),
        verify_tree(Model, failure, Tree),
        Outcome = explained
    ;   must(unexplained, has_answer(Model, Search, Goal, [])),
        Outcome = answer
    ).

% A goal that waits is posted in some branches only, so its core also tells how it came to that.
core(Model, Search, Goal, Outcome) :-
    (   why_fail(Goal, Core)
    ->  must(answered, \+ has_answer(Model, Search, Goal, [])),
        must(core(Core), ( is_waiting(Model) -> arg(1, Model, Ranges), \+ can_be_met(Ranges, Core) ; is_core(Model, Core) )),
        Outcome = explained
    ;   must(unexplained, has_answer(Model, Search, Goal, [])),
        Outcome = answer
    ).

repairs(Model, Search, Goal, Outcome) :-
    findall(Keys, ( repair(Goal, Dropped), goal_keys(Model, Dropped, Keys) ), Found),
    (   has_answer(Model, Search, Goal, [])
    ->  Expected = [[]], Outcome = answer
    ;   corrections(Model, Expected), Outcome = explained
    ),
    must(repairs(Found, Expected), msort(Found, Expected)),
    maplist(length, Found, Sizes),
    must(order(Found), msort(Sizes, Sizes)).

expected(Var-Values, Var, Value, Var = Value) :- pick(Values, Value).

% A value for each variable decides every constraint, whatever the search.
culprit(Model, _, Goal, Outcome) :-
    Model = model(Ranges, _),
    maplist(expected, Ranges, Vars, Values, Equations),
    (   why_missing(Goal, Vars, Values, Culprit)
    ->  must(present(Equations), \+ is_solvable(Model, Equations)),
        must(innocent(Culprit, Equations), ( Vars = Values, \+ holds(Culprit) )),
        '$explain':'$explain'(missing(Vars, Values), user:Goal, [], found(_, Tree)),
        verify_tree(Model, missing(Equations), Tree),
        Outcome = explained
    ;   must(unexplained(Equations), is_solvable(Model, Equations)),
        Outcome = answer
    ).

partly_missing(Model, Search, Goal, Outcome) :-
    Model = model(Ranges, _),
    shuffled(Ranges, [A,B|_]),
    maplist(expected, [A,B], Vars, Values, Equations),
    '$explain':'$explain'(missing(Vars, Values), user:Goal, [], Result),
    (   Result = found(culprit(Id, _), Tree)
    ->  must(present(Equations), \+ is_solvable(Model, Equations)),
        must(blameless(Equations), Id \== none), must(no_constraint(Equations), node(Tree, Id, node(_, _, _, consistency(_, _), _))),
        verify_tree(Model, missing(Equations), Tree),
        Outcome = explained
    ;   must(unexplained(Equations), ( Search == partial ; is_solvable(Model, Equations) )),
        Outcome = answer
    ).

case(withdrawals, checks(withdrawal, 1, 600), true).
case(failures, checks(failure, 1001, 1600), true).
case(cores, checks(core, 2001, 2500), true).
case(repairs, checks(repairs, 3001, 3400), true).
case(culprits, checks(culprit, 4001, 4600), true).
case(partly_missing, checks(partly_missing, 5001, 5400), true).
