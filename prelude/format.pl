/*  Formatted output. */

%% format(+Control), format(+Control, +Arguments), format(+Stream, +Control, +Arguments).
format(Control) :- '$format'(Control, []).
format(Control, Arguments) :- '$format'(Control, Arguments).
format(Stream, Control, Arguments) :-
    (   nonvar(Stream), Stream = atom(Atom)
    ->  '$format_codes'(Control, Arguments, Codes),
        builtins:atom_codes(Atom, Codes)
    ;   '$with_output'(Stream, '$format'(Control, Arguments))
    ).
