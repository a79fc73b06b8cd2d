/*  Evaluation in a finite model, model(Domain, Values). Values has

        name = Individual       for an individual constant
        'Name'/N = Tuples       for a predicate; a tuple is a list of N individuals
        'Name'/0 = true         or false

    An extension is an ordered set of tuples. Taking [[]] for true and [] for
    false lets one clause for each functor cover formulas as well.
*/

%% model_lexicon(+Model, -Lexicon).
%  Also checks Model, which the evaluators take on trust.
model_lexicon(Model, Lexicon) :-
    (   ground(Model), Model = model(Domain, Values), Domain = [_|_], is_list(Domain), is_list(Values)
    ->  findall(Name/Degree, member(Name/Degree = _, Values), Lexicon),
        check_lexicon(Lexicon),
        (   value_fault(Values, Domain, Format, Arguments)
        ->  pfl_error(nowhere, Format, Arguments)
        ;   true
        )
    ;   pfl_error(nowhere, "expected model(Domain, Values), with no variables and a domain that is not empty", [])
    ).

%% value_fault(+Values, +Domain, -Format, -Arguments).
value_fault(Values, _, "identity cannot be given a value", []) :-
    memberchk('I'/_ = _, Values).
value_fault(Values, _, "~q has two values", [Key]) :-
    append(_, [Key = _|Later], Values),
    memberchk(Key = _, Later).
value_fault(Values, Domain, "~q is not a possible value in this domain", [Entry]) :-
    member(Entry, Values),
    \+ possible_value(Entry, Domain).

%% possible_value(+Entry, +Domain).
possible_value(Name = Individual, Domain) :-
    atom(Name),
    memberchk(Individual, Domain).
possible_value(_/0 = Truth, _) :-
    memberchk(Truth, [true, false]).
possible_value(_/Degree = Tuples, Domain) :-
    Degree > 0,
    is_list(Tuples),
    forall(member(Tuple, Tuples), domain_tuple(Degree, Domain, Tuple)).

%% domain_tuple(+Degree, +Domain, ?Tuple).
domain_tuple(0, _, []) :- !.
domain_tuple(Degree, Domain, [X|Xs]) :-
    member(X, Domain),
    Fewer is Degree - 1,
    domain_tuple(Fewer, Domain, Xs).

%% individual_value(+Name, +Model, -Individual).
individual_value(Name, model(_, Values), Individual) :-
    (   memberchk(Name = Found, Values)
    ->  Individual = Found
    ;   pfl_error(nowhere, "the model has no value for ~w", [Name])
    ).


% ---- Terms

%% pfl_extension(+Term, +Model, -Degree, -Tuples).
%  Term must have passed the degree check.
pfl_extension(pred('I'), model(Domain, _), 2, Tuples) :-
    !,
    setof([X, X], member(X, Domain), Tuples).
pfl_extension(pred(Name), model(_, Values), Degree, Tuples) :-
    !,
    memberchk(Name/Degree = Value, Values),
    ( Value == true -> Tuples = [[]] ; Value == false -> Tuples = [] ; sort(Value, Tuples) ).
pfl_extension(product(P, Q), Model, Degree, Tuples) :-
    !,
    pfl_extension(P, Model, M, Ps),
    pfl_extension(Q, Model, N, Qs),
    Degree is M + N,
    findall(Tuple, ( member(Xs, Ps), member(Ys, Qs), append(Xs, Ys, Tuple) ), Tuples).
pfl_extension(complement(P), Model, Degree, Tuples) :-
    !,
    pfl_extension(P, Model, Degree, Ps),
    Model = model(Domain, _),
    setof(Tuple, domain_tuple(Degree, Domain, Tuple), All),
    ord_subtract(All, Ps, Tuples).
pfl_extension(Term, Model, Degree, Tuples) :-
    unary_term(Term, P, _, Lost),
    pfl_extension(P, Model, Inner, Ps),
    Degree is Inner - Lost,
    ( Term = apply(_, Name) -> individual_value(Name, Model, X), Map = at(X) ; functor(Term, Map, _) ),
    findall(Image, ( member(Tuple, Ps), tuple_image(Map, Tuple, Image) ), Images),
    sort(Images, Tuples).

%% tuple_image(+Map, +Tuple, -Image).
tuple_image(at(X),      [X|Xs],    Xs).
tuple_image(minor,      [X, Y|Xs], [Y, X|Xs]).
tuple_image(major,      [X|Xs],    Image) :- append(Xs, [X], Image).
tuple_image(reflection, [X, X|Xs], [X|Xs]).
tuple_image(crop,       [_|Xs],    Xs).


% ---- First-order formulas

%% fol_true(+Formula, +Model, +Assignment).
%  Assignment has a Name-Individual pair for each free variable. This shares
%  nothing with the functors, so that each can be tested against the other.
fol_true(atom(pred(Name), Arguments), Model, Assignment) :-
    maplist(argument_value(Model, Assignment), Arguments, Tuple),
    (   Name == 'I'
    ->  Tuple = [X, X]
    ;   Model = model(_, Values),
        memberchk(Name/_ = Value, Values),
        ( Tuple == [] -> Value == true ; memberchk(Tuple, Value) )
    ).
fol_true(not(F), M, A)        :- \+ fol_true(F, M, A).
fol_true(and(F, G), M, A)     :- fol_true(F, M, A), fol_true(G, M, A).
fol_true(or(F, G), M, A)      :- ( fol_true(F, M, A) -> true ; fol_true(G, M, A) ).
fol_true(implies(F, G), M, A) :- ( fol_true(F, M, A) -> fol_true(G, M, A) ; true ).
fol_true(iff(F, G), M, A)     :- ( fol_true(F, M, A) -> fol_true(G, M, A) ; \+ fol_true(G, M, A) ).
fol_true(all(X, F), M, A) :-
    M = model(Domain, _),
    forall(member(Individual, Domain), fol_true(F, M, [X-Individual|A])).
fol_true(exists(X, F), M, A) :-
    M = model(Domain, _),
    once(( member(Individual, Domain), fol_true(F, M, [X-Individual|A]) )).

%% argument_value(+Model, +Assignment, +Argument, -Individual).
argument_value(Model, Assignment, Argument, Individual) :-
    (   Argument = var(X)
    ->  memberchk(X-Individual, Assignment)
    ;   Argument = con(Name), individual_value(Name, Model, Individual)
    ).

%% fol_extension(+Formula, +Variables, +Model, -Tuples).
%  Tuples are the values of the free Variables that make Formula true.
fol_extension(Formula, Variables, Model, Tuples) :-
    Model = model(Domain, _),
    length(Variables, Degree),
    findall(Tuple,
            ( domain_tuple(Degree, Domain, Tuple),
              pairs_keys_values(Assignment, Variables, Tuple),
              fol_true(Formula, Model, Assignment) ),
            Found),
    sort(Found, Tuples).

%% free_variables_of(+Formula, -Variables).
%  In order of first appearance.
free_variables_of(Formula, Variables) :-
    findall(X, free_occurrence(Formula, X), Xs),
    remove_duplicates(Xs, Variables).

%% free_occurrence(+Formula, -Name).
free_occurrence(atom(_, Arguments), X) :-
    member(var(X), Arguments).
free_occurrence(Formula, X) :-
    subformula(Formula, Part, _, _),
    free_occurrence(Part, X),
    Formula \= all(X, _),
    Formula \= exists(X, _).
