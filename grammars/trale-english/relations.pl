% Relations on lists. Each waits, with when/2, until it is known whether its list is empty: a
% principle applies as soon as a rule is tried, before the daughters have been found, and a
% relation that did not wait would guess ever longer lists.

% The declaration lets a description say append(A, B) for the third argument.
fun append(+,+,-).
append(Front, Back, Whole) if when(Front = (e_list ; ne_list), append_now(Front, Back, Whole)).

append_now([], Back, Back) if true.
append_now([First|Front], Back, [First|Whole]) if append(Front, Back, Whole).

% The SLASH lists of some signs, joined.
fun gaps(+,-).
gaps(Signs, Gaps) if when(Signs = (e_list ; ne_list), gaps_now(Signs, Gaps)).

gaps_now([], []) if true.
gaps_now([slash:Own|Signs], append(Own, gaps(Signs))) if true.

% None of these signs begins with a question word.
no_wh(Signs) if when(Signs = (e_list ; ne_list), no_wh_now(Signs)).

no_wh_now([]) if true.
no_wh_now([wh:minus|Signs]) if no_wh(Signs).
