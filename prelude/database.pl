/*  The clauses of the program.

    Rust says where the engine keeps those of a predicate: under its own name, or, once it has been
    guarded, in a table (tables.pl). src/prolog/changes.rs says why.
*/

:- meta_predicate assert(:), asserta(:), assertz(:), retract(:), retractall(:), abolish(:), abolish(:, +),
                  clause(:, ?), current_predicate(:), current_predicate(?, :), predicate_property(:, ?), listing(:).
:- meta_predicate dynamic(:), multifile(:), consult(:), reconsult(:), compile(:), load_files(:), load_files(:, +),
                  ensure_loaded(:), use_module(:), use_module(:, +), initialization(0).
:- dynamic '$known_target'/4.

%% assert(:Clause), asserta(:Clause), assertz(:Clause).
assert(Clause) :- '$assert'(Clause, append).
assertz(Clause) :- '$assert'(Clause, append).
asserta(Clause) :- '$assert'(Clause, prepend).

'$assert'(Clause, Access) :-
    '$closed'(Clause, Closed),
    '$clause_parts'(Closed, Home, Head, Module, Body),
    (   Body == true -> Resolved = true
    ;   '$body'(Body, Module, Found) -> Resolved = Found
    ;   throw(error(type_error(callable, Body), assert/1))
    ),
    '$target'(Head, Home, Access, Target),
    (   Target = plain(Plain)
    ->  '$engine'(assertz((Plain :- Resolved)))
    ;   \+ \+ ( Target = table(_, Resolved, _, _), '$add_row'(Target, Access) )
    ).

%% '$clause_parts'(@Clause, -Home, -Head, -Module, -Body).
%  Home is the module of the head, and Module that of the body.
'$clause_parts'(Clause, Home, Head, Module, Body) :-
    '$strip'(Clause, user, Module, Bare),
    (   nonvar(Bare), Bare = (Qualified :- Body)
    ->  '$strip'(Qualified, Module, Home, Head)
    ;   Home = Module, Head = Bare, Body = true
    ).

%% '$target'(@Head, +Module, +Access, -Target).
%  Fails if there is no such predicate, and Access does not make one.
'$target'(Head, Module, Access, Target) :-
    (   var(Head)
    ->  throw(error(instantiation_error, _))
    ;   '$known_target'(Head, Module, Access, Known)
    ->  Target = Known
    ;   \+ callable(Head)
    ->  throw(error(type_error(callable, Head), _))
    ;   functor(Head, Name, Arity),
        '$find_target'(Module, Name, Arity, Access, General-Found),
        ( Found == system -> '$refuse_access'(Access, Name/Arity) ; Found \== none ),
        '$engine'(assertz('$known_target'(General, Module, Access, Found))),
        General = Head,
        Target = Found
    ).

'$refuse_access'(Access, Indicator) :-
    (   Access == read
    ->  throw(error(permission_error(access, private_procedure, Indicator), _))
    ;   throw(error(permission_error(modify, static_procedure, Indicator), _))
    ).

%% retract(:Clause), retractall(:Head).
retract(Clause) :-
    '$clause_parts'(Clause, Home, Head, _, Body),
    '$target'(Head, Home, remove, Table),
    Table = table(_, Resolved, _, _),
    ( Body == true -> Resolved = true ; true ),
    '$row'(Table),
    '$written'(Resolved, Home, Written),
    Body = Written,
    '$remove_row'(Table).
retractall(Qualified) :-
    '$strip'(Qualified, user, Module, Head),
    (   '$is_most_general'(Head)
    ->  '$target'(Head, Module, append, Target),
        ( Target = plain(Plain) -> '$empty'(Plain) ; '$empty_table'(Target) )
    ;   '$target'(Head, Module, prepend, Table),
        \+ ( '$row'(Table), '$remove_row'(Table), fail )
    ).

'$is_most_general'(Head) :-
    callable(Head),
    \+ \+ ( Head =.. [_|Arguments], '$bind_apart'(Arguments) ).

'$bind_apart'([]).
'$bind_apart'([Argument|Arguments]) :- var(Argument), Argument = bound, '$bind_apart'(Arguments).

% Abolishing disturbs no call that is under way, so a predicate that is only emptied and filled needs no guard.
'$empty'(Stored) :-
    functor(Stored, Name, Arity),
    '$engine'(abolish(Name/Arity)),
    '$toplevel':make_dynamic(Stored).

%% clause(:Head, ?Body).
%  Body is as it was written.
clause(Qualified, Body) :-
    '$strip'(Qualified, user, Module, Head),
    (   nonvar(Head), nonvar(Body), \+ callable(Body)
    ->  throw(error(type_error(callable, Body), clause/2))
    ;   '$target'(Head, Module, read, Target)
    ),
    (   Target = plain(Plain)
    ->  findall(Plain-Resolved, '$engine'(clause(Plain, Resolved)), Clauses),
        '$member'(Plain-Resolved, Clauses)
    ;   Target = table(_, Resolved, _, _),
        '$row'(Target)
    ),
    '$written'(Resolved, Module, Written),
    Body = Written.

%% '$clauses_of'(:Head, +Most, -Clauses).
%  Fails if there are more than Most.
'$clauses_of'(Qualified, Most, Clauses) :-
    '$strip'(Qualified, user, Module, Head),
    findall((Head :- Body), clause(Module:Head, Body), Clauses),
    '$is_within'(Clauses, Most).

'$is_within'([], _).
'$is_within'([_|Items], Most) :- Most > 0, Fewer is Most - 1, '$is_within'(Items, Fewer).

%% abolish(:Indicator), abolish(:Name, +Arity).
%  Indicator is Name/Arity, or a name for all arities.
abolish(Qualified) :-
    '$indicator'(Qualified, user, Module, Indicator),
    (   atom(Indicator)
    ->  \+ ( '$module_predicate'(Module, Indicator, Arity), '$abolish'(Module, Indicator, Arity), fail )
    ;   '$indicator_error'(Indicator, Error)
    ->  throw(error(Error, abolish/1))
    ;   Indicator = Name/Arity,
        ( '$abolish'(Module, Name, Arity) -> true ; '$refuse_access'(remove, Indicator) )
    ).
abolish(Name, Arity) :- abolish(Name/Arity).

% Module:Name/Arity reads either way, by the operators in force.
'$indicator'(Qualified, Module0, Module, Indicator) :-
    '$strip'(Qualified, Module0, Module1, Bare),
    (   nonvar(Bare), Bare = Left/Arity
    ->  '$strip'(Left, Module1, Module, Name),
        Indicator = Name/Arity
    ;   nonvar(Bare), Bare = Other:Inner, var(Other)
    ->  Module = Other,
        Indicator = Inner
    ;   Module = Module1,
        Indicator = Bare
    ).

'$indicator_error'(Indicator, Error) :-
    (   var(Indicator) -> Error = instantiation_error
    ;   Indicator = Name/Arity
    ->  (   ( var(Name) ; var(Arity) ) -> Error = instantiation_error
        ;   \+ atom(Name) -> Error = type_error(atom, Name)
        ;   \+ integer(Arity) -> Error = type_error(integer, Arity)
        ;   Arity < 0 -> Error = domain_error(not_less_than_zero, Arity)
        ;   builtins:current_prolog_flag(max_arity, Most), Arity > Most -> Error = representation_error(max_arity)
        )
    ;   Error = type_error(predicate_indicator, Indicator)
    ).

%% current_predicate(:Indicator), current_predicate(?Name, :Head).
current_predicate(Qualified) :-
    '$indicator'(Qualified, user, Module, Indicator),
    (   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity), Arity >= 0 )
    ->  '$predicate_in'(Module, Name, Arity)
    ;   throw(error(type_error(predicate_indicator, Indicator), current_predicate/1))
    ).
current_predicate(Name, Qualified) :-
    '$indicator'(Qualified, user, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    '$predicate_in'(Module, Name, Arity),
    functor(Head, Name, Arity).

'$predicate_in'(Module, Name, Arity) :-
    ( Module == user -> '$current_predicate'(Name, Arity) ; '$module_predicate'(Module, Name, Arity) ).

% The store has its own.
'$current_predicate'(Name, Arity) :- '$module_predicate'(user, Name, Arity).

%% predicate_property(:Head, ?Property).
predicate_property(Qualified, Property) :-
    '$indicator'(Qualified, user, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    ( atom(Module), nonvar(Head) -> true ; '$module_predicate'(Module, Name, Arity), functor(Head, Name, Arity) ),
    '$property'(Module, Name, Arity, Property).

%% listing(:NameOrIndicator).
listing(Qualified) :-
    '$indicator'(Qualified, user, Module, Wanted),
    ( Wanted = Name/Arity -> true ; Name = Wanted ),
    '$module_predicate'(Module, Name, Arity),
    ( '$property'(Module, Name, Arity, imported_from(Other)) -> Home = Other ; Home = Module ),
    functor(Head, Name, Arity),
    clause(Home:Head, Body),
    ( Body == true -> '$portray_clause'(Head) ; '$portray_clause'((Head :- Body)) ),
    fail.
listing(_).
