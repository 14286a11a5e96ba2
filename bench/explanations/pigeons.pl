% The core of 8 pigeons in 7 holes, among 100 constraints that have nothing to do with them. It prints the
% size of the core: all 28 disequalities.

main :-
    length(Pigeons, 8), length(Bystanders, 101),
    why_fail(( Pigeons ins 1..7, Bystanders ins 1..9, rising(Bystanders), apart(Pigeons), label(Pigeons) ), Core),
    length(Core, Size), write(Size), nl.

rising([_]).
rising([X,Y|Zs]) :- X #=< Y, rising([Y|Zs]).

apart([]).
apart([X|Xs]) :- maplist(#\=(X), Xs), apart(Xs).
