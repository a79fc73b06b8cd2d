% Abbreviations. A parameter of a `:=` macro is one shared structure wherever it occurs, and the
% type after its hyphen is a guard that the argument must satisfy.

% --- Meanings

means(Pred, Args-list) := (pred:Pred, args:Args).

% --- Categories. These describe `local` values, which are what heads select.

saturated := (subj:[], comps:[], needs_det:minus).

np(Sem-sem)        := (@saturated, head:noun, sem:Sem).
object(Sem-sem)    := (@np(Sem), head:case:acc).
nominal(Sem-sem)   := (head:noun, subj:[], comps:[], needs_det:plus, sem:Sem).
pp(Prep, Sem-sem)  := (@saturated, head:(prep, mod:[]), sem: @means(Prep, [Sem])).
clause(Sem-sem)    := (@saturated, head:(vform:fin, inv:minus), sem:Sem).
that_clause(Sem-sem) := (@saturated, head:complementizer, sem:Sem).

predicate(Subj-local, Sem-sem) := (subj:[Subj], comps:[], needs_det:minus, sem:Sem).
vp(Form-vform, Subj-local, Sem-sem) := (@predicate(Subj, Sem), head:vform:Form).
main_vp(Sem-sem) := (@predicate(_, Sem), head:aux:minus).

% --- Whole inputs

root      := (sign, slash:[], loc: @saturated).
statement := (@root, wh:minus, loc:head:(vform:fin, inv:minus)).

% A question is inverted, or else its subject is the question word.
question := (@root, loc:head:vform:fin, (loc:head:inv:plus ; (wh:plus, loc:head:inv:minus))).

% --- Kinds of lexical entry

plain_word(Loc-local) := (word, wh:minus, loc:Loc).

pronoun(Pred, Agr-agr, Case-case) :=
  @plain_word((@np((other_sem, @means(Pred, []))), head:(agr:Agr, case:Case))).

name(Pred) := @pronoun(Pred, third_sg, case).

wh_pronoun(Pred) :=
  (word, wh:plus, loc:(@np((other_sem, @means(Pred, []))), head:agr:third_sg)).

noun_stem(Pred) := (lexeme, loc: @nominal((kind, @means(Pred, [])))).

% A determiner selects its noun through SPEC, and takes the noun's meaning as its argument.
determiner(Pred, Agr-agr, Wh-bool) :=
  (word, wh:Wh,
   loc:(@saturated, head:spec:(@nominal(Noun), head:agr:Agr), sem:(other_sem, @means(Pred, [Noun])))).

% A modifier does the same through MOD.
modifier(Head-modifier, Pred, Target-local, Precedes-bool) :=
  @plain_word((@saturated,
               head:(Head, precedes:Precedes, mod:[(Target, sem:Sem)]),
               sem:(other_sem, @means(Pred, [Sem])))).

adjective(Pred) := @modifier(adj, Pred, @nominal(sem), plus).

preposition(Mod-list, Object-sem, Sem-sem) :=
  @plain_word((head:(prep, precedes:minus, mod:Mod),
               subj:[], comps:[@object(Object)], needs_det:minus, sem:(other_sem, Sem))).

% A preposition that a verb asks for, and one that modifies a noun or a verb phrase.
selected_preposition(Pred) := @preposition([], Object, @means(Pred, [Object])).
modifying_preposition(Pred) :=
  @preposition([(@nominal(Sem) ; @main_vp(Sem))], Object, @means(Pred, [Sem, Object])).

% The subject's meaning is a verb's first argument, and Args are the others.
verb_stem(Pred, Subject-sem, Comps-list, Args-list) :=
  (lexeme,
   loc:(head:verb, subj:[@np(Subject)], comps:Comps, needs_det:minus,
        sem:(event, @means(Pred, [Subject|Args])))).

intransitive(Pred) := @verb_stem(Pred, _, [], []).
transitive(Pred)   := @verb_stem(Pred, _, [@object(X)], [X]).

% An auxiliary shares its subject with its complement. The subject's meaning is an argument of the
% auxiliary too, so that a generator knows it on reaching the subject of an inverted clause.
auxiliary(Pred, Form-vform, Tense-tense, Agr-agr, Complement-head) :=
  @plain_word((head:(vform:Form, aux:plus),
               subj:[(Subj, @np(Subject), head:agr:Agr)],
               comps:[(@predicate(Subj, Sem), head:Complement)],
               needs_det:minus,
               sem:(tense:Tense, @means(Pred, [Subject, Sem])))).

modal(Pred)          := @auxiliary(Pred, fin, present, agr, vform:base).
form_of_do(Tense, Agr) := @auxiliary((a_ do), fin, Tense, Agr, (vform:base, aux:minus)).
form_of_have(Form, Tense, Agr) := @auxiliary((a_ have), Form, Tense, Agr, vform:perfect).
form_of_be(Form, Tense, Agr) := @auxiliary((a_ be), Form, Tense, Agr, (adj ; vform:predicative)).
