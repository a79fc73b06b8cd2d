% A seeded property test: a translation means what its source means, in random finite models.
%
%     petfsg run check.pl -g pfl_check

:- ensure_loaded(pfl).

%% pfl_check.
pfl_check :-
    pfl_check(1999, 100).

%% pfl_check(+Seed, +Cases).
%  Each case is a formula and a term, tried in three models each. Prints the
%  first counterexample and fails, if there is one.
pfl_check(Seed, Cases) :-
    bb_put(pfl_seed, Seed),
    forall(between(1, Cases, Case), ( formula_case(Case), term_case(Case) )),
    format("~w formulas and ~w terms agree with their translations in 3 models each~n",
           [Cases, Cases]).

%% test_lexicon(-Lexicon).
test_lexicon(['S'/0, 'P'/1, 'Q'/1, 'R'/2, 'T'/3]).

%% formula_case(+Case).
%  Open formulas are kept: comparing extensions catches more than truth values do.
formula_case(Case) :-
    random_formula(3, Formula),
    fol_text(Formula, unicode, Text),
    test_lexicon(Lexicon),
    free_variables_of(Formula, Free),
    holds_for(Case, Text, 'does not translate',
              ( fol_to_pfl(Formula, Term, Variables, _),
                msort(Free, Sorted), msort(Variables, Sorted),
                pfl_to_fol(Term, Lexicon, Back, Places, _) )),
    holds_for(Case, Text, 'does not read back',
              ( case_notation(Case, Notation),
                fol_text(Formula, Notation, Written), fol_read(Written, Formula) )),
    agree_in_models(Case, Text, Term, [Formula-Variables, Back-Places]).

%% term_case(+Case).
%  Covers terms that the translation from formulas never makes.
term_case(Case) :-
    random_term(5, Term, Degree),
    pfl_text(Term, unicode, Text),
    test_lexicon(Lexicon),
    holds_for(Case, Text, 'does not translate', pfl_to_fol(Term, Lexicon, Formula, Places, _)),
    holds_for(Case, Text, 'does not read back',
              ( case_notation(Case, Notation),
                pfl_text(Term, Notation, Written), pfl_read(Written, Lexicon, Term, Degree) )),
    agree_in_models(Case, Text, Term, [Formula-Places]).

%% case_notation(+Case, -Notation).
case_notation(Case, Notation) :-
    ( Case mod 2 =:= 0 -> Notation = unicode ; Notation = ascii ).

%% agree_in_models(+Case, +Text, +Term, +Formulas).
%  Each Formula-Variables pair has the extension of Term.
agree_in_models(Case, Text, Term, Formulas) :-
    forall(( member(Domain, [[1], [1, 2], [1, 2, 3]]), random_model(Domain, Model) ),
           holds_for(Case, Text, differs_in(Model),
                     ( pfl_extension(Term, Model, _, Tuples),
                       forall(member(Formula-Variables, Formulas),
                              ( fol_extension(Formula, Variables, Model, Found), Found == Tuples )) ))).

%% holds_for(+Case, +Text, +Complaint, +Goal).
holds_for(Case, Text, Complaint, Goal) :-
    (   reporting_errors(Goal)
    ->  true
    ;   format("counterexample in case ~w: ~w~n~w~n", [Case, Text, Complaint]),
        fail
    ).


% ---- Generators

%% random_below(+Bound, -Number).
%  Linear congruential. The low bits have short periods, so they are dropped.
random_below(Bound, Number) :-
    bb_get(pfl_seed, Seed),
    Next is (Seed * 1664525 + 1013904223) mod 4294967296,
    bb_put(pfl_seed, Next),
    Number is (Next >> 16) mod Bound.

%% random_choice(+Items, -Item).
random_choice(Items, Item) :-
    length(Items, Count),
    random_below(Count, Index),
    nth0(Index, Items, Item),
    !.

%% random_predicate(-Name, -Degree).
random_predicate(Name, Degree) :-
    test_lexicon(Lexicon),
    random_choice(['I'/2|Lexicon], Name/Degree).

%% random_formula(+Depth, -Formula).
random_formula(0, atom(pred(Name), Arguments)) :-
    !,
    random_predicate(Name, Degree),
    length(Arguments, Degree),
    maplist(random_choice([var(x), var(x), var(y), var(y), var(z), con(a), con(b)]), Arguments).
random_formula(Depth, Formula) :-
    random_choice([x, y, z], X),
    random_choice([ not(F)-[F], and(F, G)-[F, G], or(F, G)-[F, G], implies(F, G)-[F, G],
                    iff(F, G)-[F, G], all(X, F)-[F], all(X, F)-[F],
                    exists(X, F)-[F], exists(X, F)-[F], F-[F] ],
                  Formula-Parts),
    Less is Depth - 1,
    maplist(random_formula(Less), Parts).

%% random_term(+Depth, -Term, -Degree).
%  Products stop at degree 4, since extensions grow exponentially with degree.
random_term(0, pred(Name), Degree) :-
    !,
    random_predicate(Name, Degree).
random_term(Depth, Term, Degree) :-
    Less is Depth - 1,
    random_term(Less, P, M),
    Half is Less // 2,
    random_term(Half, Q, N),
    random_choice([a, b], Constant),
    findall(Next-D,
            (   member(Next, [product(P, Q), product(Q, P)]), D is M + N, D =< 4
            ;   unary_term(Next, P, Least, Lost), M >= Least, D is M - Lost,
                ignore(Next = apply(_, Constant))
            ),
            Choices),
    random_choice(Choices, Term-Degree).

%% random_model(+Domain, -Model).
random_model(Domain, model(Domain, [a = A, b = B|Predicates])) :-
    random_choice(Domain, A),
    random_choice(Domain, B),
    test_lexicon(Lexicon),
    maplist(random_value(Domain), Lexicon, Predicates).

%% random_value(+Domain, +Predicate, -Entry).
random_value(_, Name/0, Name/0 = Truth) :-
    !,
    random_choice([true, false], Truth).
random_value(Domain, Name/Degree, Name/Degree = Tuples) :-
    findall(Tuple, ( domain_tuple(Degree, Domain, Tuple), random_below(2, Bit), Bit =:= 1 ), Tuples).
