% Translation both ways, by rewriting a mixed formula one step at a time.
% Steps is a list of Rule-Formula pairs, each Formula being the whole result so far.

% ---- From first-order logic

%% fol_to_pfl(+Formula, -Term, -Variables, -Steps).
%  Variables names the free variable that each place of Term stands for.
fol_to_pfl(Formula, Term, Variables, Steps) :-
    reduce_connectives(Formula, Reduced, Steps, Later),
    absorb_all(Reduced, atom(Term, Arguments), Later),
    maplist(arg(1), Arguments, Variables).

%% reduce_connectives(+Formula, -Reduced, -Steps, ?Tail).
%  Reduced has only ¬, ∧ and ∃.
reduce_connectives(Formula, Reduced, [Rule-Next|Steps], Tail) :-
    rewrite_outermost(Formula, Rule, Next),
    !,
    reduce_connectives(Next, Reduced, Steps, Tail).
reduce_connectives(Formula, Formula, Tail, Tail).

%% rewrite_outermost(+Formula, -Rule, -Next).
rewrite_outermost(Formula, Rule, Next) :-
    (   definition_step(Formula, Rule, Next)
    ;   subformula(Formula, Part, Next, NewPart), rewrite_outermost(Part, Rule, NewPart)
    ).

%% definition_step(+Formula, -Rule, -Next).
definition_step(all(X, F),     universal,         not(exists(X, not(F)))).
definition_step(implies(F, G), implication,       not(and(F, not(G)))).
definition_step(or(F, G),      disjunction,       not(and(not(F), not(G)))).
definition_step(iff(F, G),     equivalence,       and(implies(F, G), implies(G, F))).
definition_step(not(not(F)),   'double negation', F).

%% absorb_all(+Formula, -Atom, -Steps).
absorb_all(Formula, Atom, [Rule-Next|Steps]) :-
    rewrite_innermost(Formula, Rule, Next),
    !,
    absorb_all(Next, Atom, Steps).
absorb_all(Atom, Atom, []).

%% rewrite_innermost(+Formula, -Rule, -Next).
%  Parts go first, so an operator only meets atoms whose arguments are distinct
%  variables. That keeps degrees low, and makes cropping sound.
rewrite_innermost(Formula, Rule, Next) :-
    (   subformula(Formula, Part, Next, NewPart), rewrite_innermost(Part, Rule, NewPart)
    ;   absorption_step(Formula, Rule, Next)
    ).

%% absorption_step(+Formula, -Rule, -Next).
absorption_step(atom(P, Arguments), Rule, Next) :-
    (   Arguments = [con(Name)|Rest]
    ->  Rule = constant, Next = atom(apply(P, Name), Rest)
    ;   memberchk(con(Name), Arguments)
    ->  bring_forward(con(Name), atom(P, Arguments), Rule, Next)
    ;   msort(Arguments, Sorted), append(_, [X, X|_], Sorted)
    ->  bring_together(X, atom(P, Arguments), Rule, Next)
    ).
absorption_step(not(atom(P, Xs)), negation, atom(complement(P), Xs)).
absorption_step(and(atom(P, Xs), atom(Q, Ys)), conjunction, atom(product(P, Q), Both)) :-
    append(Xs, Ys, Both).
absorption_step(exists(X, atom(P, Arguments)), Rule, Next) :-
    (   Arguments = [var(X)|Rest]
    ->  Rule = existential, Next = atom(crop(P), Rest)
    ;   memberchk(var(X), Arguments)
    ->  Next = exists(X, Turned), bring_forward(var(X), atom(P, Arguments), Rule, Turned)
    ;   Rule = 'vacuous quantifier', Next = atom(P, Arguments)    % no domain is empty
    ).

%% bring_forward(+Argument, +Atom, -Rule, -Next).
bring_forward(X, Atom, Rule, Next) :-
    ( Atom = atom(_, [_, X|_]) -> Rule = 'minor inversion' ; Rule = 'major inversion' ),
    inversion(Rule, Atom, Next).

%% bring_together(+Variable, +Atom, -Rule, -Next).
%  With X in front, ι and then ῑ send its neighbour to the back. X is the least
%  repeated variable, so successive steps work on the same one.
bring_together(X, atom(P, [X, X|Rest]), reflection, atom(reflection(P), [X|Rest])) :- !.
bring_together(X, Atom, Rule, Next) :-
    ( Atom = atom(_, [X|_]) -> Rule = 'minor inversion' ; Rule = 'major inversion' ),
    inversion(Rule, Atom, Next).

%% inversion(?Rule, ?Atom, ?Inverted).
inversion('minor inversion', atom(P, [X, Y|Rest]), atom(minor(P), [Y, X|Rest])).
inversion('major inversion', atom(P, [X|Rest]),    atom(major(P), Turned)) :-
    append(Rest, [X], Turned).


% ---- To first-order logic

%% pfl_to_fol(+Term, +Lexicon, -Formula, -Variables, -Steps).
%  The places of Term become the free Variables x1, x2, ...
pfl_to_fol(Term, Lexicon, Formula, Variables, [term-Start|Steps]) :-
    pfl_degree(Term, Lexicon, Degree),
    findall(var(X), ( between(1, Degree, N), numbered_variable(N, X) ), Arguments),
    maplist(arg(1), Arguments, Variables),
    Start = atom(Term, Arguments),
    unfold_all(Start, Lexicon, Degree, Formula, Steps).

%% numbered_variable(+Number, -Name).
numbered_variable(Number, Name) :-
    atomic_list_concat([x, Number], Name).

%% unfold_all(+Mixed, +Lexicon, +VariablesUsed, -Formula, -Steps).
%  Each quantifier gets a new variable, so none can capture another's.
unfold_all(Mixed, Lexicon, Used, Formula, [Rule-Next|Steps]) :-
    atom_in_context(Mixed, atom(Term, Arguments), Next, Unfolded),
    unfolding_step(Term, Arguments, Lexicon, Rule, Unfolded),
    !,
    ( Unfolded = exists(X, _) -> Count is Used + 1, numbered_variable(Count, X) ; Count = Used ),
    unfold_all(Next, Lexicon, Count, Formula, Steps).
unfold_all(Formula, _, _, Formula, []).

%% atom_in_context(+Formula, -Atom, -NewFormula, ?Replacement).
atom_in_context(atom(Term, Arguments), atom(Term, Arguments), Replacement, Replacement).
atom_in_context(Formula, Atom, NewFormula, Replacement) :-
    subformula(Formula, Part, NewFormula, NewPart),
    atom_in_context(Part, Atom, NewPart, Replacement).

%% unfolding_step(+Term, +Arguments, +Lexicon, -Rule, -Formula).
unfolding_step(apply(P, Name), Xs,        _, constant,          atom(P, [con(Name)|Xs])).
unfolding_step(minor(P),       [X, Y|Xs], _, 'minor inversion', atom(P, [Y, X|Xs])).
unfolding_step(major(P),       Xs,        _, 'major inversion', atom(P, [Last|Front])) :-
    append(Front, [Last], Xs).
unfolding_step(reflection(P),  [X|Xs],    _, reflection,        atom(P, [X, X|Xs])).
unfolding_step(complement(P),  Xs,        _, negation,          not(atom(P, Xs))).
unfolding_step(crop(P),        Xs,        _, existential,       exists(X, atom(P, [var(X)|Xs]))).
unfolding_step(product(P, Q),  Both, Lexicon, conjunction,      and(atom(P, Xs), atom(Q, Ys))) :-
    pfl_degree(P, Lexicon, Degree),
    length(Xs, Degree),
    append(Xs, Ys, Both).
