signature(signature).
:- [macros, lexicon].

joined([], Back, Back) if true.
joined([First|Front], Back, [First|Whole]) if joined(Front, Back, Whole).

clause *> number:number.

predication rule (clause, number:N) ===>
    cat> @noun(N),
    cat> (verb, number:N, args:Args),
    goal> joined([], [], Args).
