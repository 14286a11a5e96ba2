% Three dice must show 4, 2 and 1. It runs with biases.pl.
small_grid([[0.03,0.11,0.42], [0.17,0.29,0.76], [0.38,0.55,0.61]]).

wins(Max, Filter, Draws, Weights) :-
    Weights = [W1,W2,W3,W4,W5,W6], domain(Weights, 1, Max), 2*W1 #= W6, 2*W2 #= W5, 2*W4 #= W3,
    maplist(die(Weights, Filter), Draws, [X,Y,Z]), all_different([X,Y,Z]), X + Y + Z #= 7.
