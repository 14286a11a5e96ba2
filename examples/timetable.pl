% Five lessons in a day of five periods, with more wishes than can be met. Which of them clash, and which
% could be given up? For a report with files and lines:
%
%     pccfd explain examples/timetable.pl -g 'timetable(Lessons)'

timetable(Lessons) :-
    Lessons = [Maths,Physics,Lab,French,Sport],
    Lessons ins 1..5,
    all_different(Lessons),
    Maths #< Physics,           % physics builds on the day's maths
    Lab #= Physics + 1,         % the experiment follows at once
    Maths #>= 2,                % the maths teacher comes late
    Lab #=< 3,                  % the laboratory closes at noon
    French #=< 2,               % the French teacher leaves early
    Sport #> Lab,               % nobody handles acid after a run
    Sport #=< 4,                % the last period in the gym is another class's
    label(Lessons).

% A repair shares the goal's variables, which stay unbound. Binding them to words makes it easy to read.
repairs :-
    length(Lessons, 5),
    forall(repair(timetable(Lessons), Dropped),
           ( Lessons = [maths,physics,lab,french,sport], format("Give up ~w.~n", [Dropped]) )).

?- timetable(Lessons).

% Wishes that cannot all be met, though any fewer of them can.
?- why_fail(timetable([Maths,Physics,Lab,French,Sport]), Core).

% There are other conflicts, so it is not enough to drop any one of those. Each of these is enough.
?- repairs.
