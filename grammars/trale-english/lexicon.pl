% The lexicon. Common nouns and main verbs are listed as stems, of type `lexeme`. No phrase
% structure rule takes a stem: the lexical rules make words of them.

% --- Names and pronouns

kim   ---> @name((a_ kim)).
sandy ---> @name((a_ sandy)).
lee   ---> @name((a_ lee)).

i    ---> @pronoun((a_ i), first_sg, nom).
me   ---> @pronoun((a_ i), first_sg, acc).
she  ---> @pronoun((a_ she), third_sg, nom).
her  ---> @pronoun((a_ she), third_sg, acc).
they ---> @pronoun((a_ they), plural, nom).
them ---> @pronoun((a_ they), plural, acc).
you  ---> @pronoun((a_ you), plural, case).

who  ---> @wh_pronoun((a_ who)).
what ---> @wh_pronoun((a_ what)).

% --- Nouns and determiners

book  ---> @noun_stem((a_ book)).
child ---> @noun_stem((a_ child)).
dog   ---> @noun_stem((a_ dog)).
park  ---> @noun_stem((a_ park)).
story ---> @noun_stem((a_ story)).

the   ---> @determiner((a_ the), agr, minus).
a     ---> @determiner((a_ a), third_sg, minus).
every ---> @determiner((a_ every), third_sg, minus).
these ---> @determiner((a_ these), plural, minus).
which ---> @determiner((a_ which), agr, plus).

% --- Modifiers and prepositions

happy ---> @adjective((a_ happy)).
old   ---> @adjective((a_ old)).

often   ---> @modifier(adv, (a_ often), @main_vp(sem), plus).
quietly ---> @modifier(adv, (a_ quietly), @main_vp(sem), minus).
not     ---> @modifier(adv, (a_ not), @vp(nonfinite, local, sem), plus).

in   ---> @modifying_preposition((a_ in)).
with ---> @modifying_preposition((a_ with)).
to   ---> @selected_preposition((a_ to)).
by   ---> @selected_preposition((a_ by)).

that ---> @plain_word((head:complementizer, subj:[], comps:[@clause(S)], needs_det:minus,
                       sem:(other_sem, @means((a_ that), [S])))).

% --- Main verbs

bark  ---> @intransitive((a_ bark)).
sleep ---> @intransitive((a_ sleep)).

chase ---> @transitive((a_ chase)).
like  ---> @transitive((a_ like)).
see   ---> @transitive((a_ see)).

talk ---> @verb_stem((a_ talk), _, [@pp((a_ to), X)], [X]).
give ---> @verb_stem((a_ give), _, [@object(X), @pp((a_ to), Y)], [X, Y]).
tell ---> @verb_stem((a_ tell), _, [@object(X), @object(Y)], [X, Y]).

think ---> @verb_stem((a_ think), _, [(@clause(S) ; @that_clause(S))], [S]).

% The unspoken subject of the infinitive is the subject of "try" and the object of "persuade".
try      ---> @verb_stem((a_ try), X, [@vp(inf, @np(X), P)], [P]).
persuade ---> @verb_stem((a_ persuade), _, [@object(X), @vp(inf, @np(X), P)], [X, P]).

% --- Auxiliaries

can  ---> @modal((a_ can)).
will ---> @modal((a_ will)).
to   ---> @auxiliary((a_ to), inf, untensed, agr, vform:base).

(do) ---> @form_of_do(present, non_third_sg).
does ---> @form_of_do(present, third_sg).
did  ---> @form_of_do(past, agr).

have ---> @form_of_have(base, untensed, agr).
have ---> @form_of_have(fin, present, non_third_sg).
has  ---> @form_of_have(fin, present, third_sg).

be   ---> @form_of_be(base, untensed, agr).
been ---> @form_of_be(perfect, untensed, agr).
am   ---> @form_of_be(fin, present, first_sg).
(is) ---> @form_of_be(fin, present, third_sg).
are  ---> @form_of_be(fin, present, plural).
was  ---> @form_of_be(fin, past, singular).
were ---> @form_of_be(fin, past, plural).
