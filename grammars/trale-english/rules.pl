% Phrase structure rules. They give the order of the daughters, the syntactic head (HEAD_DTR) and
% the semantic head (`sem_head>`), whose meaning is the mother's. The principles say the rest.

% likes + Sandy
head_complement rule (comp_phrase, loc:sem:Sem, head_dtr:Head, dtrs:[Head, Comp])
===>
sem_head> (Head, loc:sem:Sem),
cat> Comp.

% Kim + likes Sandy
subject_head rule (subj_phrase, loc:sem:Sem, head_dtr:Head, dtrs:[Subj, Head])
===>
cat> Subj,
sem_head> (Head, loc:sem:Sem).

% does + Kim + like Sandy
inversion rule (inverted_phrase, loc:sem:Sem, head_dtr:Aux, dtrs:[Aux, Subj, Comp])
===>
sem_head> (Aux, loc:sem:Sem),
cat> Subj,
cat> Comp.

% the + dog. The noun is the syntactic head and the determiner the semantic one.
determiner_noun rule (det_phrase, loc:sem:Sem, head_dtr:Noun, dtrs:[Det, Noun])
===>
sem_head> (Det, loc:sem:Sem),
cat> Noun.

% dogs
bare_plural rule (bare_phrase, loc:sem:Sem, head_dtr:Noun, dtrs:[Noun])
===>
sem_head> (Noun, loc:sem:Sem).

% old + dog
adjunct_head rule (pre_adjunct_phrase, loc:sem:Sem, head_dtr:Head, dtrs:[Adjunct, Head])
===>
sem_head> (Adjunct, loc:sem:Sem),
cat> Head.

% sleeps + in the park
head_adjunct rule (post_adjunct_phrase, loc:sem:Sem, head_dtr:Head, dtrs:[Head, Adjunct])
===>
cat> Head,
sem_head> (Adjunct, loc:sem:Sem).

% likes _
gap rule (gap_phrase, loc:sem:Sem, head_dtr:Head, dtrs:[Head])
===>
sem_head> (Head, loc:sem:Sem).

% who + does Kim like _
filler_head rule (filler_phrase, loc:sem:Sem, head_dtr:Head, dtrs:[Filler, Head])
===>
cat> Filler,
sem_head> (Head, loc:sem:Sem).
