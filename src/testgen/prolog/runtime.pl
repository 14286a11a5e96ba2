
% ---- Drawing a path ----
%
% A walk is Place-Prefix. The place is a node of the graph, or `return`. The prefix is a number: a 1, and
% then the arm taken at each decision, which for a condition is 0 if false and 1 if true.

:- dynamic lost/2, latest/1.
:- initialization(retractall(lost(_, _))).

% test(-Inputs, -Path, -Result): a random test, on a path that is as likely as any other feasible one.
% It fails if there is none.
test(Inputs, Path, Result) :- draw(10000, Inputs, Path, Result).

draw(0, _, _, _) :- !, format(user_error, "gave up: too many draws in a row were refuted~n", []), fail.
draw(Draws, Inputs, Path, Result) :-
    root(Root),
    paths_left(Root-1, Left),
    Left > 0,
    (   attempt(Root-1, Inputs0, Result0)
    ->  latest(_-Path),
        Inputs-Result = Inputs0-Result0
    ;   latest(Place-Prefix),
        paths_left(Place-Prefix, Refuted),
        lower(Prefix, Refuted),
        Fewer is Draws - 1,
        draw(Fewer, Inputs, Path, Result)
    ).

attempt(Walk, Inputs, Result) :-
    note(Walk),
    within_seconds(10, function(Walk, Inputs, Result), Posting),
    ( Posting == done -> term_variables(Inputs, Open) ; undecided ),
    within_seconds(1, search(Open), Search),
    (   Search == done -> true
    ;   within_seconds(1, search_small(Open), done) -> true
    ;   undecided
    ).

search(Open) :- labeling([random_variable, random_value, bisect, restarts(luby)], Open).

% What is too rare among all inputs may be found among the small ones.
search_small(Open) :- include(may_be_small, Open, Small), Small ins -100..100, search(Open).

may_be_small(Input) :- fd_min(Input, Low), fd_max(Input, High), Low =< 100, High >= -100.

within_seconds(Seconds, Goal, Outcome) :-
    catch((call_with_time_limit(Seconds, Goal), End = done), time_limit_exceeded, End = late),
    Outcome = End.

undecided :-
    latest(_-Prefix),
    format(user_error, "the prefix ~w is undecided, and is left out~n", [Prefix]),
    fail.

% The walk outlives a failure, to tell which prefix was refuted.
note(Walk) :- retractall(latest(_)), assertz(latest(Walk)).

paths_left(Place-Prefix, Left) :-
    paths(Place, All),
    ( lost(Prefix, Lost) -> Left is All - Lost ; Left = All ).

paths(Node, Paths) :- node(Node, Paths, _), !.
paths(return, 1).
paths(cut, 0).
paths(impossible, 0).

% Takes Count paths off a prefix, and off each shorter one.
lower(0, _) :- !.
lower(Prefix, Count) :-
    ( retract(lost(Prefix, Before)) -> Lost is Before + Count ; Lost = Count ),
    assertz(lost(Prefix, Lost)),
    radix(Radix),
    Shorter is Prefix // Radix,
    lower(Shorter, Count).

% The walks that go on from a node, and the paths that are left to each.
onward(Node-Prefix, Walks, Weights) :-
    node(Node, _, Places),
    radix(Radix),
    findall(Place-Longer, (nth0(Arm, Places, Place), Longer is Prefix * Radix + Arm), Walks),
    maplist(paths_left, Walks, Weights).

decide(Condition, Walk0, Walk, Then, Else) :-
    onward(Walk0, [False, True], [No, Yes]),
    % The same draw is read first, since posting the condition may fail.
    choose(Walk, [True, False]-[Yes, No], [], [rv(Draw)]),
    note(Walk),
    choose_decision(Condition, [Yes, No], [Goal = Then], [Goal = Else], [rv(Draw)]),
    call(Goal).

% Each of Cases is Values-Goal, and the last is default-Goal.
switch(Subject, Walk0, Walk, Cases) :-
    onward(Walk0, Walks, Weights),
    choose(Walk, Walks-Weights, [], []),
    note(Walk),
    enter(Walks, Cases, Walk, Subject).

enter(_, [default-Goal], _, _) :- !, call(Goal).
enter([Walk|_], [Values-Goal|_], Walk, Subject) :- !, Subject in Values, call(Goal).
enter([_|Walks], [Values-_|Cases], Walk, Subject) :-
    #\ Subject in Values,
    enter(Walks, Cases, Walk, Subject).

% ---- C's integers ----
%
% Where there is an argument When, C evaluates the operation only if that condition holds.

% Value is Expression, and the behaviour is undefined unless it lies in Domain, which may be a type.
defined(Expression, Domain, Value) :-
    within(Value, Domain),
    Value #= Expression.

defined(When, Expression, Domain, Value) :-
    within(Value, Domain),
    fd_min(Value, Idle),
    When #<==> Runs,
    Runs #==> Value #= Expression,
    #\ Runs #==> Value #= Idle.

within(Value, Domain) :- ( type(Domain, Min, Max) -> Value in Min..Max ; Value in Domain ).

% Value is Expression, modulo the size of Type.
wrapped(Expression, Type, Value) :-
    type(Type, Min, Max),
    Exact #= Expression,
    fd_min(Exact, Low),
    fd_max(Exact, High),
    (   Low >= Min, High =< Max
    ->  Value = Exact
    ;   Value in Min..Max,
        Size is Max - Min + 1,
        Exact #= Value + Size * _Turns
    ).

% An array is the list of its cells, row after row. A variable or cell that has not been written holds
% a number just beyond its type, which a read rules out.
unwritten(Type, Value) :- type(Type, _, Max), Value is Max + 1.

filled(Length, Value, Array) :- length(Array, Length), maplist(=(Value), Array).

cell(Array, Offset, Value) :- Position #= Offset + 1, element(Position, Array, Value).

store(When, Offset, Value, Before, After) :-
    When #<==> Runs,
    At #= Offset,
    foldl(store_cell(Runs, At, Value), Before, After, 0, _).

store_cell(Runs, At, Value, Old, New, Here, Next) :-
    Hit #<==> (Runs #/\ At #= Here),
    ( Hit == 0 -> New = Old ; Hit == 1 -> New = Value ; New #= if_then_else(Hit, Value, Old) ),
    Next is Here + 1.
