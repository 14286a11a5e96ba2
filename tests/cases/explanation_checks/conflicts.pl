% Minimal conflicts and minimal corrections by brute force. A set of constraints is a bit mask over their
% positions in the model, and is compared as the sorted list of their keys.

% Met holds the set of constraints that each assignment meets, and Needed the set that each scenario posts.
survey(Model, survey(Keys, Met, Needed)) :-
    Model = model(Ranges, _),
    constraints(Model, Constraints),
    maplist(key(Ranges), Constraints, Keys),
    findall(Set, ( assign(Ranges), mask(holds, Constraints, Set) ), Sets),
    sort(Sets, Met),
    scenarios(Model, Scenarios),
    findall(Set, ( member(Scenario, Scenarios), mask(has(Scenario), Constraints, Set) ), Needed).

mask(_, [], 0).
mask(Test, [Item|Items], Set) :-
    mask(Test, Items, Rest),
    ( call(Test, Item) -> Set is 2*Rest + 1 ; Set is 2*Rest ).

is_met(survey(_, Met, _), Set) :- member(Wider, Met), Set /\ \Wider =:= 0, !.

is_conflict(Survey, Set) :- \+ is_met(Survey, Set).

is_correction(Survey, Set) :-
    Survey = survey(_, _, Needed),
    member(Posted, Needed),
    Left is Posted /\ \Set,
    is_met(Survey, Left),
    !.

% Property holds of all supersets of a set that has it.
minimal_sets(Property, Survey, Sets) :-
    Survey = survey(Keys, _, _),
    length(Keys, Count),
    All is (1 << Count) - 1,
    findall(Set,
            ( between(0, All, Set),
              call(Property, Survey, Set),
              \+ ( position(Keys, Set, Position, _), Less is Set - (1 << Position), call(Property, Survey, Less) ) ),
            Sets).

position(Keys, Set, Position, Key) :- nth0(Position, Keys, Key), Set >> Position /\ 1 =:= 1.

set_keys(survey(Keys, _, _), Set, Sorted) :- findall(Key, position(Keys, Set, _, Key), Own), msort(Own, Sorted).

goal_keys(model(Ranges, _), Goals, Sorted) :- maplist(key(Ranges), Goals, Keys), msort(Keys, Sorted).

% Core is the union of one minimal conflict for each scenario.
is_core(Model, Core) :-
    survey(Model, Survey),
    Survey = survey(_, _, Needed),
    minimal_sets(is_conflict, Survey, Conflicts),
    goal_keys(Model, Core, Keys),
    foldl(with_conflict(Conflicts), Needed, 0, Union),
    set_keys(Survey, Union, Keys),
    !.

with_conflict(Conflicts, Posted, Before, After) :-
    member(Conflict, Conflicts),
    Conflict /\ \Posted =:= 0,
    After is Before \/ Conflict.

% The keys of each minimal correction, in standard order.
corrections(Model, Corrections) :-
    survey(Model, Survey),
    minimal_sets(is_correction, Survey, Sets),
    maplist(set_keys(Survey), Sets, Lists),
    msort(Lists, Corrections).
