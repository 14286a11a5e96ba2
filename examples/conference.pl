% The conference problem of Lesaint, "Value withdrawal explanations" (2002). Mike, Peter and Alan have
% three half-days for four talks. AM is the half-day of Alan's talk to Mike, MP that of Mike's to Peter,
% and so on. Mike wants to hear both the others before he speaks, and can hear only one at a time.

talks(AM, MP, PM, MA) :-
    [AM,MP,PM,MA] ins 1..3,
    AM #\= PM,
    MP #> PM,
    MP #> AM,
    MA #> PM,
    MA #> AM,
    indomain(PM).

?- findall([AM,MP,PM,MA], talks(AM, MP, PM, MA), Schedules).

% Why can Mike not speak to Peter on the second half-day? The reason differs from branch to branch.
?- why_not(talks(AM, MP, PM, MA), MP, 2, _Tree), print_explanation(_Tree).

% His talk to Alan plays no part in it.
?- why_not(talks(AM, MP, PM, MA), MP, 2, _Tree), explanation_constraints(_Tree, Constraints).

% If he also wants to give his own two talks at different times, there is no schedule.
?- why_fail((talks(AM, MP, PM, MA), MA #\= MP), Core).
