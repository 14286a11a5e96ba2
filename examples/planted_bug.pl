% A model with a planted bug. Four jobs of a building site are to be done in 9 days. The walls (3 days)
% come first, then the roof (2) and the wiring (3), which share a ladder, and the painting (1) is last.
% Each variable is the day on which its job starts, counted from 0.

site(Starts) :-
    Starts = [Walls,Roof,Wiring,Paint],
    Starts ins 0..8,
    Walls + 3 #=< Roof,
    Walls + 3 #=< Wiring,
    Roof + 2 #=< Wiring #\/ Wiring + 3 #=< Roof,
    Roof + 3 #=< Paint,
    Wiring + 3 #=< Paint,
    label(Starts).

% It has a solution, so nothing looks wrong.
?- site(Starts).

% But the wiring could as well come before the roof. Which constraint forbids that plan?
?- Starts = [Walls,Roof,Wiring,Paint], why_missing(site(Starts), Starts, [0,6,3,8], Culprit).

% The roof takes 2 days, not 3. For the file and line, and the steps that lead there:
%
%     pccfd explain examples/planted_bug.pl -g 'site([A,B,C,D])' --expect 'A = 0, B = 6, C = 3, D = 8' --tree
