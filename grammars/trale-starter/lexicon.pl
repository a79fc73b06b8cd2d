% A macro for each class of words, and then the words.
determiner := (word, head:det, spr:[], comps:[]).
common_noun := (word, head:noun, spr:[head:det], comps:[]).
pronoun := (word, @np).
intransitive := (word, head:verb, spr:[@np], comps:[]).
transitive := (word, head:verb, spr:[@np], comps:[@np]).

the ---> @determiner.
cat ---> @common_noun.
cats ---> @common_noun.
she ---> @pronoun.
they ---> @pronoun.
sleeps ---> @intransitive.
sleep ---> @intransitive.
sees ---> @transitive.
see ---> @transitive.
