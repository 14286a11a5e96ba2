% Five dice must add up to 8 at most. It runs with biases.pl.
small_grid([[0.03,0.31,0.62], [0.17,0.49,0.76], [0.38,0.55,0.91], [0.21], [0.47]]).

wins(Max, Filter, Draws, Weights) :-
    Weights = [W1,W2,W3,W4,W5,W6], domain(Weights, 1, Max), W1 #= 4*W6, W2 #= 3*W5, W3 #= 2*W4,
    maplist(die(Weights, Filter), Draws, Faces), sum(Faces, #=<, 8).
