% Terms and formulas as text. A Notation is `unicode` or `ascii`.

:- dynamic current_notation/1.

%% current_notation(-Notation).
%  What the commands and the error messages use.
current_notation(unicode).

%% in_notation(+Notation, +Unicode, +Ascii, -Symbol).
in_notation(unicode, Symbol, _, Symbol).
in_notation(ascii,   _, Symbol, Symbol).

%% pfl_text(+Term, +Notation, -Text).
%  Solid if every name is one letter with any digits, and otherwise spaced.
pfl_text(Term, Notation, Text) :-
    term_symbols(Term, Notation, Symbols, []),
    ( member(Symbol, Symbols), long_name(Symbol) -> Gap = ' ' ; Gap = '' ),
    atomic_list_concat(Symbols, Gap, Text).

%% long_name(+Symbol).
long_name(Symbol) :-
    atom_codes(Symbol, [_|Tail]),
    member(Code, Tail),
    \+ digit_code(Code).

%% term_symbols(+Term, +Notation)//
term_symbols(Term, Notation) -->
    (   { Term = product(P, Q) }      -> term_symbols(P, Notation), term_symbols(Q, Notation)
    ;   { unary_term(Term, P, _, _) } -> term_symbols(P, Notation)
    ;   []
    ),
    { last_symbol(Term, Notation, Symbol) },
    [Symbol].

%% last_symbol(+Term, +Notation, -Symbol).
last_symbol(pred(Name), _, Name) :- !.
last_symbol(apply(_, Name), _, Name) :- !.
last_symbol(Term, Notation, Symbol) :-
    functor(Term, Functor, _),
    functor_symbol(Functor, Unicode, Ascii),
    in_notation(Notation, Unicode, Ascii, Symbol).

%% fol_text(+Formula, +Notation, -Text).
%  Formula may be mixed.
fol_text(atom(Term, []), Notation, Text) :-
    !,
    pfl_text(Term, Notation, Text).
fol_text(Formula, Notation, Text) :-
    formula_pieces(Formula, Notation, Pieces, []),
    atomic_list_concat(Pieces, Text).

%% formula_pieces(+Formula, +Notation)//
formula_pieces(atom(pred('I'), [Left, Right]), _) -->
    !,
    { arg(1, Left, A), arg(1, Right, B) },
    [A, ' = ', B].
formula_pieces(atom(Term, Arguments), Notation) -->
    !,
    { pfl_text(Term, Notation, Text), maplist(arg(1), Arguments, Names) },
    ( { sub_atom(Text, _, _, _, ' ') } -> ['{', Text, '}'] ; [Text] ),
    ( { Names == [] } -> [] ; { atomic_list_concat(Names, ', ', List) }, ['(', List, ')'] ).
formula_pieces(Formula, Notation) -->
    { Formula =.. [Operator|Parts],
      logic_symbol(Operator, Unicode, Ascii),
      in_notation(Notation, Unicode, Ascii, Symbol) },
    (   { Parts = [Body] }
    ->  [Symbol], operand_pieces(Body, Notation)
    ;   { Parts = [X, Body], atom(X) }
    ->  { in_notation(Notation, '', ' ', Gap) },
        [Symbol, Gap, X, ' '], operand_pieces(Body, Notation)
    ;   { Parts = [Left, Right] },
        operand_pieces(Left, Notation), [' ', Symbol, ' '], operand_pieces(Right, Notation)
    ).

%% operand_pieces(+Formula, +Notation)//
operand_pieces(Formula, Notation) -->
    (   { infix_formula(Formula) }
    ->  ['['], formula_pieces(Formula, Notation), [']']
    ;   formula_pieces(Formula, Notation)
    ).

%% infix_formula(+Formula).
infix_formula(atom(pred('I'), _)).
infix_formula(Formula) :-
    functor(Formula, Connective, 2),
    memberchk(Connective, [and, or, implies, iff]).
