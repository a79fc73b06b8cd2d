/*  Streams, and output. */

%% write(@Term), write(+Stream, @Term), and likewise writeq, write_canonical and write_term.
%  Scryer 0.10 takes a subterm that a list has twice for a cycle, unless the term is built anew.
write(Term) :- ( compound(Term) -> '$printable'(Term, Plain), '$engine'(write(Plain)) ; '$engine'(write(Term)) ).
write(Stream, Term) :- '$output_stream'(Stream, Output), '$printable'(Term, Plain), '$engine'(write(Output, Plain)).
writeq(Term) :- '$printable'(Term, Plain), '$engine'(writeq(Plain)).
writeq(Stream, Term) :- '$output_stream'(Stream, Output), '$printable'(Term, Plain), '$engine'(writeq(Output, Plain)).
write_canonical(Term) :- '$printable'(Term, Plain), '$engine'(write_canonical(Plain)).
write_canonical(Stream, Term) :-
    '$output_stream'(Stream, Output),
    '$printable'(Term, Plain),
    '$engine'(write_canonical(Output, Plain)).
write_term(Term, Options) :- '$printable'(Term, Plain), '$engine'(write_term(Plain, Options)).
write_term(Stream, Term, Options) :-
    '$output_stream'(Stream, Output),
    '$printable'(Term, Plain),
    '$engine'(write_term(Output, Plain, Options)).

'$printable'(Term, Plain) :- '$closed'(Term, Closed), '$unpacked'(Closed, Plain).

%% nl(+Stream), put_char(+Stream, +Char), put_code(+Stream, +Code), flush_output(+Stream), close(+Stream).
nl(Stream) :- '$output_stream'(Stream, Output), '$engine'(nl(Output)).
put_char(Stream, Char) :- '$output_stream'(Stream, Output), '$engine'(put_char(Output, Char)).
put_code(Stream, Code) :- '$output_stream'(Stream, Output), '$engine'(put_code(Output, Code)).
flush_output(Stream) :- '$output_stream'(Stream, Output), '$engine'(flush_output(Output)).
close(Stream) :- ( '$is_standard'(Stream) -> true ; '$leave'(Stream), '$engine'(close(Stream)) ).
close(Stream, Options) :-
    '$must_be_options'(Options, [force(true), force(false)], close_option, close/2),
    close(Stream).

'$is_standard'(Stream) :- ( Stream == user_output ; Stream == user_error ; '$toplevel':is_terminal(Stream) ), !.

% Scryer would fall back on the aliases user_input and user_output, which it has moved to this stream.
'$leave'(Stream) :-
    current_input(Input),
    ( '$is_same_stream'(Stream, Input) -> set_input(user) ; true ),
    current_output(Output),
    ( '$is_same_stream'(Stream, Output) -> set_output(user) ; true ).

'$is_same_stream'(Name, Stream) :- ( Name == Stream -> true ; atom(Name), stream_property(Stream, alias(Name)) ).

%% print(+Term), print(+Stream, +Term).
%  portray/1 is offered the term, and if it declines, its arguments and the items of its lists.
print(Term) :-
    (   var(Term) -> write(Term)
    ;   catch(portray(Term), error(existence_error(procedure, portray/1), _), write(Term)) -> true
    ;   compound(Term), '$acyclic'(Term)
    ->  '$output_codes'('$portray_parts'(Term, Shown, Holes, []), Codes),
        '$fill_holes'(Holes, Codes),
        write(Shown)
    ;   write(Term)
    ).
print(Stream, Term) :- '$with_output'(Stream, print(Term)).

% Shown has a hole for each subterm that was portrayed. The text for each hole ends with the code 1.
'$portray_parts'(Term, Shown, Holes0, Holes) :-
    (   nonvar(Term), Term = [First|Rest]
    ->  Shown = [Item|Items],
        '$portray_part'(First, Item, Holes0, Holes1),
        '$portray_parts'(Rest, Items, Holes1, Holes)
    ;   compound(Term), Term \= '$fs'(_, _), Term \= '$VAR'(_)
    ->  Term =.. [Name|Arguments],
        '$portray_parts'(Arguments, Parts, Holes0, Holes),
        Shown =.. [Name|Parts]
    ;   Shown = Term,
        Holes0 = Holes
    ).

'$portray_part'(Term, Shown, Holes0, Holes) :-
    (   nonvar(Term), \+ \+ portray(Term)
    ->  put_code(1),
        Holes0 = [Shown|Holes]
    ;   '$portray_parts'(Term, Shown, Holes0, Holes)
    ).

'$fill_holes'([], _).
'$fill_holes'([Hole|Holes], Codes) :-
    '$append'(Text, [1|Rest], Codes),
    !,
    '$engine'(atom_codes(Hole, Text)),
    '$fill_holes'(Holes, Rest).

%% with_output_to(+Sink, :Goal).
%  Sink is atom(Atom), codes(Codes), codes(Codes, Tail) or chars(Chars). Goal is called once.
:- meta_predicate with_output_to(?, 0).
with_output_to(Sink, Goal) :-
    '$must_be'(oneof([atom(_), codes(_), codes(_, _), chars(_)]), Sink, with_output_to/2),
    '$output_codes'(Goal, Codes),
    '$engine'(atom_codes(Atom, Codes)),
    (   Sink = atom(Wanted) -> Wanted = Atom
    ;   Sink = codes(Wanted) -> Wanted = Codes
    ;   Sink = codes(Wanted, Tail) -> '$append'(Codes, Tail, Wanted)
    ;   Sink = chars(Wanted), '$engine'(atom_chars(Atom, Wanted))
    ).

% Scryer has no streams in memory. A confined program cannot have a file either, so there Rust
% collects what goes to standard output.
'$output_codes'(Goal, Codes) :-
    '$is_confined',
    !,
    '$with_output'(user_output, '$captured_codes'(Goal, Printed)),
    Codes = Printed.
'$output_codes'(Goal, Codes) :-
    '$scratch_file'(Path),
    '$engine'(open(Path, write, Stream)),
    ( catch('$with_output'(Stream, Goal), Ball, true) -> Solved = true ; Solved = false ),
    '$engine'(close(Stream)),
    '$take_scratch_file'(Path, Codes),
    ( nonvar(Ball) -> throw(Ball) ; Solved == true ).

'$captured_codes'(Goal, Codes) :-
    '$begin_capture',
    ( catch(Goal, Ball, true) -> Solved = true ; Solved = false ),
    '$toplevel':terminal(_, Screen),
    '$engine'(set_output(Screen)),
    '$end_capture'(Codes),
    ( nonvar(Ball) -> throw(Ball) ; Solved == true ).

'$with_output'(Stream, Goal) :-
    current_output(Old),
    '$output_stream'(Stream, Output),
    iso_ext:setup_call_cleanup(builtins:set_output(Output), user:once('$meta'(Goal)), builtins:set_output(Old)).

%% writeln(+Term), display(+Term), portray_clause(+Clause), portray_clause(+Stream, +Clause).
%  In GULP, writeln/1 gives each item of a list its own line.
writeln(Term) :-
    (   nonvar(Term), Term = [_|_], '$toplevel':is_defined('$gulp_is_active')
    ->  \+ ( '$member'(Item, Term), write(Item), nl, fail )
    ;   write(Term), nl
    ).
writeln(Stream, Term) :- write(Stream, Term), nl(Stream).
display(Term) :- write_term(user_output, Term, [ignore_ops(true)]).
portray_clause(Clause) :- '$portray_clause'(Clause).
portray_clause(Stream, Clause) :- '$with_output'(Stream, '$portray_clause'(Clause)).

%% print_message(+Kind, +Message).
print_message(Kind, Message) :-
    ( Kind == silent -> true ; '$with_output'(user_error, '$format'('~w: ~q~n', [Kind, Message])) ).

%% '$output_stream'(@Stream, -Output).
%  Scryer does not know the name user, and moves the alias user_output to the current output.
'$output_stream'(Stream, Output) :-
    (   Stream == user_error
    ->  Output = Stream
    ;   '$toplevel':terminal(Keyboard, Screen),
        (   ( Stream == user ; Stream == user_output ) -> Output = Screen
        ;   Stream == Keyboard -> throw(error(permission_error(output, stream, Stream), _))
        ;   Output = Stream
        )
    ).

%% set_input(+Stream), set_output(+Stream).
set_input(Stream) :-
    '$source'(Stream, Source),
    ( Source == user -> '$toplevel':terminal(Input, _) ; Input = Source ),
    '$engine'(set_input(Input)).
set_output(Stream) :- '$output_stream'(Stream, Output), '$engine'(set_output(Output)).

%% put_byte(+Byte), put_byte(+Stream, +Byte).
put_byte(Byte) :- current_output(Stream), put_byte(Stream, Byte).
put_byte(Stream, Byte) :-
    (   var(Byte) -> throw(error(instantiation_error, put_byte/2))
    ;   integer(Byte), Byte >= 0, Byte =< 255 -> true
    ;   throw(error(type_error(byte, Byte), put_byte/2))
    ),
    '$output_stream'(Stream, Output),
    '$engine'(put_byte(Output, Byte)).

%% tab(+Count), tab(+Stream, +Count), put(+Code), put(+Stream, +Code).
tab(Count) :- current_output(Stream), '$tab'(Stream, Count).
tab(Stream, Count) :- '$tab'(Stream, Count).
put(Code) :- Value is Code, put_code(Value).
put(Stream, Code) :- Value is Code, put_code(Stream, Value).

'$tab'(Stream, Count) :-
    Blanks is Count,
    \+ ( '$between'(1, Blanks, _), put_char(Stream, ' '), fail ).

ttynl :- nl(user_output).
ttyflush :- flush_output(user_output).

%% open(+File, +Mode, -Stream), open(+File, +Mode, -Stream, +Options).
open(File, Mode, Stream) :- '$open'(File, Mode, Stream, []).
open(File, Mode, Stream, Options) :- '$open'(File, Mode, Stream, Options).

'$open'(File, Mode, Stream, Options) :-
    '$must_be'(nonvar, File, open/4),
    '$must_be'(list(nonvar), Options, open/4),
    '$with_iso_error'(absolute_file_name(File, Path), =(domain_error(source_sink, File))),
    findall(Option, ( '$member'(Option, Options), Option \= encoding(_) ), Known),
    builtins:open(Path, Mode, Stream, Known).

%% '$must_be_options'(@Options, +Known, +Domain, +Context).
'$must_be_options'(Options, Known, Domain, Context) :-
    '$must_be'(list(nonvar), Options, Context),
    (   '$member'(Option, Options), \+ '$member'(Option, Known)
    ->  throw(error(domain_error(Domain, Option), Context))
    ;   true
    ).

%% see(+File), seeing(-Stream), seen, tell(+File), telling(-Stream), told.
%  A file that is still open from an earlier see/1 or tell/1 goes on where it was left.
see(File) :- ( catch(set_input(File), _, fail) -> true ; '$named_stream'(File, read, Stream), set_input(Stream) ).
seeing(Stream) :- current_input(Stream).
seen :- current_input(Stream), close(Stream).
tell(File) :- ( catch(set_output(File), _, fail) -> true ; '$named_stream'(File, write, Stream), set_output(Stream) ).
telling(Stream) :- current_output(Stream).
told :- current_output(Stream), set_output(user), close(Stream).

'$named_stream'(File, Mode, Stream) :-
    ( '$fetch_global_var'('$named_streams', Earlier) -> true ; Earlier = [] ),
    findall(Named, ( '$member'(Named, Earlier), Named = named(_, _, Old), '$is_open'(Old) ), Open),
    (   nonvar(File), '$member'(named(File, Mode, Found), Open)
    ->  Stream = Found
    ;   '$open'(File, Mode, Stream, []),
        '$store_global_var'('$named_streams', [named(File, Mode, Stream)|Open])
    ).

'$is_open'(Stream) :- stream_property(Open, mode(_)), Open == Stream, !.

:- dynamic file_search_path/2, library_directory/1.
