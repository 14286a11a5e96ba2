% Counts the winning biases, with weights up to Max, of the game loaded with this file, over a grid of draws.
main(Max, Filter, Grid) :-
    aggregate_all(count, (draws(Grid, Draws), wins(Max, Filter, Draws, Weights), labeling([], Weights)), Count),
    write(Count), nl.

draws(small, Draws) :- small_grid(Grid), maplist(member, Draws, Grid).
draws(even(Steps), Draws) :- small_grid(Grid), same_length(Grid, Draws), maplist(middle_of_a_step(Steps), Draws).

middle_of_a_step(Steps, Odd/Scale) :- Scale is 2 * Steps, between(1, Steps, Step), Odd is 2 * Step - 1.

die(Weights, Filter, Draw, Face) :- choose(Face, [1,2,3,4,5,6]-Weights, [], [rv(Draw)|Filter]).
