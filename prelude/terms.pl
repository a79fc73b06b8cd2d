/*  The variables of terms, their order, and sets of solutions.

    Scryer 0.10 packs a list that begins with one-letter atoms as a string. Its built-in predicates
    then miss the variables in the rest of the list, order it wrongly, and refuse to sort it. So
    they are given terms in which each list has been built anew, or only the parts that differ.
*/

%% '$unpacked'(@Term, -Plain).
%  Plain is identical to Term. A cyclic term cannot be built anew, and is left as it is.
'$unpacked'(Term, Plain) :-
    (   compound(Term)
    ->  (   '$unpack'(Term, Rebuilt, 20000, _) -> Plain = Rebuilt
        ;   '$acyclic'(Term) -> '$unpack'(Term, Plain, -1, _)
        ;   Plain = Term
        )
    ;   Plain = Term
    ).

% Fails when it has met Room0 compound terms, and so never if that is negative.
'$unpack'(Term, Plain, Room0, Room) :-
    Room0 =\= 0,
    Room1 is Room0 - 1,
    (   Term = [First|Rest]
    ->  Plain = [Item|Items],
        ( compound(First) -> '$unpack'(First, Item, Room1, Room2) ; Item = First, Room2 = Room1 ),
        ( compound(Rest) -> '$unpack'(Rest, Items, Room2, Room) ; Items = Rest, Room = Room2 )
    ;   Term = '$fs'(_, _)
    ->  Plain = Term,
        Room = Room1
    ;   Term =.. [Name|Arguments],
        '$unpack_arguments'(Arguments, Parts, Room1, Room),
        Plain =.. [Name|Parts]
    ).

'$unpack_arguments'([], [], Room, Room).
'$unpack_arguments'([Argument|Arguments], [Part|Parts], Room0, Room) :-
    (   compound(Argument)
    ->  '$unpack'(Argument, Part, Room0, Room1),
        '$unpack_arguments'(Arguments, Parts, Room1, Room)
    ;   Part = Argument,
        '$unpack_arguments'(Arguments, Parts, Room0, Room)
    ).

%% acyclic_term(@Term), cyclic_term(@Term).
%  Scryer's test damages a term that has a packed list, so it gets a copy.
acyclic_term(Term) :- '$acyclic'(Term).
cyclic_term(Term) :- \+ '$acyclic'(Term).

'$acyclic'(Term) :- \+ \+ ( '$copy_term_without_attr_vars'(Term, Copy), '$engine'(acyclic_term(Copy)) ).

%% term_variables(@Term, ?Variables), ground(@Term).
term_variables(Term, Variables) :- '$can_be_list'(Variables, term_variables/2), '$variables'(Term, Variables).
ground(Term) :- ( compound(Term) -> '$ground'(Term) ; nonvar(Term) ).

'$ground'(Term) :- '$engine'(ground(Term)), \+ \+ ( '$copy_term_without_attr_vars'(Term, Copy), Copy == Term ).

% Unpacking is slow, so it is done only if some variable has been missed.
'$variables'(Term, Variables) :-
    '$term_variables'(Term, Found),
    (   '$has_only'(Term, Found)
    ->  Variables = Found
    ;   '$unpacked'(Term, Plain),
        '$term_variables'(Plain, All),
        ( '$has_only'(Plain, All) -> Variables = All ; throw(error(representation_error(cyclic_term), term_variables/2)) )
    ).

'$has_only'(Term, Variables) :-
    \+ \+ ( '$copy_term_without_attr_vars'(Variables-Term, Copies-Copy), '$number_variables'(Copies, 0, _), '$ground'(Copy) ).

%% '$can_be_list'(@Term, +Context).
%  Raises an error unless Term is a list, or the start of one.
'$can_be_list'(Term, Context) :-
    (   var(Term) -> true
    ;   '$list_prefix'(Term, _, Tail), ( var(Tail) ; Tail == [] ) -> true
    ;   throw(error(type_error(list, Term), Context))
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
subsumes(General, Specific) :- '$subsumes'(General, Specific), General = Specific.
subsumes_chk(General, Specific) :- '$subsumes'(General, Specific).
variant(Term1, Term2) :- copy_term(Term1, Copy), '$subsumes'(Copy, Term2), '$subsumes'(Term2, Copy).

'$subsumes'(General, Specific) :-
    '$variables'(Specific, Before),
    \+ \+ ( General = Specific, '$variables'(Before, After), Before == After ).

%% compound_name_arity(?Term, ?Name, ?Arity), compound_name_arguments(?Term, ?Name, ?Arguments).
compound_name_arity(Term, Name, Arity) :- functor(Term, Name, Arity), '$must_be'(compound, Term, compound_name_arity/3).
compound_name_arguments(Term, Name, Arguments) :-
    Term =.. [Name|Arguments],
    '$must_be'(compound, Term, compound_name_arguments/3).

%% ?=(@Term1, @Term2).
?=(Term1, Term2) :- ( Term1 == Term2 -> true ; Term1 \= Term2 ).

%% compare(?Order, @Term1, @Term2), and the four comparisons.
compare(Order, Term1, Term2) :-
    (   compound(Term1), compound(Term2), Term1 \== Term2
    ->  '$differing'(Term1, Term2, 100000, Part1, Part2),
        '$engine'(compare(Order, Part1, Part2))
    ;   '$engine'(compare(Order, Term1, Term2))
    ).
Term1 @< Term2 :- compare(<, Term1, Term2).
Term1 @> Term2 :- compare(>, Term1, Term2).
Term1 @=< Term2 :- \+ compare(>, Term1, Term2).
Term1 @>= Term2 :- \+ compare(<, Term1, Term2).

% The first subterms at which two terms differ. Cyclic terms may have none.
'$differing'(Term1, Term2, Room, Part1, Part2) :-
    (   compound(Term1), compound(Term2), functor(Term1, Name, Arity), functor(Term2, Name, Arity),
        ( Room =\= 0 -> true ; '$acyclic'(Term1) -> true ; '$acyclic'(Term2) )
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
sort(List, Set) :-
    '$can_be_list'(List, sort/2),
    '$can_be_list'(Set, sort/2),
    '$unpack_all'(List, Plain),
    '$engine'(sort(Plain, Sorted)),
    Set = Sorted.
keysort(Pairs, Sorted) :-
    '$can_be_list'(Pairs, keysort/2),
    '$can_be_list'(Sorted, keysort/2),
    '$unpack_keys'(Pairs, Plain),
    '$engine'(keysort(Plain, Result)),
    Sorted = Result.

'$unpack_all'(List, Plain) :-
    (   nonvar(List), List = [First|Rest]
    ->  ( compound(First) -> '$unpacked'(First, Item) ; Item = First ),
        Plain = [Item|Items],
        '$unpack_all'(Rest, Items)
    ;   Plain = List
    ).

'$unpack_keys'(Pairs, Plain) :-
    (   nonvar(Pairs), Pairs = [Pair|Rest], nonvar(Pair), Pair = Key-Value
    ->  ( compound(Key) -> '$unpacked'(Key, Unpacked) ; Unpacked = Key ),
        Plain = [Unpacked-Value|Others],
        '$unpack_keys'(Rest, Others)
    ;   Plain = Pairs
    ).

%% findall(?Template, :Goal, ?List, ?Tail).
:- meta_predicate findall(?, 0, ?, ?), bagof(?, ^, ?), setof(?, ^, ?).
findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), '$append'(Found, Tail, List).

%% bagof(?Template, :Goal, ?Bag), setof(?Template, :Goal, ?Set).
%  The standard leaves the order of variables open. Here, as in SWI-Prolog, those of a later solution come first.
setof(Template, Goal, Set) :-
    '$can_be_list'(Set, setof/3),
    bagof(Template, Goal, Bag),
    (   \+ '$ground'(Bag), '$quantified'(Goal, Template, Hidden, Bare), '$has_no_more'(Hidden, Bare)
    ->  findall(Solution, '$latest_first'(Bag, Solution), Copies),
        sort(Copies, Set)
    ;   sort(Bag, Set)
    ).

'$has_no_more'(Term, Other) :- '$variables'(Term, Variables), '$variables'(Term-Other, All), All == Variables.

'$latest_first'([First|Later], Item) :- ( '$latest_first'(Later, Item) ; Item = First ).

bagof(Template, Quantified, Bag) :-
    '$can_be_list'(Bag, bagof/3),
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
