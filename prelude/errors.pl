/*  Checking arguments, and the error terms of ISO Prolog. */

%% must_be(+Type, @Term), is_of_type(+Type, @Term).
must_be(Type, Term) :- '$must_be'(Type, Term, _).
is_of_type(Type, Term) :- \+ '$type_error'(Type, Term, _).

%% must_be(@Term, +Type, +Goal, +Place).
%  The form that SICStus has.
must_be(Term, Type, Goal, _) :- '$must_be'(Type, Term, Goal).

%% type_error(+Type, @Term), domain_error(+Domain, @Term), and so on.
type_error(Type, Term) :- throw(error(type_error(Type, Term), _)).
domain_error(Domain, Term) :- throw(error(domain_error(Domain, Term), _)).
existence_error(Kind, Term) :- throw(error(existence_error(Kind, Term), _)).
permission_error(Action, Kind, Term) :- throw(error(permission_error(Action, Kind, Term), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).

%% assertion(:Goal).
:- meta_predicate assertion(0).
assertion(Goal) :- ( \+ call(Goal) -> throw(error(assertion_failed(Goal), _)) ; true ).

'$must_be'(Type, Term, Context) :- ( '$type_error'(Type, Term, Kind) -> throw(error(Kind, Context)) ; true ).

%% '$type_error'(+Type, @Term, -Kind).
%  Fails if Term is of the type.
'$type_error'(Type, Term, Kind) :-
    (   var(Type) -> throw(error(instantiation_error, must_be/2))
    ;   Type == any -> fail
    ;   Type == var -> nonvar(Term), Kind = uninstantiation_error(Term)
    ;   var(Term) -> Kind = instantiation_error
    ;   Type == ground -> \+ '$ground'(Term), Kind = instantiation_error
    ;   ( Type == list ; Type == proper_list )
    ->  '$list_prefix'(Term, _, Tail),
        Tail \== [],
        ( var(Tail) -> Kind = instantiation_error ; Kind = type_error(list, Term) )
    ;   Type = list(Each)
    ->  once(( '$type_error'(list, Term, Kind) ; '$member'(Item, Term), '$type_error'(Each, Item, Kind) ))
    ;   Type = oneof(Items) -> \+ '$member'(Term, Items), Kind = domain_error(Type, Term)
    ;   '$type_test'(Type, Term, Test) -> \+ call(Test), Kind = type_error(Type, Term)
    ;   throw(error(existence_error(type, Type), must_be/2))
    ).

'$type_test'(nonvar, _, true).
'$type_test'(atom, Term, atom(Term)).
'$type_test'(atomic, Term, atomic(Term)).
'$type_test'(callable, Term, callable(Term)).
'$type_test'(compound, Term, compound(Term)).
'$type_test'(number, Term, number(Term)).
'$type_test'(integer, Term, integer(Term)).
'$type_test'(float, Term, float(Term)).
'$type_test'(nonneg, Term, (integer(Term), Term >= 0)).
'$type_test'(positive_integer, Term, (integer(Term), Term > 0)).
'$type_test'(between(Low, High), Term, (number(Term), Term >= Low, Term =< High)).
'$type_test'(boolean, Term, (Term == true ; Term == false)).
'$type_test'(pair, Term, Term = _-_).
'$type_test'(character, Term, (atom(Term), sub_atom(Term, 0, 1, 0, _))).

%% '$with_iso_error'(:Goal, :Diagnosis).
%  Calls a predicate of Rust's. If that complains, Diagnosis gives the kind of error. The complaint
%  stays as the context, and is what is shown if the error is not caught.
'$with_iso_error'(Goal, Diagnosis) :-
    catch('$engine'(Goal), error(petfsg_error(Message), _), '$rethrow'(Diagnosis, Message)).

'$rethrow'(Diagnosis, Message) :-
    (   Diagnosis == syntax -> throw(error(syntax_error(Message), petfsg_error(Message)))
    ;   call(Diagnosis, Kind) -> throw(error(Kind, petfsg_error(Message)))
    ;   throw(error(petfsg_error(Message), _))
    ).
