/*  The variables of terms, their order, and sets of solutions.

    Scryer 0.10 packs a list that begins with one-letter atoms as a string. Its built-in predicates
    then miss the variables in the rest of the list, order it wrongly, and refuse to sort it. So
    they are given terms in which each list has been built anew, or only the parts that differ.
*/

%% '$unpacked'(@Term, -Plain).
%  Plain is identical to Term. A very large term, and so any cyclic one, is left as it is.
'$unpacked'(Term, Plain) :- ( compound(Term), '$unpack'(Term, Rebuilt, 20000, _) -> Plain = Rebuilt ; Plain = Term ).

'$unpack'(Term, Plain, Room0, Room) :-
    (   ( \+ compound(Term) ; Term = '$fs'(_, _) )
    ->  Plain = Term,
        Room = Room0
    ;   Room0 > 0,
        Room1 is Room0 - 1,
        (   Term = [First|Rest]
        ->  Plain = [Item|Items],
            '$unpack'(First, Item, Room1, Room2),
            '$unpack'(Rest, Items, Room2, Room)
        ;   Term =.. [Name|Arguments],
            '$unpack'(Arguments, Parts, Room1, Room),
            Plain =.. [Name|Parts]
        )
    ).

%% term_variables(@Term, ?Variables), ground(@Term).
term_variables(Term, Variables) :- '$variables'(Term, Variables).
ground(Term) :- '$ground'(Term).

'$ground'(Term) :- builtins:ground(Term), iso_ext:copy_term_nat(Term, Copy), Copy == Term.

% Unpacking is slow, so it is done only if some variable has been missed.
'$variables'(Term, Variables) :-
    builtins:term_variables(Term, Found),
    (   \+ \+ ( iso_ext:copy_term_nat(Found-Term, Copies-Copy), '$number_variables'(Copies, 0, _), '$ground'(Copy) )
    ->  Variables = Found
    ;   '$unpacked'(Term, Plain),
        builtins:term_variables(Plain, Variables)
    ).

%% numbervars(?Term, +First, -Next).
numbervars(Term, First, Next) :-
    '$variables'(Term, Variables),
    '$number_variables'(Variables, First, Next).

'$number_variables'([], Next, Next).
'$number_variables'(['$VAR'(Number)|Variables], Number, Next) :-
    Following is Number + 1,
    '$number_variables'(Variables, Following, Next).

%% subsumes_term(@General, @Specific), subsumes_chk(@General, @Specific), variant(@Term1, @Term2).
subsumes_term(General, Specific) :- '$subsumes'(General, Specific).
subsumes_chk(General, Specific) :- '$subsumes'(General, Specific).
variant(Term1, Term2) :- copy_term(Term1, Copy), '$subsumes'(Copy, Term2), '$subsumes'(Term2, Copy).

'$subsumes'(General, Specific) :-
    '$variables'(Specific, Before),
    \+ \+ ( General = Specific, '$variables'(Before, After), Before == After ).

%% ?=(@Term1, @Term2).
?=(Term1, Term2) :- ( Term1 == Term2 -> true ; Term1 \= Term2 ).

%% compare(?Order, @Term1, @Term2), and the four comparisons.
compare(Order, Term1, Term2) :-
    (   Term1 == Term2
    ->  Order = (=)
    ;   '$differing'(Term1, Term2, 100000, Part1, Part2),
        builtins:compare(Order, Part1, Part2)
    ).
Term1 @< Term2 :- compare(<, Term1, Term2).
Term1 @> Term2 :- compare(>, Term1, Term2).
Term1 @=< Term2 :- \+ compare(>, Term1, Term2).
Term1 @>= Term2 :- \+ compare(<, Term1, Term2).

% The first subterms at which two terms differ. Cyclic terms may have none.
'$differing'(Term1, Term2, Room, Part1, Part2) :-
    (   compound(Term1), compound(Term2), Room > 0, functor(Term1, Name, Arity), functor(Term2, Name, Arity)
    ->  '$differing_argument'(1, Arity, Term1, Term2, Argument1, Argument2),
        Less is Room - 1,
        '$differing'(Argument1, Argument2, Less, Part1, Part2)
    ;   Part1 = Term1,
        Part2 = Term2
    ).

'$differing_argument'(Number, Arity, Term1, Term2, Argument1, Argument2) :-
    arg(Number, Term1, Here1),
    arg(Number, Term2, Here2),
    (   Number < Arity, Here1 == Here2
    ->  Next is Number + 1,
        '$differing_argument'(Next, Arity, Term1, Term2, Argument1, Argument2)
    ;   Argument1 = Here1,
        Argument2 = Here2
    ).

%% sort(+List, ?Set), keysort(+Pairs, ?Sorted).
sort(List, Set) :- '$unpack_all'(List, Plain), builtins:sort(Plain, Sorted), Set = Sorted.
keysort(Pairs, Sorted) :- '$unpack_keys'(Pairs, Plain), builtins:keysort(Plain, Result), Sorted = Result.

'$unpack_all'(List, Plain) :-
    (   nonvar(List), List = [First|Rest]
    ->  '$unpacked'(First, Item),
        Plain = [Item|Items],
        '$unpack_all'(Rest, Items)
    ;   Plain = List
    ).

'$unpack_keys'(Pairs, Plain) :-
    (   nonvar(Pairs), Pairs = [Pair|Rest], nonvar(Pair), Pair = Key-Value
    ->  '$unpacked'(Key, Unpacked),
        Plain = [Unpacked-Value|Others],
        '$unpack_keys'(Rest, Others)
    ;   Plain = Pairs
    ).

%% findall(?Template, :Goal, ?List, ?Tail).
:- meta_predicate findall(?, 0, ?, ?), bagof(?, ^, ?), setof(?, ^, ?).
findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), '$append'(Found, Tail, List).

%% bagof(?Template, :Goal, ?Bag), setof(?Template, :Goal, ?Set).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).
bagof(Template, Quantified, Bag) :-
    '$quantified'(Quantified, Template, Hidden, Goal),
    '$variables'(Hidden, Bound),
    '$variables'(Bound-Goal, Variables),
    '$append'(Bound, Free, Variables),
    !,
    (   Free == []
    ->  findall(Template, Goal, [First|Rest]),
        Bag = [First|Rest]
    ;   findall(Key-(Free-Template), ( call(Goal), '$variant_key'(Free, Key) ), Pairs),
        keysort(Pairs, Sorted),
        '$group'(Sorted, Free, Bag)
    ).

'$quantified'(Quantified, Hidden0, Hidden, Goal) :-
    (   nonvar(Quantified), Quantified = Variables^Inner
    ->  '$quantified'(Inner, Variables-Hidden0, Hidden, Goal)
    ;   nonvar(Quantified), Quantified = Module:Inner, atom(Module)
    ->  Goal = Module:Bare,
        '$quantified'(Inner, Hidden0, Hidden, Bare)
    ;   Hidden = Hidden0,
        Goal = Quantified
    ).

% Variants have the same key.
'$variant_key'(Term, Key) :-
    (   '$ground'(Term)
    ->  Key = Term
    ;   iso_ext:copy_term_nat(Term, Key),
        '$variables'(Key, Variables),
        '$number_variables'(Variables, -1000000, _)
    ).

% Gives in turn each value of the free variables, with the solutions that have it.
'$group'([Key-(Value-Item)|Pairs], Free, Bag) :-
    '$same_key'(Pairs, Key, Value, Items, Rest),
    (   Rest == []
    ->  Free = Value, Bag = [Item|Items]
    ;   (   Free = Value, Bag = [Item|Items]
        ;   '$group'(Rest, Free, Bag)
        )
    ).

'$same_key'(Pairs, Key, Value, Items, Rest) :-
    (   Pairs = [Next-Solution|Later], Next == Key
    ->  Solution = Value-Item,
        Items = [Item|Others],
        '$same_key'(Later, Key, Value, Others, Rest)
    ;   Items = [],
        Rest = Pairs
    ).
