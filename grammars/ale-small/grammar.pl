% A small grammar of English in plain ALE: agreement, complements, bare plurals and reflexives.
%
%   petfsg parse -G grammar.pl "kim sees herself"
%
% tests.tsv lists sentences with the number of edges that span each.

% --- Signature

bot sub [list, num, referent, cat].

list sub [e_list, ne_list].
  e_list sub [].
  ne_list sub [] intro [hd:bot, tl:list].

num sub [sg, pl].
  sg sub [].
  pl sub [].

referent sub [woman, man, animal].
  woman sub [kim_herself, sandy_herself].
    kim_herself sub [].
    sandy_herself sub [].
  man sub [lee_himself].
    lee_himself sub [].
  animal sub [].

cat sub [s, agreeing, verbal].
  s sub [].
  agreeing sub [det, n, np] intro [num:num].
    det sub [].
    n sub [].
    np sub [plain_np, reflexive] intro [ref:referent].
      plain_np sub [].
      reflexive sub [].
  verbal sub [v, vp] intro [subj:np].
    v sub [] intro [comps:list].
    vp sub [].

% There is only one of each person, so two mentions of Kim are the same structure. Animals are
% intensional: two mentions of a dog may be two dogs.
ext([kim_herself, sandy_herself, lee_himself]).

% No verb has a reflexive subject.
verbal cons subj:plain_np.

% --- Lexicon

name(Referent) macro (plain_np, num:sg, ref:Referent).
verb(Comps) macro (v, subj:num:pl, comps:Comps).

kim   ---> @ name(kim_herself).
sandy ---> @ name(sandy_herself).
lee   ---> @ name(lee_himself).

herself    ---> (reflexive, num:sg, ref:woman).
himself    ---> (reflexive, num:sg, ref:man).
itself     ---> (reflexive, num:sg, ref:animal).
themselves ---> (reflexive, num:pl).

the ---> det.
a   ---> (det, num:sg).

dog   ---> (n, num:sg).
puppy ---> (n, num:sg).

sleep ---> @ verb([]).
see   ---> @ verb([np]).
watch ---> @ verb(([] ; [np])).
show  ---> @ verb([np, np]).
think ---> @ verb([s]).

% A plural noun needs no spoken determiner.
empty (det, num:pl).

plural lex_rule (n, num:sg) **> (n, num:pl)
  morphs (X, y) becomes (X, ies),
         X becomes (X, s).

third_singular lex_rule @ verb(Comps) **> (v, subj:num:sg, comps:Comps)
  morphs (X, ch) becomes (X, ches),
         X becomes (X, s).

% --- Rules

sentence rule s
===>
cat> Subj,
cat> (vp, subj:Subj).

noun_phrase rule (plain_np, num:Num, ref:animal)
===>
cat> (det, num:Num),
cat> (n, num:Num).

verb_phrase rule (vp, subj:Subj)
===>
cat> (v, subj:Subj, comps:Comps),
cats> Comps,
goal> bind_all(Comps, Subj).

% --- Binding

bind_all([], _) if true.
bind_all([Comp|Comps], Subj) if bind(Comp, Subj), bind_all(Comps, Subj).

% A reflexive refers to the subject and any other noun phrase to something else. The subject has
% not been found yet, so the inequation stays on the verb phrase until it is.
bind((reflexive, Comp), Subj) if !, corefer(Comp, Subj).
bind((np, ref:Ref), ref:(=\= Ref)) if true.
bind(s, _) if true.

corefer((num:Num, ref:Ref), (num:Num, ref:Ref)) if true.
