% Principles. `A *> B` says that whatever is known to be an A must also be a B.

% --- Heads

% A phrase has the head features of its head daughter.
phrase *> (loc:head:Head, head_dtr:loc:head:Head).

% Only auxiliaries invert.
(verb, aux:minus) *> inv:minus.

% The subject of a finite verb is nominative.
(word, loc:(head:vform:fin, subj:ne_list)) *> loc:subj:[head:case:nom].

% --- Valence: a phrase still needs whatever its head needs and its other daughters do not supply.

comp_phrase *>
  (loc:(subj:Subj, comps:Rest, needs_det:Det),
   dtrs:[loc:(subj:Subj, comps:[Comp|Rest], needs_det:Det), loc:Comp]).

subj_phrase *>
  (loc:(@saturated, head:(vform:fin, inv:minus)),
   dtrs:[loc:Subj, loc:(subj:[Subj], comps:[])]).

inverted_phrase *>
  (loc:(@saturated, head:(vform:fin, inv:plus)),
   dtrs:[(word, loc:(subj:[Subj], comps:[Comp])), loc:Subj, loc:Comp]).

noun_phrase *> (loc: @saturated, head_dtr:loc: @nominal(sem)).
det_phrase  *> dtrs:[loc:head:spec:Noun, loc:Noun].
bare_phrase *> loc:head:agr:plural.

adjunct_phrase *>
  (loc:(subj:Subj, comps:[], needs_det:Det),
   head_dtr:loc:(subj:Subj, comps:[], needs_det:Det)).

pre_adjunct_phrase  *> dtrs:[loc:(comps:[], head:(precedes:plus, mod:[Target])), loc:Target].
post_adjunct_phrase *> dtrs:[loc:Target, loc:(comps:[], head:(precedes:minus, mod:[Target]))].

% Modifiers on the right attach first, so "old dog in the park" has one structure and not two.
(post_adjunct_phrase, head_dtr:pre_adjunct_phrase) *> bot goal fail.

% --- Long-distance dependencies. SLASH lists the complements that are missing inside a sign.

word *> slash:[].

% The bottom: a head goes without its next complement, which is a noun phrase or a PP.
gap_phrase *>
  (loc:(subj:Subj, comps:Rest, needs_det:Det),
   slash:append(Earlier, [Gap]),
   head_dtr:(slash:Earlier, loc:(subj:Subj, comps:[(Gap, head:(noun ; prep))|Rest], needs_det:Det))).

% The middle: other phrases pass up the gaps of their daughters.
passing_phrase *> (dtrs:Dtrs, slash:gaps(Dtrs)).

% The top: a filler stands before a finite clause that lacks just that.
filler_phrase *>
  (loc: @saturated, slash:[],
   dtrs:[(loc:Gap, slash:[]), (loc:(@saturated, head:vform:fin), slash:[Gap])]).

% The clause is inverted after a question word, and not after a topic.
(filler_phrase, wh:plus)  *> loc:head:inv:plus.
(filler_phrase, wh:minus) *> loc:head:inv:minus.

% Subjects and adjuncts are islands: nothing is missing inside them.
subj_phrase         *> dtrs:[slash:[], sign].
inverted_phrase     *> dtrs:[sign, slash:[], sign].
post_adjunct_phrase *> dtrs:[sign, slash:[]].

% A question word comes first, and marks each phrase that it begins.
phrase *> (wh:Wh, dtrs:[wh:Wh|Others]) goal no_wh(Others).
