/*  The variables of terms, their order, and sets of solutions.

    Scryer 0.10 packs a list that begins with one-letter atoms as a string. Its built-in predicates
    then miss the variables in the rest of the list, order it wrongly, and refuse to sort it. So
    they are given terms in which each list has been built anew.
*/

%% '$unpacked'(@Term, -Plain).
%  Plain is identical to Term. A cyclic term, or one nested very deep, is left as it is.
'$unpacked'(Term, Plain) :- ( '$unpack'(Term, 1000000, Rebuilt) -> Plain = Rebuilt ; Plain = Term ).

'$unpack'(Term, Room, Plain) :-
    (   ( \+ compound(Term) ; Term = '$fs'(_, _) )
    ->  Plain = Term
    ;   Room > 0,
        Inner is Room - 1000,
        (   Term = [First|Rest]
        ->  Plain = [Item|Items],
            '$unpack'(First, Inner, Item),
            Further is Room - 1,
            '$unpack'(Rest, Further, Items)
        ;   Term =.. [Name|Arguments],
            '$unpack'(Arguments, Inner, Parts),
            Plain =.. [Name|Parts]
        )
    ).

%% term_variables(@Term, ?Variables), ground(@Term).
term_variables(Term, Variables) :- '$variables'(Term, Variables).
ground(Term) :- '$variables'(Term, Variables), Variables == [].

'$variables'(Term, Variables) :- '$unpacked'(Term, Plain), builtins:term_variables(Plain, Variables).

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
variant(Term1, Term2) :- '$variant'(Term1, Term2).

'$subsumes'(General, Specific) :-
    '$variables'(Specific, Before),
    \+ \+ ( General = Specific, '$variables'(Before, After), Before == After ).

'$variant'(Term1, Term2) :-
    copy_term(Term1, Copy),
    '$subsumes'(Copy, Term2),
    '$subsumes'(Term2, Copy).

%% ?=(@Term1, @Term2).
?=(Term1, Term2) :- ( Term1 == Term2 -> true ; Term1 \= Term2 ).

%% compare(?Order, @Term1, @Term2), and the four comparisons.
compare(Order, Term1, Term2) :-
    (   compound(Term1), compound(Term2)
    ->  '$unpacked'(Term1, Plain1),
        '$unpacked'(Term2, Plain2),
        builtins:compare(Order, Plain1, Plain2)
    ;   builtins:compare(Order, Term1, Term2)
    ).
Term1 @< Term2 :- compare(<, Term1, Term2).
Term1 @> Term2 :- compare(>, Term1, Term2).
Term1 @=< Term2 :- \+ compare(>, Term1, Term2).
Term1 @>= Term2 :- \+ compare(<, Term1, Term2).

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
findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), '$append'(Found, Tail, List).

%% bagof(?Template, :Goal, ?Bag), setof(?Template, :Goal, ?Set).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).
bagof(Template, Quantified, Bag) :-
    '$quantified'(Quantified, Template, Hidden, Goal),
    '$variables'(Hidden, Bound),
    '$variables'(Bound-Goal, Variables),
    '$append'(Bound, Free, Variables),
    !,
    findall(Free-Template, Goal, Pairs),
    keysort(Pairs, Sorted),
    '$group'(Sorted, Free, Bag).

'$quantified'(Quantified, Hidden0, Hidden, Goal) :-
    (   nonvar(Quantified), Quantified = Variables^Inner
    ->  '$quantified'(Inner, Variables-Hidden0, Hidden, Goal)
    ;   Hidden = Hidden0,
        Goal = Quantified
    ).

% Gives in turn each value of the free variables, with the solutions that have it.
'$group'([Key-Item|Pairs], Free, Bag) :-
    ( '$variables'(Key, []) -> '$same_keys'(Pairs, Key, Items, Rest) ; '$variant_keys'(Pairs, Key, Items, Rest) ),
    (   Rest == []
    ->  Free = Key, Bag = [Item|Items]
    ;   (   Free = Key, Bag = [Item|Items]
        ;   '$group'(Rest, Free, Bag)
        )
    ).

'$same_keys'(Pairs, Key, Items, Rest) :-
    (   Pairs = [Next-Item|Later], Next == Key
    ->  Items = [Item|Others],
        '$same_keys'(Later, Key, Others, Rest)
    ;   Items = [],
        Rest = Pairs
    ).

'$variant_keys'([], _, [], []).
'$variant_keys'([Next-Item|Pairs], Key, Items0, Rest0) :-
    (   '$variant'(Next, Key)
    ->  Next = Key, Items0 = [Item|Items], Rest0 = Rest
    ;   Items0 = Items, Rest0 = [Next-Item|Rest]
    ),
    '$variant_keys'(Pairs, Key, Items, Rest).
