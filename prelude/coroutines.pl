/*  Goals that are put off.

    Scryer's dif/2 and when/2 miss variables in packed lists (see terms.pl), so these are our own.
    A variable has the attribute waiting(Suspensions). A suspension is Done-Goal: the first of its
    variables to be bound binds Done and calls Goal, which may wait again.
*/

:- meta_predicate freeze(?, 0), when(+, 0).

%% freeze(?Variable, :Goal).
freeze(Variable, Goal) :- '$toplevel':load_library(freeze), freeze:freeze(Variable, user:'$meta'(Goal)).

%% dif(?Term1, ?Term2).
dif(Term1, Term2) :- '$dif'(Term1, Term2).

'$dif'(Term1, Term2) :-
    Term1 \== Term2,
    (   '$may_unify'(Term1, Term2)
    ->  '$variables'(Term1-Term2, Variables),
        '$suspend'(Variables, '$dif'(Term1, Term2))
    ;   true
    ).

% Copies are unified, so that nothing is woken.
'$may_unify'(Term1, Term2) :- \+ \+ '$copy_term_without_attr_vars'(Term1-Term2, Same-Same).

%% when(+Condition, :Goal).
when(Condition, Goal) :- '$must_be_condition'(Condition), '$when'(Condition, Goal).

'$when'(Condition, Goal) :-
    (   '$condition_holds'(Condition)
    ->  call(Goal)
    ;   '$variables'(Condition, Variables),
        '$suspend'(Variables, '$when'(Condition, Goal))
    ).

'$must_be_condition'(Condition) :-
    (   var(Condition) -> throw(error(instantiation_error, when/2))
    ;   ( Condition = (A, B) ; Condition = (A ; B) ) -> '$must_be_condition'(A), '$must_be_condition'(B)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) ) -> true
    ;   throw(error(domain_error(when_condition, Condition), when/2))
    ).

'$condition_holds'(nonvar(Term)) :- nonvar(Term).
'$condition_holds'(ground(Term)) :- '$ground'(Term).
'$condition_holds'(?=(Term1, Term2)) :- ( Term1 == Term2 -> true ; \+ '$may_unify'(Term1, Term2) ).
'$condition_holds'((A, B)) :- '$condition_holds'(A), '$condition_holds'(B).
'$condition_holds'((A ; B)) :- ( '$condition_holds'(A) ; '$condition_holds'(B) ).

%% '$suspend'(+Variables, +Goal).
'$suspend'(Variables, Goal) :-
    '$define_waking',
    '$add_suspension'(Variables, _Done-Goal).

'$add_suspension'([], _).
'$add_suspension'([Variable|Variables], Suspension) :-
    '$suspensions'(Variable, Earlier),
    '$append'(Earlier, [Suspension], All),
    ( '$del_from_attr_list'(Variable, '$waiting', waiting(_)) -> true ; true ),
    '$put_to_attr_list'(Variable, '$waiting', waiting(All)),
    '$add_suspension'(Variables, Suspension).

%% '$suspensions'(@Variable, -Suspensions).
%  Those that have not been woken, oldest first.
'$suspensions'(Variable, Suspensions) :-
    ( '$get_from_attr_list'(Variable, '$waiting', waiting(All)) -> '$still_waiting'(All, Suspensions) ; Suspensions = [] ).

'$still_waiting'([], []).
'$still_waiting'([Done-Goal|All], Waiting0) :-
    ( var(Done) -> Waiting0 = [Done-Goal|Waiting] ; Waiting0 = Waiting ),
    '$still_waiting'(All, Waiting).

'$wake'([]).
'$wake'([Done-Goal|Suspensions]) :-
    ( var(Done) -> Done = true, '$engine'(Goal) ; true ),
    '$wake'(Suspensions).

% Each goal is listed once, however many variables it waits for.
'$waiting_goals'([], Goals, Goals).
'$waiting_goals'([true-Own|Suspensions], [user:Goal|Goals0], Goals) :-
    ( Own = '$dif'(A, B) -> Goal = dif(A, B) ; Own = '$when'(A, B), Goal = when(A, B) ),
    '$waiting_goals'(Suspensions, Goals0, Goals).

% Scryer looks for these predicates in the module of the attribute. get_atts/2 would give it more to list.
'$define_waking' :-
    (   '$fetch_global_var'('$waking', _)
    ->  true
    ;   '$engine'(assertz('$waiting':(verify_attributes(Variable, _, [user:'$wake'(Found)]) :-
            user:'$suspensions'(Variable, Found)))),
        '$engine'(assertz('$waiting':(attribute_goals(Variable, Goals0, Goals) :-
            user:'$suspensions'(Variable, Found), user:'$waiting_goals'(Found, Goals0, Goals)))),
        '$engine'(assertz('$waiting':get_atts(_, []))),
        '$store_global_var'('$waking', defined)
    ).
