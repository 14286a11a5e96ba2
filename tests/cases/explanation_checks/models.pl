% Seeded random models: model(Ranges, Steps), where Ranges gives the first domains as Var-Values, and a
% step is first(Var, Values), post(Constraint, Goal), either(Steps, Steps) or search(Options, Vars).

:- dynamic(seed/1).

start(Seed) :-
    retractall(seed(_)),
    Start is Seed * 7919,
    assertz(seed(Start)).

draw(Limit, Value) :-
    retract(seed(Old)),
    !,
    New is (Old * 48271 + 11) mod 2147483647,
    assertz(seed(New)),
    Value is (New >> 8) mod Limit.

pick(Items, Item) :- length(Items, Count), draw(Count, Index), nth0(Index, Items, Item).

shuffled([], []) :- !.
shuffled(Items, [Item|Others]) :-
    length(Items, Count),
    draw(Count, Index),
    nth0(Index, Items, Item, Rest),
    shuffled(Rest, Others).

relation(Relation) :- pick([#=, #\=, #\=, #<, #=<, #>, #>=], Relation).

comparison(Lefts, Rights, Goal) :-
    pick(Lefts, Left), pick(Rights, Right), relation(Relation),
    Goal =.. [Relation,Left,Right].

constraint(Ranges, Constraint) :-
    pairs_keys(Ranges, Vars),
    shuffled(Vars, Shuffled),
    pick([-1,0,1,1,2,2,3], K),
    pick([linear,linear,linear,apart,apart,nonlinear,unifying,domain,different,element,global,global,
          reified,reified,iterated,choice], Kind),
    constraint(Kind, Shuffled, K, Ranges, Constraint).

constraint(linear, [X,Y,Z,W], K, _, Goal) :-
    comparison([X, X, X + Z, 2*X - Z, X + Z - W], [Y, Y, Y + K, K, 3 - 2*Y], Goal).
constraint(apart, [X,Y|_], K, _, Goal) :- pick([X #\= Y, X #\= Y, X #\= Y + K, X #\= K], Goal).
constraint(nonlinear, [X,Y,Z,_], K, _, Goal) :-
    comparison([X*Y, X*X, abs(X - Y), min(X, Y), max(X, Y), X mod 2, X // Y, X rem Y, X div 2, X*Y + X],
               [Z, Z, K, Y, Z + K], Goal).
constraint(unifying, [X,Y|_], K, _, Goal) :- pick([X = Y, X = Y, X #= Y, X #= Y, X = K, X #= K], Goal).
constraint(domain, [X|_], _, _, X in Domain) :- pick([0..2, 2..5, -3..1, -1..1\/3..4], Domain).
constraint(different, [X,Y,Z,W], K, _, Goal) :-
    pick([[X,Y,Z], [X,Y,Z,W], [X,K,Y]], Xs),
    pick([all_different(Xs), all_distinct(Xs)], Goal).
constraint(element, [X,Y,Z,W], K, _, element(X, Xs, Y)) :-
    pick([[2,K,1], [Z,W,K], [3,Z,Z,0], [Z,X,2]], Xs).
constraint(global, [X,Y,Z,W], K, _, Goal) :-
    relation(R),
    pick([sum([X,Y,Z], R, W), scalar_product([2,-3], [X,Y], R, Z), count(K, [X,Y,Z], R, W),
          tuples_in([[X,Y,Z]], [[1,2,3],[2,2,K],[0,1,1],[3,K,2],[2,1,0]]), nvalue(X, [Y,Z,W]),
          global_cardinality([X,Y,Z], [1-W,2-1,3-1]), minimum(X, [Y,Z]), maximum(X, [Y,Z,W]),
          lex_chain([[X,Y],[Z,W]]), circuit([X,Y,Z]), serialized([X,Y], [2,1])], Goal).
constraint(reified, [X,Y,Z,W], K, Ranges, Goal) :-
    comparison([X, X, X + W], [Y, K], P),
    comparison([Z, Z, Y*Z], [W, X, 2], Q),
    (   member(Truth-[0,1], Ranges), draw(2, 0)
    ->  Goal = (Truth #<==> P)
    ;   pick([P #\/ Q, P #==> Q, P #<==> Q, #\ (P #/\ Q), (X in 1..2) #\/ Q, #\ P], Goal)
    ).
constraint(iterated, [X,Y,Z,_], K, _, Goal) :-
    comparison([sum(I in 1..2, I*X - Y), min(I in 0..2, abs(X - I) + Y), max(I in 1..3, I*X - I*I)], [Z, K], Goal).
constraint(choice, [X|Others], _, Ranges, Goal) :-
    include(is_natural(Ranges), Others, Naturals),
    append(Naturals, [2,1], [A,B|_]),
    Others = [Min,Max|_],
    pick([0/1, 1/4, 1/2, 3/5, 9/10], U),
    pick([[], [], [no_filtering], [domain_consistent], [prune_weights]], Options),
    pick([choose(X, [1,2,3]-[A,1,B], [], [rv(U)|Options]), choose(X, [2,1]-[A,2], [], [rv(U)|Options]),
          choose_range(X, [Min,Max]-uniform, [], [rv(U)]), choose_range(X, [0,Max]-uniform, [], [rv(U)])], Goal).

is_natural(Ranges, Var) :- range_of(Ranges, Var, [Least|_]), Least >= 0.

% The ways in which a program may come to post a constraint.
posting(Ranges, post(Constraint, Goal)) :-
    constraint(Ranges, Constraint),
    (   Constraint = (X = Y)
    ->  Ways = [same(X, Y), f(X, 1) = f(Y, 1), maplist(=, [X], [Y])]
    ;   Constraint =.. [Name,X,Y]
    ->  Ways = [maplist(Name, [X], [Y]), call(Name, X, Y)]
    ;   Ways = []
    ),
    pick([Constraint, Constraint, impose([Constraint])|Ways], Goal).

same(X, X).

impose([]).
impose([Goal|Goals]) :- call(Goal), impose(Goals).

one_of(Goal, _) :- call(Goal).
one_of(_, Goal) :- call(Goal).

postings(Counts, Ranges, Steps) :-
    pick(Counts, Count),
    length(Steps, Count),
    maplist(posting(Ranges), Steps).

search(Vars, search(Options, Labeled)) :-
    shuffled(Vars, [X,Y,Z,W]),
    pick([[], [X], [X,Y], [X,Y,Z,W]], Labeled),
    options(X, Y, Options).

options(X, Y, [Selection,Order,Branching|Objective]) :-
    pick([leftmost,ff,ffc,min,max], Selection),
    pick([up,down], Order),
    pick([step,enum,bisect], Branching),
    (   draw(8, 0)
    ->  pick([[min(X)], [max(X + Y)]], Objective)
    ;   Objective = []
    ).

first_domain(Var, Var-Values, first(Var, Values)) :-
    pick([[1,2,3], [1,2,3], [0,1], [0,1,2,3], [1,2], [1,2,3,4], [-2,-1,0,1,2], [-1,1,3], [0,2,3]], Values).

% Shape is plain, repeating, branching, late (a first domain follows a constraint) or waiting (a constraint
% is delayed, or is the goal of a choice). If Search is complete, the last step labels everything.
model(Shape, Search, Model) :-
    repeat,
    once(any_model(Shape, Search, Model)),
    % Alternatives are known by their constraints, so those must differ.
    (   Shape == branching
    ->  Model = model(Ranges, _),
        constraints(Model, All),
        maplist(key(Ranges), All, Keys),
        sort(Keys, Set),
        same_length(Keys, Set)
    ;   % What is woken in an optimising search goes unrecorded.
        \+ ( Shape == waiting, is_optimising(Model) )
    ),
    !.

any_model(Shape, Search, model(Ranges, Steps)) :-
    Vars = [X,Y,_,_],
    maplist(first_domain, Vars, Ranges, Firsts),
    postings([1,2,3,4], Ranges, Early),
    opening(Shape, Ranges, Firsts, Early, Opening),
    search(Vars, search(Options, Some)),
    exclude(is_objective, Options, Plain),
    postings([0,0,1,2], Ranges, Late),
    options(X, Y, Last),
    ( Search == complete -> Closing = [search(Last, Vars)] ; Closing = [] ),
    ( Some = [_,_|_] -> Middle = Options ; Middle = Plain ),
    append([Opening, [search(Middle, Some)], Late, Closing], Steps).

is_objective(Option) :- compound(Option).

opening(plain, _, Firsts, Early, Steps) :- append(Firsts, Early, Steps).
opening(repeating, _, Firsts, Early, Steps) :-
    pick(Early, Again),
    append([Firsts, Early, [Again]], Steps).
opening(branching, Ranges, Firsts, [First|Early], Steps) :-
    postings([1,2], Ranges, Left),
    postings([1,2], Ranges, Right),
    pick([[], [], [], [either([A], [B])]], More),
    posting(Ranges, A),
    posting(Ranges, B),
    append([Firsts, [First,either(Left, Right)], Early, More], Steps).
opening(waiting, Ranges, Firsts, Early, Steps) :-
    pairs_keys(Ranges, Vars),
    shuffled(Vars, [X|Others]),
    posting(Ranges, post(Inner, Goal)),
    constraint(choice, [X|Others], 0, Ranges, Choice),
    Choice =.. [Name,X,Law,[],Options],
    pick([[Inner], [true,Goal]], Goals),
    Whole =.. [Name,X,Law,Goals,Options],
    pick([[post(Inner, freeze(X, Goal))], [post(Inner, when(ground(Others), Goal))], [post(Choice, Whole),post(Inner, true)]], Waiting),
    append([Firsts, Waiting, Early], Steps).
opening(late, [X-_,Y-_,Z-_|_], [First|Firsts], Early, Steps) :-
    pick([X #= Y + Z, X #< Y, X #\= Z, X #= Y*Z, X #>= Y - Z], Goal),
    append([Firsts, [post(Goal, Goal),First], Early], Steps).

goal(model(_, Steps), Goal) :- conjunction(Steps, Goal).

conjunction([], true).
conjunction([Step|Steps], (Goal, Goals)) :- step_goal(Step, Goal), conjunction(Steps, Goals).

step_goal(first(Var, [Value|Values]), Var in Domain) :- foldl(joined, Values, Value, Domain).
step_goal(post(_, Goal), Goal).
step_goal(search(Options, Vars), labeling(Options, Vars)).
step_goal(either(Left, Right), Goal) :-
    conjunction(Left, A),
    conjunction(Right, B),
    ( Left = [_] -> Goal = (A ; B) ; Goal = one_of(A, B) ).

joined(Value, Domain, Domain \/ Value).

% The lists of constraints that the ways through the alternatives post.
scenarios(model(_, Steps), Scenarios) :- foldl(extended, Steps, [[]], Scenarios).

extended(post(Constraint, _), Before, After) :- !, maplist(with(Constraint), Before, After).
extended(either(Left, Right), Before, After) :-
    !,
    foldl(extended, Left, Before, Lefts),
    foldl(extended, Right, Before, Rights),
    append(Lefts, Rights, After).
extended(_, Scenarios, Scenarios).

with(Constraint, Before, After) :- append(Before, [Constraint], After).

constraints(model(_, Steps), Constraints) :- phrase(posted(Steps), Constraints).

posted([]) --> [].
posted([Step|Steps]) -->
    (   { Step = post(Constraint, _) } -> [Constraint]
    ;   { Step = either(Left, Right) } -> posted(Left), posted(Right)
    ;   []
    ),
    posted(Steps).

is_waiting(model(_, Steps)) :-
    member(post(_, Goal), Steps),
    functor(Goal, Name, _),
    memberchk(Name, [true,freeze,when]),
    !.

is_optimising(model(_, Steps)) :- member(search(Options, _), Steps), include(is_objective, Options, [_|_]), !.

% A ground term that tells constraints apart. The sides of a unification have no order, and indexes no identity.
key(Ranges, Constraint, Key) :-
    pairs_keys(Ranges, Vars),
    copy_term(Vars-Constraint, Names-Copy),
    numbervars(Names-Copy, 0, _),
    (   Copy = (A = B) -> msort([A,B], Sides), Key = Sides
    ;   Copy =.. [Name,X,Law,_,Options], is_choice(Name) -> Key = choice(X, Law, Options)
    ;   Key = Copy
    ).

is_solvable(Model, Extra) :-
    Model = model(Ranges, _),
    scenarios(Model, Scenarios),
    member(Scenario, Scenarios),
    append(Extra, Scenario, Goals),
    can_be_met(Ranges, Goals),
    !.
