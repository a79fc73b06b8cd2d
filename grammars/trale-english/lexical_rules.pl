% Lexical rules. The output has only what the rule gives it, so whatever is kept is passed on
% through a variable. The first pattern after `morphs` that fits the spelling is the one used.

% --- Nouns

noun_form(Agr-agr, Sem-sem) := @plain_word((@nominal((Sem, number:Agr)), head:agr:Agr)).

singular_noun lex_rule (lexeme, loc: @nominal(Sem)) **> @noun_form(third_sg, Sem)
morphs X becomes X.

plural_noun lex_rule (lexeme, loc: @nominal(Sem)) **> @noun_form(plural, Sem)
morphs child becomes children,
       (X, y) becomes (X, ies),
       X becomes (X, s).

% --- Verbs

stem(Subj-local, Comps-list, Sem-sem) := (lexeme, loc:(head:verb, subj:[Subj], comps:Comps, sem:Sem)).

verb_form(Form-vform, Tense-tense, Subj-local, Comps-list, Sem-sem) :=
  @plain_word((head:(vform:Form, aux:minus), subj:[Subj], comps:Comps, needs_det:minus,
               sem:(Sem, tense:Tense))).

base_form lex_rule @stem(Subj, Comps, Sem) **> @verb_form(base, untensed, Subj, Comps, Sem)
morphs X becomes X.

third_singular lex_rule @stem(Subj, Comps, Sem)
**> @verb_form(fin, present, (Subj, head:agr:third_sg), Comps, Sem)
morphs (X, y) becomes (X, ies),
       X becomes (X, s).

other_present lex_rule @stem(Subj, Comps, Sem)
**> @verb_form(fin, present, (Subj, head:agr:non_third_sg), Comps, Sem)
morphs X becomes X.

past_tense lex_rule @stem(Subj, Comps, Sem) **> @verb_form(fin, past, Subj, Comps, Sem)
morphs give becomes gave,
       see becomes saw,
       sleep becomes slept,
       tell becomes told,
       think becomes thought,
       (X, y) becomes (X, ied),
       (X, e) becomes (X, ed),
       X becomes (X, ed).

present_participle lex_rule @stem(Subj, Comps, Sem)
**> @verb_form(progressive, untensed, Subj, Comps, Sem)
morphs see becomes seeing,
       (X, e) becomes (X, ing),
       X becomes (X, ing).

past_participle lex_rule @stem(Subj, Comps, Sem) **> @verb_form(perfect, untensed, Subj, Comps, Sem)
morphs give becomes given,
       see becomes seen,
       sleep becomes slept,
       tell becomes told,
       think becomes thought,
       (X, y) becomes (X, ied),
       (X, e) becomes (X, ed),
       X becomes (X, ed).

% The passive is made from the past participle, whose spelling it keeps. The first object becomes
% the subject, and the old subject is a last complement with "by" or is left unsaid.
passive lex_rule
  (word, loc:(head:(vform:perfect, aux:minus), subj:[sem:Agent], comps:[@np(Patient)|Rest], sem:Sem))
**> @verb_form(passive, untensed, @np(Patient), append(Rest, ByPhrase), Sem)
if agent_phrase(Agent, ByPhrase)
morphs X becomes X.

agent_phrase(Agent, [@pp((a_ by), Agent)]) if true.
agent_phrase((other_sem, @means((a_ someone), [])), []) if true.

% --- Adjectives

% After "be", an adjective has a subject and modifies nothing.
predicative_adjective lex_rule (word, loc:(head:(adj, mod:ne_list), sem:(Sem, args:[Subject])))
**> @plain_word((head:(adj, mod:[]), @predicate(@np(Subject), Sem)))
morphs X becomes X.
