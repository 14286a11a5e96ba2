% What recording costs. Each model runs through all its branches in one of three ways: plainly, under a log
% from which no tree is built, and under a log from which one is. It prints how many solutions it met.

main(Way, Model) :-
    set_prolog_flag(explanation_limit, 50_000_000),
    nb_setval(solutions, 0),
    run(Way, ( Model, count_solution )),
    nb_getval(solutions, Count), write(Count), nl.

run(plain, Search) :- \+ ( Search, fail ).
% The last answer keeps the value, so there is nothing to explain.
run(log, Search) :- \+ why_not(( Search, fail ; true ), _Fresh, 0, _).
run(tree, Search) :- why_not(( Var in 0..1, Search, Var #\= 0 ), Var, 0, _).

count_solution :- nb_getval(solutions, Count), Next is Count + 1, nb_setval(solutions, Next).

% Disequalities.
queens(N) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling([ff], Qs).

safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).

apart([], _, _).
apart([R|Rs], Q, Gap) :- Q #\= R, Q #\= R + Gap, Q + Gap #\= R, Next is Gap + 1, apart(Rs, Q, Next).

% Sums: the magic squares of order 4 whose first two cells are at most MostA and MostB.
magic_squares(MostA, MostB) :-
    Cells = [A,B,C,D, E,F,G,H, I,J,K,L, M,O,P,Q], Cells ins 1..16, all_different(Cells), A #=< MostA, B #=< MostB,
    A+B+C+D #= 34, E+F+G+H #= 34, I+J+K+L #= 34, M+O+P+Q #= 34,
    A+E+I+M #= 34, B+F+J+O #= 34, C+G+K+P #= 34, D+H+L+Q #= 34,
    A+F+K+Q #= 34, D+G+J+M #= 34,
    label(Cells).

% Posting: the orders of N tasks on one machine that meet a deadline, with a Prolog alternative for each pair.
orders(N) :-
    numlist(1, N, Lengths), sum_list(Lengths, Deadline),
    maplist(task(Deadline), Lengths, Tasks), sequence(Tasks).

task(Deadline, Length, Start-Length) :- Latest is Deadline - Length, Start in 0..Latest.

sequence([]).
sequence([Task|Tasks]) :- sequence(Tasks), maplist(either_first(Task), Tasks).

either_first(Start-Length, Other-_) :- Start + Length #=< Other.
either_first(Start-_, Other-Length) :- Other + Length #=< Start.
