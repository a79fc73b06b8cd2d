/*  The patterns of ALE's productions, for the goals of universals over lexical rules. */

%% morph_pattern(+Pattern, ?Letters).
%  Letters are the one-letter atoms that a pattern spells. A variable in the pattern stands for
%  a list of letters, the shortest first.
morph_pattern(Pattern, Letters) :- '$pattern_letters'(Pattern, Letters, []).

'$pattern_letters'(Pattern, Letters0, Letters) :-
    (   var(Pattern)
    ->  ( Letters == [] -> Pattern = Letters0 ; '$letters_before'(Pattern, Letters0, Letters) )
    ;   Pattern = (First, Rest)
    ->  '$pattern_letters'(First, Letters0, Letters1),
        '$pattern_letters'(Rest, Letters1, Letters)
    ;   Pattern == []
    ->  Letters0 = Letters
    ;   Pattern = [Letter|Rest]
    ->  ( var(Letter) -> Letters0 = [Letter|Letters1] ; '$pattern_letters'(Letter, Letters0, Letters1) ),
        '$pattern_letters'(Rest, Letters1, Letters)
    ;   name(Pattern, Codes),
        make_char_list(Codes, Own),
        '$letters_before'(Own, Letters0, Letters)
    ).

'$letters_before'([], Letters, Letters).
'$letters_before'([Letter|Own], [Letter|Letters0], Letters) :- '$letters_before'(Own, Letters0, Letters).

%% make_char_list(?Codes, ?Letters).
%  Each letter is the atom, or the digit, with that character code. One list must be known.
make_char_list([], []).
make_char_list([Code|Codes], [Letter|Letters]) :-
    ( var(Letter) -> char_code(Letter, Code) ; name(Letter, [Code]) ),
    make_char_list(Codes, Letters).
