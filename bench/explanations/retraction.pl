% A thousand constraints among 50 jobs of 15 tasks each: precedences within a job, which prune, and a
% disequality between neighbouring jobs. Each round does without one of them, and reads a bound.

main(Way, Rounds) :-
    model(Tasks, Constraints), length(Constraints, 1000), Table =.. [constraints|Constraints],
    prepare(Way, Tasks, Constraints, Handles),
    aggregate_all(sum(Bound), ( between(1, Rounds, Round), Position is Round * 37 mod 1000 + 1,
                                without(Way, Position, Handles), bound(Position, Table, Bound) ), Total),
    write(Total), nl.

prepare(retract, Tasks, Constraints, Handles) :-
    Tasks ins 0..200, fd_retractable(Tasks), maplist(fd_post, Constraints, Ids), Handles =.. [ids|Ids].
prepare(afresh, Tasks, Constraints, Constraints) :- Tasks ins 0..200.

without(retract, Position, Ids) :- arg(Position, Ids, Id), fd_retract(Id).
without(afresh, Position, Constraints) :- nth1(Position, Constraints, _, Others), maplist(call, Others).

bound(Position, Table, Bound) :- arg(Position, Table, Constraint), arg(2, Constraint, Later), fd_inf(Later, Bound).

model(Tasks, Constraints) :-
    length(Jobs, 50), foldl(job, Jobs, Parts, Last, Last), append(Jobs, Tasks), append(Parts, Constraints).

job(Job, [Previous #\= First|Precedences], Previous, First) :-
    length(Job, 15), Job = [First|_],
    findall(From-To, ( between(1, 14, From), To is From + 1 ; between(1, 5, Third), From is 2 * Third, To is From + 3 ), Arcs),
    maplist(precedence(Job), Arcs, Precedences).

precedence(Job, From-To, Earlier + Length #=< Later) :-
    nth1(From, Job, Earlier), nth1(To, Job, Later), Length is (To - From) ^ 2 + From mod 3.
