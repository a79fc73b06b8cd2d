% Reading terms and first-order formulas. Either notation is accepted, or a mixture.

% ---- Terms

%% pfl_read(+Text, +Lexicon, -Term, -Degree).
%  Degrees are checked on the way, so that a degree error has a column too.
pfl_read(Text, Lexicon, Term, Degree) :-
    check_lexicon(Lexicon),
    text_codes(Text, Codes),
    term_style(Codes, Lexicon, Style),
    pfl_tokens(Codes, Style, 1, Tokens),
    foldl(shift_token(Lexicon), Tokens, [], [Term-Degree]).

%% term_style(+Codes, +Lexicon, -Style).
%  A long name on its own has no space to show that it is one word.
term_style(Codes, Lexicon, Style) :-
    (   append(_, [Before, Blank|After], Codes), blank_code(Blank), \+ blank_code(Before),
        member(Code, After), \+ blank_code(Code)
    ->  Style = words
    ;   exclude(blank_code, Codes, Solid), atom_codes(Name, Solid), memberchk(Name/_, Lexicon)
    ->  Style = words
    ;   Style = letters
    ).

%% shift_token(+Lexicon, +Token, +Stack, -NewStack).
%  The notation is postfix, so a stack of Term-Degree pairs is all it takes.
shift_token(Lexicon, Token-Column, Stack, NewStack) :-
    (   stack_effect(Token, Lexicon, column(Column), Stack, Result)
    ->  NewStack = Result
    ;   stack_fault(Token, Stack, Format, Arguments)
    ->  pfl_error(column(Column), Format, Arguments)
    ).

%% stack_effect(+Token, +Lexicon, +Place, +Stack, -NewStack).
stack_effect(predicate(Name), Lexicon, Place, Stack, [pred(Name)-Degree|Stack]) :-
    constant_degree(Name, Lexicon, Place, Degree).
stack_effect(con(Name), _, Place, [P-N|Stack], [apply(P, Name)-Degree|Stack]) :-
    unary_degree(apply(P, Name), N, Place, Degree).
stack_effect(symbol(product, _), _, _, [Q-N, P-M|Stack], [product(P, Q)-Degree|Stack]) :-
    Degree is M + N.
stack_effect(symbol(Functor, _), _, Place, [P-N|Stack], [Term-Degree|Stack]) :-
    Functor \== product,
    Term =.. [Functor, P],
    unary_degree(Term, N, Place, Degree).
stack_effect(end, _, _, [Only], [Only]).

%% stack_fault(+Token, +Stack, -Format, -Arguments).
stack_fault(var(Name), _, "~w is a variable, and a term has none", [Name]).
stack_fault(_, [], "a term begins with a predicate", []).
stack_fault(symbol(product, Written), _, "~w needs two terms before it", [Written]).
stack_fault(end, Stack, "~w terms are left without a product to join them", [Count]) :-
    length(Stack, Count).


% ---- Formulas

%% fol_read(+Text, -Formula).
fol_read(Text, Formula) :-
    text_codes(Text, Codes),
    pfl_tokens(Codes, formula, 1, Tokens),
    phrase(( connected_formula([iff, implies, or, and], Read),
             expect_token(end, 'a connective or the end') ), Tokens),
    fol_lexicon(Read, _),
    Formula = Read.

%% connected_formula(+Connectives, -Formula)//
%  Connectives go from loosest to tightest, and all group to the right.
connected_formula([], Formula) -->
    tight_formula(Formula).
connected_formula([Connective|Tighter], Formula) -->
    connected_formula(Tighter, Left),
    (   [symbol(Connective, _)-_]
    ->  connected_formula([Connective|Tighter], Right),
        { Formula =.. [Connective, Left, Right] }
    ;   { Formula = Left }
    ).

%% tight_formula(-Formula)//
tight_formula(not(Body)) -->
    [symbol(not, _)-_],
    !,
    tight_formula(Body).
tight_formula(Formula) -->
    [symbol(Quantifier, _)-_], { memberchk(Quantifier, [all, exists]) },
    !,
    expect_token(var(X), 'a variable'),
    tight_formula(Body),
    { Formula =.. [Quantifier, X, Body] }.
tight_formula(Formula) -->
    [symbol(Open, _)-_], { memberchk(Open-Close, ['('-')', '['-']']) },
    !,
    connected_formula([iff, implies, or, and], Formula),
    expect_token(symbol(Close, _), Close).
tight_formula(atom(pred(Name), Arguments)) -->
    [predicate(Name)-_],
    !,
    ( [symbol('(', _)-_] -> argument_list(Arguments) ; { Arguments = [] } ).
tight_formula(atom(pred('I'), [Left, Right])) -->
    formula_argument(Left, 'a formula'),
    expect_token(symbol(=, _), =),
    formula_argument(Right, 'a variable or a constant').

%% argument_list(-Arguments)//
argument_list([First|Rest]) -->
    formula_argument(First, 'a variable or a constant'),
    (   [symbol(',', _)-_]
    ->  argument_list(Rest)
    ;   expect_token(symbol(')', _), 'a comma or )'), { Rest = [] }
    ).

%% formula_argument(-Argument, +Expected)//
formula_argument(var(Name), _) --> [var(Name)-_], !.
formula_argument(con(Name), Expected) --> expect_token(con(Name), Expected).

%% expect_token(?Token, +Expected)//
expect_token(Token, _) --> [Token-_], !.
expect_token(_, Expected) -->
    [Token-Column],
    { ( Token == end -> Found = 'the end' ; Token =.. Parts, last(Parts, Found) ),
      pfl_error(column(Column), "expected ~w, found ~w", [Expected, Found]) }.
