% Verifies each node of a tree against its rule. Claim is what the root has to conclude: gone(Var, Value),
% failure or missing(Equations).

verify_tree(Model, Claim, Tree) :-
    Tree = explanation([Root|Nodes], Constraints, _, _),
    Root = node(1, _, Conclusion, _, _),
    must(root(Root), concludes(Claim, Conclusion)),
    must(root_context(Root), is_general(Model, Claim, Tree, Root)),
    Model = model(Ranges, _),
    constraints(Model, Posted),
    maplist(key(Ranges), Posted, Keys),
    forall(member(constraint(_, Goal, _, posted), Constraints),
           must(not_posted(Goal), ( key(Ranges, Goal, Key), memberchk(Key, Keys) ))),
    forall(member(node(Id, _, _, _, _), Nodes),
           must(unused(Id), ( member(node(_, _, _, _, Ids), [Root|Nodes]), memberchk(Id, Ids) ))),
    forall(member(Node, [Root|Nodes]), verify_node(Model, Claim, Tree, Node)).

concludes(gone(Var, Value), gone(Other, Values)) :- Var == Other, within(Value, Values).
concludes(failure, failure).
concludes(missing(_), missing).
concludes(missing(_), failure).
concludes(missing(Equations), gone(Var, Values)) :-
    member(Other = Value, Equations),
    concludes(gone(Other, Value), gone(Var, Values)).

% The root's branch leaves out nothing that is in question.
is_general(Model, Claim, Tree, node(_, Branch, _, _, _)) :- covers(Model, Claim, Tree, 0, [Branch]).

verify_node(Model, Claim, Tree, Node) :-
    Node = node(Id, Branch, Conclusion, Rule, Ids),
    must(order(Node), forall(member(Later, Ids), Later > Id)),
    maplist(node(Tree), Ids, Premises),
    (   Rule = labeling(Branches)
    ->  must(branches(Node), maplist(encloses(Tree, Branch), Branches)),
        must(cover(Node), ( maplist(settles(Claim, Tree), Branches, Premises, Cases), covers(Model, Claim, Tree, Branch, Cases) )),
        must(conclusion(Node), concludes(Claim, Conclusion)),
        must(premises(Node), forall(member(node(_, _, Own, _, _), Premises), ( Own == failure ; concludes(Claim, Own) ))),
        must(skipped(Node), skips_nothing(Model, Claim, Tree, Branch, Branches))
    ;   must(contexts(Node), maplist(holds_in(Tree, Branch), Premises)),
        maplist(arg(3), Premises, Conclusions),
        must(unsound(Node), follows(Rule, Conclusion, Conclusions, Branch, Model, Tree)),
        must(needless(Node), is_lean(Rule, Conclusion, Premises, Model, Tree))
    ).

node(explanation(Nodes, _, _, _), Id, Node) :- nth1(Id, Nodes, Node), arg(1, Node, Id).

constraint_goal(explanation(_, Constraints, _, _), Id, Goal) :- nth1(Id, Constraints, constraint(Id, Goal, _, _)).

branch(explanation(_, _, Branches, _), Id, Parent, How) :- nth1(Id, Branches, branch(Id, Parent, How)).

encloses(_, Branch, Branch) :- !.
encloses(Tree, Outer, Inner) :- branch(Tree, Inner, Parent, _), encloses(Tree, Outer, Parent).

holds_in(Tree, Branch, node(_, Own, _, _, _)) :- encloses(Tree, Own, Branch).

% The case that a premise settles. Within a branch, a search may have gone straight to the expected values.
settles(_, Tree, Branch, Premise, Branch) :- holds_in(Tree, Branch, Premise), !.
settles(missing(_), Tree, Branch, node(_, Own, _, _, _), Own) :- encloses(Tree, Branch, Own).

% The decisions that lead to a branch, and the scenarios that reach it.
context(Model, _, 0, [], Scenarios) :- !, scenarios(Model, Scenarios).
context(Model, Tree, Branch, Decisions, Scenarios) :-
    branch(Tree, Branch, Parent, How),
    context(Model, Tree, Parent, Earlier, Wider),
    (   How = decision(Decision)
    ->  Decisions = [Decision|Earlier], Scenarios = Wider
    ;   How = alternative(Id),
        constraint_goal(Tree, Id, Goal),
        Decisions = Earlier,
        include(posts(Model, Goal), Wider, Scenarios)
    ).

posts(model(Ranges, _), Goal, Scenario) :-
    key(Ranges, Goal, Key),
    member(Constraint, Scenario),
    key(Ranges, Constraint, Key),
    !.

% Each solution in Outer lies in one of the branches. So does what was expected, unless it breaks a constraint.
covers(Model, Claim, Tree, Outer, Branches) :-
    Model = model(Ranges, _),
    context(Model, Tree, Outer, Decisions, Scenarios),
    maplist(context(Model, Tree), Branches, Narrower, Reaching),
    pairs_keys_values(Contexts, Narrower, Reaching),
    ( Claim = missing(Equations) -> true ; Equations = [] ),
    forall(member(Scenario, Scenarios),
           ( include(is_reached(Scenario), Contexts, Own),
             Own = [_|_],
             append([Decisions, Equations, Scenario], Goals),
             \+ ( assign(Ranges), maplist(holds, Goals), \+ ( member(Made-_, Own), maplist(holds, Made) ) ) )).

is_reached(Scenario, _-Scenarios) :- has(Scenarios, Scenario).

% Without solutions that says little. A search has a branch for each value that propagation leaves to it.
skips_nothing(Model, Claim, Tree, Outer, Branches) :-
    Claim \= missing(_),
    \+ is_optimising(Model),
    maplist(decision(Tree), Branches, Choices),
    !,
    term_variables(Choices, [Var]),
    Model = model(Ranges, _),
    range_of(Ranges, Var, Values),
    context(Model, Tree, Outer, Decisions, Scenarios),
    forall(( member(Value, Values), \+ ( Var = Value, member(Choice, Choices), holds(Choice) ), member(Scenario, Scenarios) ),
           ( append(Scenario, [Var = Value|Decisions], Goals), is_refuted(Ranges, Goals) )).
skips_nothing(_, _, _, _, _).

decision(Tree, Branch, Decision) :- branch(Tree, Branch, _, decision(Decision)).

% The one use of the solver, which only ever excuses a tree: how much propagation sees is its own affair.
is_refuted(Ranges, Goals) :- \+ ( maplist(confine, Ranges), maplist(call, Goals) ).

confine(Var-Values) :- step_goal(first(Var, Values), Goal), call(Goal).

follows(consistency(Ids, Notes), Conclusion, Premises, Branch, Model, Tree) :-
    maplist(constraint_goal(Tree), Ids, Goals),
    context(Model, Tree, Branch, _, Scenarios),
    forall(( member(Goal, Goals), member(Scenario, Scenarios) ), posts(Model, Goal, Scenario)),
    counterexamples(Model, Conclusion, Premises, Ranges),
    \+ can_be_met(Ranges, Goals),
    forall(member(draw(Draw, Supports), Notes), maplist(misses(Draw), Supports)).
follows(restriction(Decision), gone(Var, Values), [], Branch, model(Ranges, _), Tree) :-
    decision(Tree, Branch, Made),
    Made == Decision,
    term_variables(Decision, [Decided]),
    Decided == Var,
    \+ can_be_met(Ranges, [Var in Values, Decision]).
follows(emptied(Var), failure, Premises, _, model(Ranges, _), _) :-
    forall(member(Premise, Premises), ( Premise = gone(Other, _), Other == Var )),
    foldl(without, Premises, Ranges, Left),
    range_of(Left, Var, []).
follows(dead_end, gone(_, _), [failure], _, _, _).
follows(background(Var in Domain), gone(Other, Values), [], _, model(Ranges, _), _) :-
    Var == Other,
    range_of(Ranges, Var, First),
    findall(Value, ( between(-9, 9, Value), within(Value, Domain) ), First),
    \+ can_be_met(Ranges, [Var in Values]).

misses(Draw, support(_, Low, High)) :- ( Draw < Low -> true ; Draw >= High ).

% Where a solution would contradict the conclusion but no premise.
counterexamples(model(First, _), Conclusion, Premises, Ranges) :-
    foldl(without, Premises, First, Left),
    (   Conclusion = gone(Var, Values)
    ->  maplist(filtered(include, Var, Values), Left, Ranges)
    ;   Conclusion == failure,
        Ranges = Left
    ).

without(gone(Var, Values), Before, After) :- maplist(filtered(exclude, Var, Values), Before, After).

filtered(Filter, Var, Domain, Other-Before, Other-After) :-
    ( Var == Other -> call(Filter, is_within(Domain), Before, After) ; After = Before ).

% Without any one premise there is a counterexample, or at least the constraint no longer sees that there
% is none. That excuse is not open to those that propagation decides exactly. No unification is idle either.
is_lean(consistency(Ids, _), Conclusion, Premises, Model, Tree) :-
    \+ is_late(Model),
    \+ is_waiting(Model),
    !,
    maplist(constraint_goal(Tree), Ids, Goals),
    forall(( select(_, Premises, Others), \+ ( member(Other, Others), may_say_more(Tree, Other) ) ),
           is_open(Model, Conclusion, Others, Goals)),
    forall(( Goals = [Own|Aliases], select(_, Aliases, Others), \+ ( member(Other, Premises), may_say_more(Tree, Other) ) ),
           is_open(Model, Conclusion, Premises, [Own|Others])).
is_lean(_, _, _, _, _).

% A shared node concludes all the values that any of its users needs.
may_say_more(explanation(Nodes, _, _, _), node(Id, _, gone(_, Values), _, _)) :-
    Values \= Single..Single,
    findall(User, ( member(node(User, _, _, _, Ids), Nodes), memberchk(Id, Ids) ), [_,_|_]).

is_open(Model, Conclusion, Premises, Goals) :-
    maplist(arg(3), Premises, Losses),
    counterexamples(Model, Conclusion, Losses, Ranges),
    (   can_be_met(Ranges, Goals)
    ->  true
    ;   \+ ( Goals = [Goal], is_exact(Goal) ),
        Model = model(First, _),
        maplist(membership, Ranges, Domains),
        append(Goals, Domains, All),
        \+ is_refuted(First, All)
    ).

membership(Var-Values, Goal) :- step_goal(first(Var, Values), Goal).

is_exact(all_distinct(_)).
is_exact(Goal) :-
    Goal =.. [Relation,A,B],
    memberchk(Relation, [#\=, #<, #=<, #>, #>=]),
    phrase(linear(A - B), Vars),
    term_variables(Vars, Distinct),
    same_length(Vars, Distinct).

linear(X) --> { var(X) }, !, [X].
linear(K) --> { integer(K) }.
linear(A + B) --> linear(A), linear(B).
linear(A - B) --> linear(A), linear(B).
linear(K * A) --> { integer(K) }, linear(A).

% Before its first domain, a variable has values that the ranges do not list.
is_late(model(_, Steps)) :- append(_, [post(_, _),first(_, _)|_], Steps), !.
