% Degrees: how many argument places a term has left.

%% pfl_degree(+Term, +Lexicon, -Degree).
pfl_degree(pred(Name), Lexicon, Degree) :-
    !,
    constant_degree(Name, Lexicon, nowhere, Degree).
pfl_degree(product(P, Q), Lexicon, Degree) :-
    !,
    pfl_degree(P, Lexicon, M),
    pfl_degree(Q, Lexicon, N),
    Degree is M + N.
pfl_degree(Term, Lexicon, Degree) :-
    (   unary_term(Term, P, _, _)
    ->  pfl_degree(P, Lexicon, Inner),
        unary_degree(Term, Inner, nowhere, Degree)
    ;   pfl_error(nowhere, "~q is not a term", [Term])
    ).

%% unary_term(?Term, ?Operand, ?LeastDegree, ?PlacesLost).
unary_term(apply(P, _),   P, 1, 1).
unary_term(minor(P),      P, 2, 0).
unary_term(major(P),      P, 2, 0).
unary_term(reflection(P), P, 2, 1).
unary_term(complement(P), P, 0, 0).
unary_term(crop(P),       P, 1, 1).

%% unary_degree(+Term, +OperandDegree, +Place, -Degree).
unary_degree(Term, Inner, Place, Degree) :-
    unary_term(Term, P, Least, Lost),
    (   Inner >= Least
    ->  Degree is Inner - Lost
    ;   current_notation(Notation),
        last_symbol(Term, Notation, Symbol),
        pfl_text(P, Notation, Operand),
        pfl_error(Place, "~w needs degree ~w or more, but ~w has degree ~w",
                  [Symbol, Least, Operand, Inner])
    ).

%% constant_degree(+Name, +Lexicon, +Place, -Degree).
constant_degree(Name, Lexicon, Place, Degree) :-
    (   memberchk(Name/Found, ['I'/2|Lexicon])
    ->  Degree = Found
    ;   pfl_error(Place, "the predicate ~w is not in the lexicon", [Name])
    ).

%% check_lexicon(+Lexicon).
check_lexicon(Lexicon) :-
    (   \+ is_list(Lexicon)
    ->  pfl_error(nowhere, "a lexicon is a list of Name/Degree", [])
    ;   member(Entry, Lexicon),
        \+ ( Entry = Name/Degree, atom(Name), integer(Degree), Degree >= 0 )
    ->  pfl_error(nowhere, "a lexicon entry is a quoted name and a degree, as in 'L'/2", [])
    ;   append(_, [Name/M|Later], ['I'/2|Lexicon]), member(Name/N, Later), M =\= N
    ->  pfl_error(nowhere, "~w has both degree ~w and degree ~w", [Name, M, N])
    ;   true
    ).

%% fol_lexicon(+Formula, -Lexicon).
%  A first-order formula shows the degrees of its own predicates.
fol_lexicon(Formula, Lexicon) :-
    findall(Name/Degree,
            ( formula_atom(Formula, atom(pred(Name), Arguments)), length(Arguments, Degree) ),
            Uses),
    sort(Uses, Lexicon),
    check_lexicon(Lexicon).

%% formula_atom(+Formula, -Atom).
formula_atom(atom(Term, Arguments), Atom) :-
    !,
    Atom = atom(Term, Arguments).
formula_atom(Formula, Atom) :-
    subformula(Formula, Part, _, _),
    formula_atom(Part, Atom).

%% subformula(+Formula, -Part, ?NewFormula, ?NewPart).
%  Part is each immediate part, left first. NewFormula has NewPart in its place.
subformula(not(F),        F, not(N),        N).
subformula(all(X, F),     F, all(X, N),     N).
subformula(exists(X, F),  F, exists(X, N),  N).
subformula(and(F, G),     F, and(N, G),     N).
subformula(and(F, G),     G, and(F, N),     N).
subformula(or(F, G),      F, or(N, G),      N).
subformula(or(F, G),      G, or(F, N),      N).
subformula(implies(F, G), F, implies(N, G), N).
subformula(implies(F, G), G, implies(F, N), N).
subformula(iff(F, G),     F, iff(N, G),     N).
subformula(iff(F, G),     G, iff(F, N),     N).
