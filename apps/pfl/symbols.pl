% The two notations, and the tokens of a text.

%% functor_symbol(?Functor, ?Unicode, ?Ascii).
functor_symbol(minor,      'ι', '/').
functor_symbol(major,      'ῑ', '@').
functor_symbol(reflection, 'Σ', '=').
functor_symbol(complement, 'ℭ', '~').
functor_symbol(product,    '⊠', '*').
functor_symbol(crop,       'ℑ', '?').

%% logic_symbol(?Operator, ?Unicode, ?Ascii).
logic_symbol(not,     '¬', '~').
logic_symbol(and,     '∧', '&').
logic_symbol(or,      '∨', '|').
logic_symbol(implies, '→', '->').
logic_symbol(iff,     '↔', '<->').
logic_symbol(all,     '∀', all).
logic_symbol(exists,  '∃', exists).

%% pfl_error(+Place, +Format, +Arguments).
pfl_error(Place, Format, Arguments) :-
    format_to_chars(Format, Arguments, Codes),
    atom_codes(Message, Codes),
    throw(pfl_error(Place, Message)).

%% text_codes(+Text, -Codes).
text_codes(Text, Codes) :-
    (   Text == []  -> Codes = []
    ;   atom(Text)  -> atom_codes(Text, Codes)
    ;   is_list(Text), forall(member(Code, Text), integer(Code)) -> Codes = Text
    ;   pfl_error(nowhere, "expected a string or an atom, found ~q", [Text])
    ).

%% pfl_tokens(+Codes, +Style, +Column, -Tokens).
%  Tokens are Token-Column pairs, the last being `end`. Style is `formula`,
%  `words` for a spaced term, or `letters` for a term written solid.
pfl_tokens([], _, Column, [end-Column]).
pfl_tokens([Code|Codes], Style, Column, Tokens) :-
    (   blank_code(Code)
    ->  Tokens = More, Rest = Codes, Width = 1
    ;   pfl_token(Style, [Code|Codes], Token, Spelling, Rest)
    ->  Tokens = [Token-Column|More], length(Spelling, Width)
    ;   pfl_error(column(Column), "unexpected character ~s", [[Code]])
    ),
    Next is Column + Width,
    pfl_tokens(Rest, Style, Next, More).

%% pfl_token(+Style, +Codes, -Token, -Spelling, -Rest).
pfl_token(Style, [First|Codes], Token, [First|Tail], Rest) :-
    letter_case(First, Case),
    !,
    name_tail(Codes, Style, Case, Tail, Rest),
    atom_codes(Name, [First|Tail]),
    (   Case == upper -> Token = predicate(Name)
    ;   Style == formula, logic_symbol(Name, _, Name) -> Token = symbol(Name, Name)
    ;   variable_spelling([First|Tail]) -> Token = var(Name)
    ;   Token = con(Name)
    ).
pfl_token(Style, Codes, symbol(Meaning, Written), Spelling, Rest) :-
    symbol_spelling(Style, Meaning, Written),
    atom_codes(Written, Spelling),
    append(Spelling, Rest, Codes).

%% symbol_spelling(+Style, -Meaning, -Written).
symbol_spelling(formula, Meaning, Written) :-
    !,
    (   logic_symbol(Meaning, Written, _)
    ;   logic_symbol(Meaning, _, Written)
    ;   member(Written, ['(', ')', '[', ']', ',', '=']), Meaning = Written
    ).
symbol_spelling(_, Meaning, Written) :-
    (   Meaning = major, atom_codes(Written, [0x3B9, 0x304])    % iota, combining macron
    ;   functor_symbol(Meaning, Written, _)
    ;   functor_symbol(Meaning, _, Written)
    ).

%% name_tail(+Codes, +Style, +Case, -Tail, -Rest).
%  A capital ends a lower-case name, so that ∃xP(x) needs no space.
name_tail([Code|Codes], Style, Case, [Code|Tail], Rest) :-
    (   digit_code(Code)
    ;   Style \== letters,
        ( Code =:= 0'_ ; letter_case(Code, lower) ; letter_case(Code, Case) )
    ),
    !,
    name_tail(Codes, Style, Case, Tail, Rest).
name_tail(Rest, _, _, [], Rest).

%% variable_spelling(+Codes).
variable_spelling([First|Digits]) :-
    First >= 0'u,
    forall(member(Code, Digits), digit_code(Code)).

%% letter_case(+Code, ?Case).
letter_case(Code, upper) :- Code >= 0'A, Code =< 0'Z.
letter_case(Code, lower) :- Code >= 0'a, Code =< 0'z.

%% digit_code(+Code).
digit_code(Code) :- Code >= 0'0, Code =< 0'9.

%% blank_code(+Code).
blank_code(Code) :- Code =< 32.
