/*  Input and output. Terms are read by our own reader, and the terminal is read by Rust,
    since the engine's user_input is the bridge.
*/

%% write(@Term), write(+Stream, @Term), and likewise writeq, write_canonical and write_term.
%  Scryer 0.10 takes a subterm that a list has twice for a cycle, unless the term is built anew.
write(Term) :- '$unpacked'(Term, Plain), builtins:write(Plain).
write(Stream, Term) :- '$unpacked'(Term, Plain), builtins:write(Stream, Plain).
writeq(Term) :- '$unpacked'(Term, Plain), builtins:writeq(Plain).
writeq(Stream, Term) :- '$unpacked'(Term, Plain), builtins:writeq(Stream, Plain).
write_canonical(Term) :- '$unpacked'(Term, Plain), builtins:write_canonical(Plain).
write_canonical(Stream, Term) :- '$unpacked'(Term, Plain), builtins:write_canonical(Stream, Plain).
write_term(Term, Options) :- '$unpacked'(Term, Plain), builtins:write_term(Plain, Options).
write_term(Stream, Term, Options) :- '$unpacked'(Term, Plain), builtins:write_term(Stream, Plain, Options).

%% print(+Term), print(+Stream, +Term).
print(Term) :-
    ( nonvar(Term), catch(portray(Term), error(existence_error(procedure, portray/1), _), fail) -> true ; write(Term) ).
print(Stream, Term) :- '$with_output'(Stream, print(Term)).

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
display(Term) :- write_term(user_output, Term, [ignore_ops(true)]).
portray_clause(Clause) :- '$portray_clause'(Clause).
portray_clause(Stream, Clause) :- '$with_output'(Stream, '$portray_clause'(Clause)).

%% print_message(+Kind, +Message).
print_message(Kind, Message) :-
    ( Kind == silent -> true ; '$with_output'(user_error, '$format'('~w: ~q~n', [Kind, Message])) ).

'$output_stream'(Stream, Output) :-
    ( ( Stream == user ; Stream == user_output ) -> '$toplevel':terminal(_, Output) ; Output = Stream ).

%% set_input(+Stream), set_output(+Stream).
set_input(Stream) :-
    ( ( Stream == user ; Stream == user_input ) -> '$toplevel':terminal(Input, _) ; Input = Stream ),
    builtins:set_input(Input).
set_output(Stream) :- '$output_stream'(Stream, Output), builtins:set_output(Output).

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
    absolute_file_name(File, Path),
    findall(Option, ( '$member'(Option, Options), Option \= encoding(_) ), Known),
    builtins:open(Path, Mode, Stream, Known).

%% see(+File), seeing(-Stream), seen, tell(+File), telling(-Stream), told.
see(File) :-
    (   catch(set_input(File), _, fail) -> true
    ;   '$open'(File, read, Stream, []), set_input(Stream)
    ).
seeing(Stream) :- current_input(Stream).
seen :- current_input(Stream), set_input(user_input), ( '$toplevel':is_terminal(Stream) -> true ; close(Stream) ).
tell(File) :-
    (   catch(set_output(File), _, fail) -> true
    ;   '$open'(File, write, Stream, []), set_output(Stream)
    ).
telling(Stream) :- current_output(Stream).
told :- current_output(Stream), set_output(user_output), ( '$toplevel':is_terminal(Stream) -> true ; close(Stream) ).

%% get_code(?Code), get_code(+Stream, ?Code), and likewise get0, get, get_char, peek_code and peek_char.
get_code(Code) :- current_input(Stream), '$next_code'(get, Stream, Code).
get_code(Stream, Code) :- '$next_code'(get, Stream, Code).
get0(Code) :- current_input(Stream), '$next_code'(get, Stream, Code).
get0(Stream, Code) :- '$next_code'(get, Stream, Code).
get(Code) :- current_input(Stream), '$next_visible'(Stream, Code).
get(Stream, Code) :- '$next_visible'(Stream, Code).
peek_code(Code) :- current_input(Stream), '$next_code'(peek, Stream, Code).
peek_code(Stream, Code) :- '$next_code'(peek, Stream, Code).
get_char(Char) :- current_input(Stream), '$next_char'(get, Stream, Char).
get_char(Stream, Char) :- '$next_char'(get, Stream, Char).
peek_char(Char) :- current_input(Stream), '$next_char'(peek, Stream, Char).
peek_char(Stream, Char) :- '$next_char'(peek, Stream, Char).

'$next_code'(Action, Stream, Code) :-
    (   '$toplevel':is_terminal(Stream) -> '$terminal_code'(Action, Found)
    ;   Action == get -> builtins:get_code(Stream, Found)
    ;   builtins:peek_code(Stream, Found)
    ),
    ( Found == end_of_file -> Code = -1 ; Code = Found ).

'$next_visible'(Stream, Code) :-
    '$next_code'(get, Stream, Found),
    ( Found >= 0, Found =< 32 -> '$next_visible'(Stream, Code) ; Code = Found ).

'$next_char'(Action, Stream, Char) :-
    '$next_code'(Action, Stream, Code),
    ( Code < 0 -> Char = end_of_file ; char_code(Found, Code), Char = Found ).

%% skip(+Code), skip(+Stream, +Code).
skip(Code) :- current_input(Stream), '$skip'(Stream, Code).
skip(Stream, Code) :- '$skip'(Stream, Code).

'$skip'(Stream, Code) :- Stop is Code, '$next_code'(get, Stream, First), '$codes_until'(Stop, First, Stream, _).

%% read_line(-Codes), read_line(+Stream, -Codes).
%  Codes is end_of_file at the end.
read_line(Codes) :- current_input(Stream), '$read_line'(Stream, Codes).
read_line(Stream, Codes) :- '$read_line'(Stream, Codes).

'$read_line'(Stream, Codes) :-
    '$next_code'(get, Stream, Code),
    ( Code < 0 -> Codes = end_of_file ; '$codes_until'(0'\n, Code, Stream, Codes) ).

'$codes_until'(Stop, Code, Stream, Codes) :-
    (   ( Code < 0 ; Code == Stop )
    ->  Codes = []
    ;   Codes = [Code|Rest],
        '$next_code'(get, Stream, Next),
        '$codes_until'(Stop, Next, Stream, Rest)
    ).

%% read(?Term), read(+Stream, ?Term), read_term(?Term, +Options), read_term(+Stream, ?Term, +Options).
read(Term) :- current_input(Stream), '$read'(Stream, Term, []).
read(Stream, Term) :- '$read'(Stream, Term, []).
read_term(Term, Options) :- current_input(Stream), '$read'(Stream, Term, Options).
read_term(Stream, Term, Options) :- '$read'(Stream, Term, Options).

'$read'(Stream, Term, Options) :-
    '$read_on'(Stream, [], Read-Names),
    ( '$member'(variable_names(Wanted), Options) -> Wanted = Names ; true ),
    Term = Read.

% Takes text up to each dot in turn, until the reader finds that it is a whole term.
'$read_on'(Stream, Before, Result) :-
    '$next_code'(peek, Stream, Code),
    (   Code < 0
    ->  '$read_codes'(Before, at_end, Result)
    ;   '$up_to_dot'(Stream, More),
        '$append'(Before, More, Codes),
        '$next_code'(peek, Stream, After),
        (   ( After =< 32 ; After == 0'% ), '$read_codes'(Codes, more, Found)
        ->  ( After >= 0, After =< 32 -> '$next_code'(get, Stream, _) ; true ),
            Result = Found
        ;   '$read_on'(Stream, Codes, Result)
        )
    ).

'$up_to_dot'(Stream, Codes) :-
    '$next_code'(peek, Stream, Code),
    (   Code < 0
    ->  Codes = []
    ;   '$next_code'(get, Stream, _),
        Codes = [Code|Rest],
        ( Code == 0'. -> Rest = [] ; '$up_to_dot'(Stream, Rest) )
    ).

:- dynamic file_search_path/2, library_directory/1.
