/*  Control, terms and the database, as SICStus Prolog has them.

    A definition here of one of Scryer's built-in predicates takes its place in programs, and
    reaches the original as builtins:Goal.
*/

otherwise.

%% not(:Goal), ignore(:Goal), forall(:Generator, :Test), if(:Condition, :Then, :Else).
not(Goal) :- \+ call(Goal).
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Generator, Test) :- \+ ( call(Generator), \+ call(Test) ).
if(Condition, Then, Else) :-
    findall(Condition, Condition, Solutions),
    (   Solutions == []
    ->  call(Else)
    ;   '$member'(Condition, Solutions),
        call(Then)
    ).

%% ^(?Variable, :Goal).
_ ^ Goal :- call(Goal).

%% on_exception(?Pattern, :Goal, :Handler), raise_exception(+Ball).
on_exception(Pattern, Goal, Handler) :- catch(Goal, Pattern, Handler).
raise_exception(Ball) :- throw(Ball).

%% call_cleanup(:Goal, :Cleanup), setup_call_cleanup(:Setup, :Goal, :Cleanup).
call_cleanup(Goal, Cleanup) :- iso_ext:call_cleanup(user:Goal, user:Cleanup).
setup_call_cleanup(Setup, Goal, Cleanup) :- iso_ext:setup_call_cleanup(user:Setup, user:Goal, user:Cleanup).

%% abort.
abort :- throw('$aborted').

%% between(+Low, +High, ?Integer), succ(?Integer, ?Next), plus(?Left, ?Right, ?Sum).
between(Low, High, Integer) :-
    (   integer(Integer)
    ->  Integer >= Low,
        ( atom(High) -> true ; Integer =< High )
    ;   '$between'(Low, High, Integer)
    ).
succ(Integer, Next) :- iso_ext:succ(Integer, Next).
plus(Left, Right, Sum) :-
    (   var(Left) -> Left is Sum - Right
    ;   var(Right) -> Right is Sum - Left
    ;   Sum is Left + Right
    ).

'$between'(Low, High, Integer) :-
    (   Low == High
    ->  Integer = Low
    ;   ( atom(High) -> true ; Low < High ),
        (   Integer = Low
        ;   Next is Low + 1,
            '$between'(Next, High, Integer)
        )
    ).

%% simple(@Term).
simple(Term) :- \+ compound(Term).

%% numbervars(?Term, +First, -Next).
numbervars(Term, First, Next) :-
    term_variables(Term, Variables),
    '$number_variables'(Variables, First, Next).

'$number_variables'([], Next, Next).
'$number_variables'(['$VAR'(Number)|Variables], Number, Next) :-
    Following is Number + 1,
    '$number_variables'(Variables, Following, Next).

%% subsumes_chk(@General, @Specific), variant(@Term1, @Term2).
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
variant(Term1, Term2) :-
    copy_term(Term1, Copy),
    subsumes_term(Copy, Term2),
    subsumes_term(Term2, Copy).

%% phrase(:Body, ?List), phrase(:Body, ?List, ?Rest).
phrase(Body, List) :- '$phrase'(Body, List, []).
phrase(Body, List, Rest) :- '$phrase'(Body, List, Rest).

'$phrase'(Body, List, Rest) :-
    (   var(Body)
    ->  throw(error(instantiation_error, phrase/3))
    ;   functor(Body, Name, _),
        '$member'(Name, ['.', [], ',', ;, ->, \+, {}, !])
    ->  '$dcg_goal'(Body, Start, End, Goal),
        Start = List,
        End = Rest,
        call(Goal)
    ;   call(Body, List, Rest)
    ).

%% 'C'(?List, ?First, ?Rest).
'C'([First|Rest], First, Rest).

%% expand_term(+Term, -Expanded).
expand_term(Term, Expanded) :-
    (   '$toplevel':is_defined('term_expansion '(_, _)), term_expansion(Term, Own)
    ->  Expanded = Own
    ;   nonvar(Term), Term = (_ --> _)
    ->  '$dcg_clause'(Term, Expanded)
    ;   Expanded = Term
    ).

%% assert(+Clause), retractall(+Head), abolish(+Indicator), abolish(+Name, +Arity).
assert(Clause) :- assertz(Clause).
retractall(Head) :-
    ( '$toplevel':is_defined(Head) -> builtins:retractall(user:Head) ; '$toplevel':make_dynamic(Head) ).
abolish(Name/Arity) :- !, builtins:abolish(user:Name/Arity).
abolish(Name) :- \+ ( '$current_predicate'(Name, Arity), builtins:abolish(user:Name/Arity), fail ).
abolish(Name, Arity) :- builtins:abolish(user:Name/Arity).

%% current_predicate(?Indicator), current_predicate(?Name, ?Head).
current_predicate(Indicator) :-
    ( nonvar(Indicator), Indicator = _:Name/Arity -> true ; Indicator = Name/Arity ),
    '$current_predicate'(Name, Arity).
current_predicate(Name, Qualified) :-
    ( nonvar(Qualified), Qualified = _:Head -> true ; Head = Qualified ),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    '$current_predicate'(Name, Arity),
    functor(Head, Name, Arity).

'$current_predicate'(Name, Arity) :-
    ( atom(Name), integer(Arity) -> true ; builtins:current_predicate(Name/Arity) ),
    functor(Head, Name, Arity),
    '$toplevel':is_defined(Head),
    \+ '$is_library'(Name, Arity).

%% listing(+NameOrIndicator).
listing(Wanted) :-
    ( Wanted = Name/Arity -> true ; Name = Wanted ),
    '$current_predicate'(Name, Arity),
    functor(Head, Name, Arity),
    clause(Head, Body),
    ( Body == true -> '$portray_clause'(Head) ; '$portray_clause'((Head :- Body)) ),
    fail.
listing(_).

%% recorda(+Key, +Term, -Reference), recordz(+Key, +Term, -Reference),
%% recorded(?Key, ?Term, ?Reference), erase(+Reference), instance(+Reference, ?Term).
:- dynamic '$record'/3, '$global'/2.
recorda(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), asserta('$record'(Key, Term, Number)).
recordz(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), assertz('$record'(Key, Term, Number)).
recorded(Key, Term, '$ref'(Number)) :- '$record'(Key, Term, Number).
erase('$ref'(Number)) :- retract('$record'(_, _, Number)), !.
instance('$ref'(Number), Term) :- '$record'(_, Term, Number), !.

%% bb_put(+Key, +Value), bb_get(+Key, ?Value), bb_delete(+Key, ?Value).
bb_put(Key, Value) :- ( retract('$global'(Key, _)) -> true ; true ), assertz('$global'(Key, Value)).
bb_get(Key, Value) :- '$global'(Key, Stored), !, Value = Stored.
bb_delete(Key, Value) :- retract('$global'(Key, Value)), !.

'$next_number'(Key, Number) :-
    ( retract('$global'('$count'(Key), Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz('$global'('$count'(Key), Number)).

%% gensym(+Prefix, -Atom).
gensym(Prefix, Atom) :-
    '$next_number'(Prefix, Number),
    '$atom_of'(Number, Digits),
    builtins:atom_concat(Prefix, Digits, Atom).

%% prolog_flag(?Flag, ?Value), prolog_flag(+Flag, ?Old, +New), current_prolog_flag(?Flag, ?Value).
prolog_flag(Flag, Value) :- '$flag'(Flag, Value).
prolog_flag(Flag, Old, New) :- ( '$flag'(Flag, Old) -> true ; true ), set_prolog_flag(Flag, New).
current_prolog_flag(Flag, Value) :- '$flag'(Flag, Value).

'$flag'(Flag, Value) :- '$own_flag'(Flag, Value).
'$flag'(Flag, Value) :- Flag \== double_quotes, catch(builtins:current_prolog_flag(Flag, Value), _, fail).

garbage_collect.
nofileerrors.
fileerrors.

%% borrow(+Library, +Indicators) makes predicates of one of Scryer's libraries available.
:- borrow(assoc, [empty_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, list_to_assoc/2, assoc_to_list/2,
                  assoc_to_keys/2, assoc_to_values/2, gen_assoc/3, del_assoc/4, ord_list_to_assoc/2]).
:- borrow(ordsets, [list_to_ord_set/2, ord_union/2, ord_union/3, ord_subtract/3, ord_memberchk/2, ord_subset/2,
                    ord_add_element/3, ord_del_element/3, ord_intersection/3, ord_intersect/2, ord_disjoint/2]).
:- borrow(pairs, [pairs_keys_values/3, pairs_keys/2, pairs_values/2]).
:- borrow(dif, [dif/2]).

%% freeze(?Variable, :Goal), when(+Condition, :Goal).
freeze(Variable, Goal) :- '$toplevel':load_library(freeze), freeze:freeze(Variable, user:Goal).
when(Condition, Goal) :- '$toplevel':load_library(when), when:when(Condition, user:Goal).
