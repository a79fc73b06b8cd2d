/*  Kinds of characters. */

%% char_type(?Char, ?Type), code_type(?Code, ?Type).
%  The types are those of SWI-Prolog. Each takes both characters and codes, and enumerates ASCII only.
char_type(Char, Type) :- '$typed'(char, Char, Type).
code_type(Code, Type) :- '$typed'(code, Code, Type).

'$typed'(Form, Character, Type) :-
    (   nonvar(Character), nonvar(Type)
    ->  '$character'(Form, Character, Code),
        once('$has_type'(Type, Form, Code))
    ;   ( var(Character) -> '$candidate'(Type, Code) ; true ),
        '$character'(Form, Character, Code),
        '$has_type'(Type, Form, Code)
    ).

% A letter outside ASCII can be found from its other case.
'$candidate'(Type, Code) :-
    (   compound(Type), Type \= digit(_), arg(1, Type, Other), nonvar(Other)
    ->  '$character'(code, Other, Given),
        '$code_class'(Given, _, Lower, Upper),
        sort([Lower, Upper], Codes),
        '$member'(Code, Codes)
    ;   '$between'(0, 127, Code)
    ).

'$character'(Form, Character, Code) :-
    (   ( integer(Character) ; var(Character), Form == code ) -> Character = Code
    ;   nonvar(Character), Character = [Only] -> '$character'(Form, Only, Code)
    ;   char_code(Character, Code)
    ).

'$has_type'(Type, _, Code) :-
    '$classes'(Type, Classes),
    '$code_class'(Code, Class, _, _),
    '$member'(Class, Classes).
'$has_type'(Type, _, 0'_) :- '$member'(Type, [alpha, csym, csymf]).
'$has_type'(ascii, _, Code) :- Code >= 0, Code < 128.
'$has_type'(white, _, Code) :- '$member'(Code, " \t").
'$has_type'(end_of_line, _, Code) :- '$member'(Code, "\n\r").
'$has_type'(end_of_file, _, -1).
'$has_type'(newline, _, 0'\n).
'$has_type'(period, _, Code) :- '$member'(Code, ".?!").
'$has_type'(quote, _, Code) :- '$member'(Code, "'\"`").
'$has_type'(paren, _, Code) :- '$member'(Code, "()[]{}").
'$has_type'(cntrl, _, Code) :- ( Code >= 0, Code < 32 ; Code >= 127, Code < 160 ).
'$has_type'(digit(Weight), _, Code) :- Code >= 0'0, Code =< 0'9, Weight is Code - 0'0.
'$has_type'(xdigit(Weight), _, Code) :- '$code_class'(Code, _, Lower, _), '$nth'(0, Weight, "0123456789abcdef", Lower, _).
'$has_type'(upper(Other), Form, Code) :- '$code_class'(Code, upper, Lower, _), '$character'(Form, Other, Lower).
'$has_type'(lower(Other), Form, Code) :- '$code_class'(Code, lower, _, Upper), '$character'(Form, Other, Upper).
'$has_type'(to_lower(Other), Form, Code) :- '$code_class'(Code, _, Lower, _), '$character'(Form, Other, Lower).
'$has_type'(to_upper(Other), Form, Code) :- '$code_class'(Code, _, _, Upper), '$character'(Form, Other, Upper).
'$has_type'(Type, _, _) :-
    nonvar(Type),
    \+ '$classes'(Type, _),
    \+ '$member'(Type, [ascii, white, end_of_line, end_of_file, newline, period, quote, paren, cntrl, digit(_), xdigit(_),
                        upper(_), lower(_), to_lower(_), to_upper(_)]),
    throw(error(domain_error(char_type, Type), char_type/2)).

'$classes'(alnum, [lower, upper, letter, digit]).
'$classes'(alpha, [lower, upper, letter, digit]).
'$classes'(csym, [lower, upper, letter, digit]).
'$classes'(csymf, [lower, upper, letter]).
'$classes'(digit, [digit]).
'$classes'(space, [space]).
'$classes'(lower, [lower]).
'$classes'(upper, [upper]).
'$classes'(punct, [punct]).
'$classes'(graph, [lower, upper, letter, digit, punct]).

%% '$code_class'(+Code, ?Class, ?Lower, ?Upper).
'$code_class'(Code, Class, Lower, Upper) :-
    (   Code > 127 -> '$unicode_class'(Code, class(Class, Lower, Upper))
    ;   Code >= 0'a, Code =< 0'z -> Class = lower, Lower = Code, Upper is Code - 32
    ;   Code >= 0'A, Code =< 0'Z -> Class = upper, Lower is Code + 32, Upper = Code
    ;   Lower = Code,
        Upper = Code,
        (   Code >= 0'0, Code =< 0'9 -> Class = digit
        ;   ( Code =:= 32 ; Code >= 9, Code =< 13 ) -> Class = space
        ;   Code > 32, Code < 127 -> Class = punct
        ;   Class = other
        )
    ).
