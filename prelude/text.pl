/*  Atoms, numbers and their characters. As in SICStus 3, a number may stand where an atom is expected. */

%% name(?Atomic, ?Codes).
name(Atomic, Codes) :-
    (   atom(Atomic), var(Codes)
    ->  '$atom_codes'(Atomic, Codes)
    ;   number(Atomic)
    ->  number_codes(Atomic, Codes0),
        Codes = Codes0
    ;   nonvar(Atomic)
    ->  '$engine'(atom_codes(Atomic, Codes))
    ;   '$may_be_number'(Codes),
        catch(number_codes(Number, Codes), error(syntax_error(_), _), fail)
    ->  Atomic = Number
    ;   '$engine'(atom_codes(Atomic, Codes))
    ).

'$may_be_number'([First|Codes]) :-
    integer(First),
    ( First == 0'- -> Codes = [Digit|_] ; Digit = First ),
    Digit >= 0'0,
    Digit =< 0'9.

'$atom_of'(Term, Atom) :-
    (   number(Term)
    ->  number_codes(Term, Codes),
        '$engine'(atom_codes(Atom, Codes))
    ;   Atom = Term
    ).

%% atom_codes(?Atom, ?Codes), atom_length(+Atom, ?Length), atom_concat(?Start, ?End, ?Whole).
atom_codes(Term, Codes) :-
    (   atom(Term), var(Codes)
    ->  '$atom_codes'(Term, Codes)
    ;   '$atom_of'(Term, Atom),
        '$engine'(atom_codes(Atom, Codes))
    ).
atom_length(Term, Length) :- '$atom_of'(Term, Atom), '$engine'(atom_length(Atom, Length)).
atom_concat(Start0, End0, Whole) :-
    '$atom_of'(Start0, Start),
    '$atom_of'(End0, End),
    '$engine'(atom_concat(Start, End, Whole)).

%% atom_chars(?Atom, ?Chars).
%  Codes are taken for characters, which is what SICStus 3 had here.
atom_chars(Term, Chars) :-
    '$atom_of'(Term, Atom),
    (   nonvar(Chars), Chars = [First|_], integer(First)
    ->  '$engine'(atom_codes(Atom, Chars))
    ;   var(Atom), '$is_list'(Chars), '$member'(Char, Chars), var(Char)
    ->  throw(error(instantiation_error, atom_chars/2))
    ;   '$engine'(atom_chars(Atom, Chars))
    ).

%% number_chars(?Number, ?Chars).
number_chars(Number, Chars) :-
    (   nonvar(Chars), Chars = [First|_], integer(First)
    ->  number_codes(Number, Chars)
    ;   '$engine'(number_chars(Number, Chars))
    ).

%% atom_number(?Atom, ?Number).
atom_number(Atom, Number) :-
    (   var(Atom)
    ->  '$atom_of'(Number, Atom)
    ;   '$engine'(atom_codes(Atom, Codes)),
        '$may_be_number'(Codes),
        catch(number_codes(Number, Codes), error(syntax_error(_), _), fail)
    ).

%% atomic_list_concat(+Parts, ?Atom), atomic_list_concat(?Parts, +Separator, ?Atom).
atomic_list_concat(Parts, Atom) :- '$join'(Parts, '', Atom).
atomic_list_concat(Parts, Separator, Atom) :-
    ( ground(Parts) -> '$join'(Parts, Separator, Atom) ; '$split'(Atom, Separator, Parts) ).

'$join'([], _, '').
'$join'([Part|Parts], Separator, Atom) :-
    '$atom_of'(Part, Start),
    (   Parts == []
    ->  Atom = Start
    ;   '$join'(Parts, Separator, Rest),
        '$engine'(atom_concat(Separator, Rest, End)),
        '$engine'(atom_concat(Start, End, Atom))
    ).

'$split'(Atom, Separator, [Part|Parts]) :-
    (   Separator \== '', sub_atom(Atom, Before, _, After, Separator)
    ->  sub_atom(Atom, 0, Before, _, Part),
        sub_atom(Atom, _, After, 0, Rest),
        '$split'(Rest, Separator, Parts)
    ;   Part = Atom,
        Parts = []
    ).

%% concat_atom(+Parts, ?Atom), concat_atom(?Parts, +Separator, ?Atom).
concat_atom(Parts, Atom) :- '$join'(Parts, '', Atom).
concat_atom(Parts, Separator, Atom) :-
    ( '$ground'(Parts) -> '$join'(Parts, Separator, Atom) ; '$split'(Atom, Separator, Parts) ).

%% upcase_atom(+Atomic, ?Upper), downcase_atom(+Atomic, ?Lower).
upcase_atom(Atomic, Upper) :- '$must_be'(atomic, Atomic, upcase_atom/2), '$cases'(Atomic, _-Upper).
downcase_atom(Atomic, Lower) :- '$must_be'(atomic, Atomic, downcase_atom/2), '$cases'(Atomic, Lower-_).

%% atom_to_term(+Atom, ?Term, ?Bindings).
atom_to_term(Atomic, Term, Bindings) :-
    '$atom_of'(Atomic, Atom),
    '$engine'(atom_codes(Atom, Codes)),
    '$parsed'(Codes, at_end, Term-Bindings).

%% term_to_atom(?Term, ?Atom).
term_to_atom(Term, Atom) :-
    (   var(Atom)
    ->  '$format_codes'('~q', [Term], Codes),
        '$engine'(atom_codes(Atom, Codes))
    ;   '$engine'(atom_codes(Atom, Codes)),
        '$parsed'(Codes, at_end, Term-_)
    ).

%% format_to_chars(+Control, +Arguments, -Codes), write_to_chars(+Term, -Codes),
%% atom_to_chars(+Atom, -Codes), read_from_chars(+Codes, -Term).
format_to_chars(Control, Arguments, Codes) :- '$format_codes'(Control, Arguments, Codes).
write_to_chars(Term, Codes) :- '$format_codes'('~w', [Term], Codes).
atom_to_chars(Atom, Codes) :- '$format_codes'('~w', [Atom], Codes).
read_from_chars(Codes, Term) :- '$parsed'(Codes, at_end, Term-_).
