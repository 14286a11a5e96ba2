% A lost game of 421. Three dice share one bias, of which little is known: each face has a weight from 1 to
% 10, and 6, 5 and 3 are twice as likely as 1, 2 and 4. Each die has made its draw, a number between 0 and
% 1, and shows the face whose share of that range holds it. Could any bias turn the draws into 4, 2 and 1?

game([U1,U2,U3], Weights, Dice) :-
    Weights = [W1,W2,W3,W4,W5,W6],
    domain(Weights, 1, 10),
    W6 #= 2*W1,
    W5 #= 2*W2,
    W3 #= 2*W4,
    Dice = [First,Second,Third],
    choose(First, [1,2,3,4,5,6]-Weights, [], [rv(U1)]),
    choose(Second, [1,2,3,4,5,6]-Weights, [], [rv(U2)]),
    choose(Third, [1,2,3,4,5,6]-Weights, [], [rv(U3)]),
    Dice ins 1..2 \/ 4,
    all_different(Dice),
    label(Weights).

% These draws win under some bias.
?- once(game([0.05,0.2,0.5], Weights, Dice)).

% These win under none.
?- game([0.05,0.2,0.9], Weights, Dice).

% The last draw is to blame, whatever the other dice show.
?- why_fail(game([0.05,0.2,0.9], [W1,W2,W3,W4,W5,W6], [First,Second,Third]), Core).

% The first die could well show 1, but in no winning game: the last draw is too high for 1, 2 and 4.
?- why_not(game([0.05,0.2,0.9], _, [First,_,_]), First, 1, _Tree), print_explanation(_Tree).
