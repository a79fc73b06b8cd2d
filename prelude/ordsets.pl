/*  Sets as sorted lists. Scryer's own library would order some lists wrongly, as terms.pl explains. */

%% list_to_ord_set(+List, ?Set), ord_union(+Sets, ?Union).
list_to_ord_set(List, Set) :- sort(List, Set).
ord_union(Sets, Union) :- '$concatenate'(Sets, Items), sort(Items, Union).

%% ord_union(+Set1, +Set2, ?Set), ord_intersection(+Set1, +Set2, ?Set), ord_subtract(+Set1, +Set2, ?Set).
ord_union(Set1, Set2, Set) :- '$merge_sets'(Set1, Set2, keep(yes, yes, yes), Set).
ord_intersection(Set1, Set2, Set) :- '$merge_sets'(Set1, Set2, keep(no, yes, no), Set).
ord_subtract(Set1, Set2, Set) :- '$merge_sets'(Set1, Set2, keep(yes, no, no), Set).

%% ord_add_element(+Set0, @Item, ?Set), ord_del_element(+Set0, @Item, ?Set).
ord_add_element(Set0, Item, Set) :- '$merge_sets'(Set0, [Item], keep(yes, yes, yes), Set).
ord_del_element(Set0, Item, Set) :- '$merge_sets'(Set0, [Item], keep(yes, no, no), Set).

%% ord_subset(+Set1, +Set2), ord_disjoint(+Set1, +Set2), ord_intersect(+Set1, +Set2).
ord_subset(Set1, Set2) :- '$merge_sets'(Set1, Set2, keep(yes, no, no), []).
ord_disjoint(Set1, Set2) :- '$merge_sets'(Set1, Set2, keep(no, yes, no), []).
ord_intersect(Set1, Set2) :- \+ '$merge_sets'(Set1, Set2, keep(no, yes, no), []).

%% ord_member(@Item, +Set), ord_memberchk(@Item, +Set).
ord_member(Item, Set) :- '$member'(Other, Set), Other == Item, !.
ord_memberchk(Item, Set) :- '$member'(Other, Set), Other == Item, !.

% Keep says which items go into Set: those of the first set only, of both, and of the second only.
'$merge_sets'(Set1, Set2, Keep, Set) :-
    Keep = keep(First, Both, Second),
    (   Set1 == []
    ->  ( Second == yes -> Set = Set2 ; Set = [] )
    ;   Set2 == []
    ->  ( First == yes -> Set = Set1 ; Set = [] )
    ;   Set1 = [Item1|Rest1],
        Set2 = [Item2|Rest2],
        compare(Order, Item1, Item2),
        (   Order == (<) -> Kept = First, Item = Item1, Next1 = Rest1, Next2 = Set2
        ;   Order == (=) -> Kept = Both, Item = Item1, Next1 = Rest1, Next2 = Rest2
        ;   Kept = Second, Item = Item2, Next1 = Set1, Next2 = Rest2
        ),
        ( Kept == yes -> Set = [Item|Rest] ; Set = Rest ),
        '$merge_sets'(Next1, Next2, Keep, Rest)
    ).

%% ord_insert(+Set0, @Item, ?Set), ord_symdiff(+Set1, +Set2, ?Set), ord_empty(?Set), is_ordset(@Term).
ord_insert(Set0, Item, Set) :- '$merge_sets'(Set0, [Item], keep(yes, yes, yes), Set).
ord_symdiff(Set1, Set2, Set) :- '$merge_sets'(Set1, Set2, keep(yes, no, yes), Set).
ord_empty([]).
is_ordset(Term) :- '$is_list'(Term), sort(Term, Set), Set == Term.
