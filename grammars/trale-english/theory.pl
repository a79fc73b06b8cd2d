% A small HPSG of English, in TRALE.
%
%   petfsg parse -G theory.pl "Who does Kim think Sandy likes?"
%   petfsg test -G theory.pl
%
% It covers agreement, case, complements, control, auxiliaries, inversion, the passive, modifiers,
% topicalisation and wh-questions. It leaves out coordination, relative clauses, echo questions,
% pied piping, and the extraction of subjects, of adjuncts and out of adjuncts.
%
% A meaning is a predicate with a list of meanings as its arguments: "the dog barks" means
% bark(the(dog)). Every word has a predicate and every phrase has the meaning of one daughter, its
% semantic head, so a head-driven generator can work from a meaning to the words and come to an end.

signature(signature).

:- [macros].
:- [relations].
:- [principles].
:- [rules].
:- [lexicon].
:- [lexical_rules].
:- [test_items].

% What a whole input must be: with no final punctuation, with a full stop, with a question mark.
root_symbol(@root).
decl_symbol(@statement).
que_symbol(@question).

% Where a sign keeps its meaning.
semantics meaning.
meaning(loc:sem:Sem, Sem) if true.

% A node of a tree gets the first label whose description it meets.
node_label('Det', loc:head:det).
node_label('NP', loc:(head:noun, needs_det:minus)).
node_label('N', loc:head:noun).
node_label('S', loc:(head:verb, subj:[], comps:[])).
node_label('VP', loc:(head:verb, comps:[])).
node_label('V', loc:head:verb).
node_label('CP', loc:(head:complementizer, comps:[])).
node_label('C', loc:head:complementizer).
node_label('PP', loc:(head:prep, comps:[])).
node_label('P', loc:head:prep).
node_label('Adj', loc:head:adj).
node_label('Adv', loc:head:adv).

% The daughters repeat the parse tree, so they are not shown.
hidden_feat(dtrs).
hidden_feat(head_dtr).

head <<< subj.
subj <<< comps.
comps <<< sem.
pred <<< args.
