% The Prolog that the grammar calls.

% Spelling, for inflectional patterns and the lexical rule.
morphology(bare, Word, Word).
morphology(ending(Ending), Stem, Word) :- atom_concat(Stem, Ending, Word).

% Called at compile time: a word that takes no complements.
plain(Word, Category, Meaning) :-
    Word:cat === Category,
    Word:wants === $[],
    Word:meaning === <>Meaning.

% Called at compile time: a noun phrase.
referring(Phrase, Meaning) :- plain(Phrase, np, Meaning).

% Called while parsing: a meaning with its functor chosen by a word.
applied(Functor, Argument, Meaning) :- Meaning =.. [Functor, Argument].
