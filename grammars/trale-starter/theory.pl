% A first HPSG of English. It has no agreement and no case yet.
signature(signature).
:- [lexicon, test_items].

% SPR lists what a sign still needs on its left, and COMPS what it needs on its right.
np := (head:noun, spr:[], comps:[]).
s := (head:verb, spr:[], comps:[]).
root_symbol(@s).

% the + cat, she + sleeps
specifier_head rule (phrase, head:Head, spr:[], comps:[]) ===>
  cat> Specifier,
  cat> (head:Head, spr:[Specifier], comps:[]).

% sees + the cat
head_complement rule (phrase, head:Head, spr:Spr, comps:Rest) ===>
  cat> (head:Head, spr:Spr, comps:[Complement|Rest]),
  cat> Complement.
