/*  Control, as SICStus Prolog has them.

    A definition here of one of Scryer's built-in predicates takes its place in programs, and
    reaches the original as builtins:Goal.
*/

otherwise.

:- meta_predicate not(0), ignore(0), forall(0, 0), if(0, 0, 0), ^(?, 0), on_exception(?, 0, 0), call_cleanup(0, 0),
                  setup_call_cleanup(0, 0, 0), phrase(//, ?), phrase(//, ?, ?).

%% not(:Goal), ignore(:Goal), forall(:Generator, :Test), if(:Condition, :Then, :Else).
not(Goal) :- \+ call(Goal).
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Generator, Test) :- \+ ( call(Generator), \+ call(Test) ).
if(Condition, Then, Else) :-
    '$next_choice'(Choice),
    (   iso_ext:call_cleanup(user:'$meta'(Condition), Last = true),
        ( Last == true -> ! ; '$note_held'(Choice) ),
        call(Then)
    ;   \+ retract('$held'(Choice)),
        call(Else)
    ).

% The choices of if/3 whose condition has had a solution, and may have more.
:- dynamic '$held'/1.

'$next_choice'(Choice) :-
    ( iso_ext:bb_get('$choice', Last) -> Choice is Last + 1 ; Choice = 0 ),
    iso_ext:bb_put('$choice', Choice).

'$note_held'(Choice) :- ( '$held'(Choice) -> true ; assertz('$held'(Choice)) ).

%% ^(?Variable, :Goal).
_ ^ Goal :- call(Goal).

%% on_exception(?Pattern, :Goal, :Handler), raise_exception(+Ball).
on_exception(Pattern, Goal, Handler) :- catch(Goal, Pattern, Handler).
raise_exception(Ball) :- throw(Ball).

%% call_cleanup(:Goal, :Cleanup), setup_call_cleanup(:Setup, :Goal, :Cleanup).
call_cleanup(Goal, Cleanup) :- iso_ext:call_cleanup(user:'$meta'(Goal), user:'$meta'(Cleanup)).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    iso_ext:setup_call_cleanup(user:'$meta'(Setup), user:'$meta'(Goal), user:'$meta'(Cleanup)).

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

%% phrase(:Body, ?List), phrase(:Body, ?List, ?Rest).
phrase(Body, List) :- '$phrase'(Body, List, []).
phrase(Body, List, Rest) :- '$phrase'(Body, List, Rest).

'$phrase'(Qualified, List, Rest) :-
    '$strip'(Qualified, user, Module, Body),
    (   var(Body)
    ->  throw(error(instantiation_error, phrase/3))
    ;   '$is_terminal_list'(Body)
    ->  '$append'(Body, Rest, List)
    ;   functor(Body, Name, _),
        '$member'(Name, ['.', ',', ;, ->, \+, {}, !])
    ->  '$dcg_goal'(Body, Start, End, Goal),
        Start = List,
        End = Rest,
        call(Module:Goal)
    ;   call(Qualified, List, Rest)
    ).

'$is_terminal_list'(List) :- ( List == [] -> true ; nonvar(List), List = [_|Rest], '$is_terminal_list'(Rest) ).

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

garbage_collect.
nodebug.
notrace.
nofileerrors.
fileerrors.

%% borrow(+Library, +Indicators) makes predicates of one of Scryer's libraries available. The first
%  argument, by which keys come in, is unpacked as terms.pl explains.
:- borrow(assoc, [empty_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, list_to_assoc/2, assoc_to_list/2,
                  assoc_to_keys/2, assoc_to_values/2, gen_assoc/3, del_assoc/4, ord_list_to_assoc/2]).
:- borrow(pairs, [pairs_keys_values/3, pairs_keys/2, pairs_values/2]).
