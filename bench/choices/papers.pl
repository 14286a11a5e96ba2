% Repeats a model of examples/ with fresh draws, and prints a total that every filter must agree on.
main(Model, Runs, Options) :-
    aggregate_all(sum(Score), (between(1, Runs, _), score(Model, Options, Score)), Total),
    write(Total), nl.

score(winning_biases(Max), Options, 1) :- four_two_one(_, Weights, Max, Options), labeling([], Weights).
score(least_bid, Options, Bid) :- once(s_optim(Bid, _, _, Options)).
