% What constraints mean on integers, in plain arithmetic. Nothing here calls the solver.

holds(X = Y) :- X =:= Y.
holds(X in Domain) :- within(X, Domain).
holds(A #= B) :- compares(=:=, A, B).
holds(A #\= B) :- compares(=\=, A, B).
holds(A #< B) :- compares(<, A, B).
holds(A #=< B) :- compares(=<, A, B).
holds(A #> B) :- compares(>, A, B).
holds(A #>= B) :- compares(>=, A, B).
holds(#\ P) :- \+ holds(P).
holds(P #/\ Q) :- holds(P), holds(Q).
holds(P #\/ Q) :- ( holds(P) -> true ; holds(Q) ).
holds(P #==> Q) :- ( holds(P) -> holds(Q) ; true ).
holds(P #<==> Q) :-
    (   integer(P)
    ->  ( holds(Q) -> P =:= 1 ; P =:= 0 )
    ;   ( holds(P) -> holds(Q) ; \+ holds(Q) )
    ).
holds(all_different(Xs)) :- sort(Xs, Set), same_length(Xs, Set).
holds(all_distinct(Xs)) :- holds(all_different(Xs)).
holds(element(I, Xs, X)) :- I >= 1, nth1(I, Xs, X).
holds(sum(Xs, Relation, Right)) :- sum_list(Xs, Sum), related(Relation, Sum, Right).
holds(scalar_product([A,B], [X,Y], Relation, Right)) :- related(Relation, A*X + B*Y, Right).
holds(tuples_in([Tuple], Rows)) :- memberchk(Tuple, Rows).
holds(count(Value, Xs, Relation, Limit)) :- occurrences(Xs, Value-Count), related(Relation, Count, Limit).
holds(global_cardinality(Xs, Pairs)) :-
    forall(member(X, Xs), memberchk(X-_, Pairs)),
    maplist(occurrences(Xs), Pairs).
holds(nvalue(Count, Xs)) :- sort(Xs, Set), length(Set, Length), Count =:= Length.
holds(minimum(X, Xs)) :- min_list(Xs, X).
holds(maximum(X, Xs)) :- max_list(Xs, X).
holds(lex_chain([Xs,Ys])) :- Xs @=< Ys.
holds(circuit(Xs)) :- memberchk(Xs, [[2,3,1],[3,1,2]]).
holds(serialized([X,Y], [D,E])) :- ( X + D =< Y -> true ; Y + E =< X ).
holds(choose(X, Values-Weights, _, [rv(Draw)|_])) :- drawn(Values, Weights, Draw, X).
holds(choose_range(X, [Min,Max]-uniform, _, [rv(N/D)])) :-
    Min =< Max,
    X =:= Min + N * (Max - Min + 1) div D.

% What the goal of a choice posts counts as a constraint of its own.
is_choice(choose).
is_choice(choose_range).

related(Relation, A, B) :- Goal =.. [Relation,A,B], holds(Goal).

occurrences(Xs, Value-Count) :- include(==(Value), Xs, Equal), length(Equal, Length), Count = Length.

drawn(Values, Weights, N/D, Value) :-
    min_list(Weights, Least),
    Least >= 0,
    sum_list(Weights, Total),
    append(Before, [Weight|_], Weights),
    sum_list(Before, Sum),
    N * Total < (Sum + Weight) * D,
    !,
    length(Before, Position),
    nth0(Position, Values, Value).

% A comparison with an undefined term is false.
compares(Test, A, B) :-
    catch(( value(A, X), value(B, Y) ), error(evaluation_error(_), _), fail),
    call(Test, X, Y).

value(Iterated, Value) :-
    Iterated =.. [Operator,Range,Body],
    Range = (Index in Low..High),
    !,
    findall(Term, ( between(Low, High, Index), Term is Body ), Terms),
    memberchk(Operator-Fold, [sum-sum_list,min-min_list,max-max_list]),
    call(Fold, Terms, Value).
value(Expression, Value) :- Value is Expression.

within(X, A \/ B) :- !, ( within(X, A) -> true ; within(X, B) ).
within(X, Low..High) :- !, ( Low == inf -> true ; Low =< X ), ( High == sup -> true ; X =< High ).
within(X, Value) :- X =:= Value.

is_within(Domain, X) :- within(X, Domain).

% Ranges is a list of Var-Values. Binds each variable to each of its values.
assign(Ranges) :- maplist(take, Ranges).

take(Var-Values) :- ( var(Var) -> member(Var, Values) ; true ).

% Only the variables that Goals mention are enumerated.
can_be_met(Ranges, Goals) :-
    \+ memberchk(_-[], Ranges),
    term_variables(Goals, Vars),
    include(ranges_over(Vars), Ranges, Own),
    \+ \+ ( assign(Own), maplist(holds, Goals) ).

ranges_over(Vars, Var-_) :- has(Vars, Var).

range_of(Ranges, Var, Values) :- member(Other-Values, Ranges), Other == Var, !.

has(List, X) :- member(Y, List), Y == X, !.
