/*  GULP's predicates, apart from those that need its translator. */

%% g_fs(@Term), g_not_fs(@Term).
%  Term is, or is not, a feature structure in GULP's notation.
g_fs(Term) :- compound(Term), functor(Term, Name, 2), '$member'(Name, [:, ~, .., ::]), !.
g_not_fs(Term) :- \+ g_fs(Term).

%% g_vl(@Term).
%  Term is a value list.
g_vl(Term) :- nonvar(Term), Term = g_(_, _).

%% g_printlength(+Atom, ?Length).
g_printlength(Atom, Length) :- atom_length(Atom, Length).

%% copy(?Term, ?Copy).
copy(Term, Copy) :- copy_term(Term, Copy).

%% call_if_possible(:Goal).
%  Fails if there is no such predicate.
call_if_possible(Goal) :-
    functor(Goal, Name, Arity),
    catch(Goal, error(existence_error(procedure, Name/Arity), _), fail).

%% g_herald(?Version).
g_herald('GULP 2.0 in petfsg').

%% g_ed_command(?Command).
%  A program's own clause, consulted or asserted, takes the place of this one.
g_ed_command(Command) :- ( environ('EDITOR', Editor), Editor \== '' -> Command = Editor ; Command = vi ).
