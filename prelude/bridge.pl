/*  The engine's side of the bridge to Rust. It takes the place of Scryer's top level.

    Prolog sends frames on user_error: \1\, a term in canonical form, and an end mark. After \2\
    it reads one character: `a` to send the frame again with its cycles cut, or `k` before a
    message. After \4\, which ends a frame that has been cut, `k` always comes; after \3\,
    nothing. A message is nine digits of length and the term message(Setup, Content), where
    Setup is a list of goals to run first.

    Cycles show as dots in the written term. They cannot be tested for, since in Scryer 0.10
    acyclic_term/1 damages any term that has a list of characters in it.

    Scryer frees memory only on backtracking, so every loop here is driven by failure.
*/

:- module('$toplevel', []).

:- use_module(library(iso_ext), [bb_get/2, bb_put/2, call_cleanup/2, call_with_inference_limit/3]).

%% serve(+Pipe).
%  Solves goals until the process ends. Rust's messages come from the file Pipe, or with none
%  from standard input, where Scryer keeps for good all that it has read. Messages are
%  ASCII, and the file is opened as binary since Scryer reads text four bytes at a time.
serve(Pipe) :-
    current_input(Input),
    current_output(Output),
    bb_put(terminal, Input-Output),
    ( Pipe == none -> Messages = Input ; open(Pipe, read, Messages, [type(binary)]) ),
    bb_put(messages, Messages),
    operators(Standard),
    bb_put(standard_operators, Standard),
    catch(ask(ready, _), _, true).

read_chars(Count, Chars) :-
    bb_get(messages, Messages),
    '$get_n_chars'(Messages, Count, Chars).

%% terminal(-Input, -Output).
%  The standard streams. Scryer moves the aliases user_input and user_output to the current ones.
terminal(Input, Output) :-
    bb_get(terminal, Input-Output).

%% ask(+Frame, -Reply).
%  Until the reply comes, Rust may have further goals solved.
ask(Frame, Reply) :-
    send(Frame),
    repeat,
    catch(receive(Message), Error, Message = unreadable(Error)),
    (   outcome(Message, Outcome)
    ->  send(Outcome),
        fail
    ;   !,
        Reply = Message
    ).

% Structures with identities are shared so much that they are always cut.
send(Frame) :-
    (   \+ is_defined('$structures_have_identities'),
        write_frame(Frame, '\2\'),
        read_chars(1, [k])
    ->  true
    ;   \+ \+ ( cut(Frame, 0, [], Finite, Equations, []), write_frame('$shared'(Finite, Equations), '\4\') ),
        read_chars(1, _)
    ).

write_frame(Frame, End) :-
    flush_output(user_output),
    put_char(user_error, '\1\'),
    write_canonical(user_error, Frame),
    put_char(user_error, End),
    flush_output(user_error).

receive(Content) :-
    read_chars(9, Digits),
    (   Digits == []
    ->  throw(closed)
    ;   number_chars(Length, Digits),
        read_chars(Length, Chars),
        '$read_from_chars'(Chars, Message),
        Message = message(Setup, Content),
        \+ set_up_fails(Setup)
    ).

set_up_fails(Goals) :-
    lists:member(Goal, Goals),
    \+ \+ catch((user:Goal -> true ; true), Error, refuse(Goal, Error)),
    fail.

refuse(Goal, Error0) :-
    (   Goal = assertz(Clause), Error0 = error(Kind, _)
    ->  ( Clause = (Head :- _) -> true ; Head = Clause ),
        functor(Head, Name, Arity),
        Error = error(Kind, Name/Arity)
    ;   Error = Error0
    ),
    write_frame(refused(Error), '\3\').

outcome(unreadable(Error), raised(Error)) :-
    (   Error == closed -> throw(closed) ; true ).
outcome(solve(Packed, Wanted, Limit), Outcome) :-
    unpack(Packed, Goal-Template),
    catch(solve(Goal, Template, Wanted, Limit, Outcome), Error, Outcome = raised(Error)).

solve(Goal, Template, Wanted, Limit, Outcome) :-
    limited(Limit, user:Goal, Status),
    (   Status == inference_limit_exceeded
    ->  Outcome = exceeded
    ;   ( Wanted == first ; Status == ! )
    ->  Outcome = last(Template)
    ;   ask(solution(Template), Reply),
        Reply \== next,
        Outcome = done
    ),
    !.
solve(_, _, _, _, done).

%% limited(+Limit, :Goal, -Status).
%  Status is ! when Goal has no further solution.
limited(none, Goal, Status) :-
    !,
    call_cleanup(Goal, Status = !).
limited(Limit, Goal, Status) :-
    call_with_inference_limit(Goal, Limit, Status).

%% rust(+Goal).
%  Calls a predicate that is written in Rust. What it prints goes to the current output.
rust(Goal) :-
    current_output(Stream),
    (   is_terminal(Stream) -> Output = direct ; Output = returned ),
    ask(call(Goal, Output), Reply),
    (   Reply = answers(Printed, Answers)
    ->  put_codes(Printed, Stream),
        lists:member(Answer, Answers),
        unpack(Answer, Goal)
    ;   Reply = throw(Ball),
        throw(Ball)
    ).

%% is_terminal(+Stream).
%  Stream is standard input or standard output.
is_terminal(Stream) :-
    bb_get(terminal, Input-Output),
    ( Stream == Input ; Stream == Output ; Stream == user_input ; Stream == user ),
    !.

put_codes([], _).
put_codes([Code|Codes], Stream) :-
    put_code(Stream, Code),
    put_codes(Codes, Stream).

%% load_library(+Name).
%  Loads one of Scryer's libraries and imports nothing from it.
load_library(Name) :-
    (   bb_get(Name, loaded)
    ->  true
    ;   ( with_standard_operators(use_module(library(Name), ['$nothing'/0])) -> true ; true ),
        bb_put(Name, loaded)
    ).

%% import_library(+Name).
%  Fails if Scryer has no such library.
import_library(Name) :-
    with_standard_operators(use_module(library(Name))).

%% with_standard_operators(:Goal).
%  A grammar's operators would make Scryer misread its libraries. Fails if Goal raises an error.
with_standard_operators(Goal) :-
    operators(Own),
    bb_get(standard_operators, Standard),
    change_operators(Own, Standard),
    ( catch(Goal, error(_, _), fail) -> Solved = true ; Solved = false ),
    change_operators(Standard, Own),
    Solved == true.

operators(Operators) :-
    findall(op(Priority, Specifier, Name), current_op(Priority, Specifier, Name), Operators).

change_operators(Old, New) :-
    \+ ( only_in(Old, New, op(_, Specifier, Name)), op(0, Specifier, Name), fail ),
    \+ ( only_in(New, Old, op(Priority, Specifier, Name)), op(Priority, Specifier, Name), fail ).

only_in(List, Other, Item) :-
    lists:member(Item, List),
    \+ lists:member(Item, Other).

%% make_dynamic(+Head).
%  Makes calls of a predicate fail, rather than raise an error, while it has no clauses.
make_dynamic(Head) :-
    functor(Head, Name, Arity),
    functor(Blank, Name, Arity),
    ( is_defined(Blank) -> true ; assertz(user:Blank), retract(user:Blank) -> true ).

%% is_defined(+Head).
%  The engine holds every predicate of a program as a dynamic one.
is_defined(Head) :-
    catch(predicate_property(user:Head, dynamic), _, fail),
    !.

%% attribute(@Term, ?Attribute), put_attribute(-Variable, +Attribute), attribute_mark(-Mark),
%% attributed_since(+Mark, -Variables).
%  Attributed variables, as structures.pl needs them. Scryer calls the last two predicates.
attribute(Term, Attribute) :- var(Term), '$get_from_attr_list'(Term, '$toplevel', Attribute).
put_attribute(Variable, Attribute) :- '$put_to_attr_list'(Variable, '$toplevel', Attribute).
attribute_mark(Mark) :- '$get_attr_var_queue_delim'(Mark).
attributed_since(Mark, Variables) :- '$get_attr_var_queue_beyond'(Mark, Variables).

verify_attributes(Variable, Value, Goals) :- user:'$structure_bound'(Variable, Value, Goals).
attribute_goals(_, Goals, Goals).

%% unpack(+Packed, ?Term).
unpack(Packed, Term) :-
    nonvar(Packed),
    Packed = '$shared'(Inner, Equations),
    !,
    equate(Equations),
    Term = Inner.
unpack(Term, Term).

equate([]).
equate([Same = Same|Equations]) :-
    equate(Equations).

%% cut(+Term, +Depth, +Above, -Finite, -Equations0, ?Equations).
%  In Finite, each structure that is met again, and each term that is met inside itself, is a
%  variable with an equation. This binds the identities of structures.
cut(Term, Depth, Above, Finite, Equations0, Equations) :-
    (   \+ compound(Term)
    ->  Finite = Term,
        Equations0 = Equations
    ;   Term = '$fs'(Identity, Body)
    ->  (   var(Identity)
        ->  ( attribute(Identity, body(Held)) -> true ; Held = Body ),
            Identity = met(Finite),
            Equations0 = [Finite = '$fs'(_, Inner)|Equations1],
            cut(Held, 0, [], Inner, Equations1, Equations)
        ;   Identity = met(Finite),
            Equations0 = Equations
        )
    ;   lists:member(above(Ancestor, Name, Met), Above),
        Ancestor == Term
    ->  Finite = Name,
        Met = true,
        Equations0 = Equations
    ;   Term =.. [Functor|Arguments],
        Deeper is Depth + 1,
        % Far down, comparing with the terms at powers of two is enough to find every cycle.
        ( ( Deeper < 16 ; Deeper /\ Depth =:= 0 ) -> Kept = [above(Term, Name, Met)|Above] ; Kept = Above ),
        cut_all(Arguments, Deeper, Kept, Parts, Equations1, Equations),
        Whole =.. [Functor|Parts],
        (   Met == true
        ->  Finite = Name,
            Equations0 = [Name = Whole|Equations1]
        ;   Finite = Whole,
            Equations0 = Equations1
        )
    ).

cut_all([], _, _, [], Equations, Equations).
cut_all([Term|Terms], Depth, Above, [Finite|Finites], Equations0, Equations) :-
    cut(Term, Depth, Above, Finite, Equations0, Equations1),
    cut_all(Terms, Depth, Above, Finites, Equations1, Equations).
