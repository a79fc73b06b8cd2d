/*  Input. Terms are read by our own reader, and the terminal is read by Rust, since the engine's
    user_input is the bridge.
*/

%% get_code(?Code), get_code(+Stream, ?Code), and likewise get0, get, get_char, peek_code and peek_char.
get_code(Code) :- current_input(Stream), '$code_in'(get, Stream, Code).
get_code(Stream, Code) :- '$code_in'(get, Stream, Code).
get0(Code) :- current_input(Stream), '$code_in'(get, Stream, Code).
get0(Stream, Code) :- '$code_in'(get, Stream, Code).
get(Code) :- current_input(Stream), '$source'(Stream, Source), '$next_visible'(Source, Code).
get(Stream, Code) :- '$source'(Stream, Source), '$next_visible'(Source, Code).
peek_code(Code) :- current_input(Stream), '$code_in'(peek, Stream, Code).
peek_code(Stream, Code) :- '$code_in'(peek, Stream, Code).
get_char(Char) :- current_input(Stream), '$char_in'(get, Stream, Char).
get_char(Stream, Char) :- '$char_in'(get, Stream, Char).
peek_char(Char) :- current_input(Stream), '$char_in'(peek, Stream, Char).
peek_char(Stream, Char) :- '$char_in'(peek, Stream, Char).

%% '$source'(@Stream, -Source).
%  Source is user for the terminal, and otherwise Stream.
'$source'(Stream, Source) :-
    '$toplevel':terminal(Keyboard, Screen),
    (   ( Stream == Keyboard ; Stream == user_input ) -> Source = user
    ;   Stream == Screen -> throw(error(permission_error(input, stream, Stream), _))
    ;   Source = Stream
    ).

'$code_in'(Action, Stream, Code) :-
    (   var(Code) -> true
    ;   \+ integer(Code) -> throw(error(type_error(integer, Code), _))
    ;   Code < -1 -> throw(error(representation_error(in_character_code), _))
    ;   true
    ),
    '$source'(Stream, Source),
    '$next_code'(Action, Source, Code).

'$char_in'(Action, Stream, Char) :-
    (   ( var(Char) ; Char == end_of_file ; atom(Char), '$engine'(atom_length(Char, 1)) )
    ->  true
    ;   throw(error(type_error(in_character, Char), _))
    ),
    '$source'(Stream, Source),
    '$next_code'(Action, Source, Code),
    ( Code < 0 -> Char = end_of_file ; char_code(Found, Code), Char = Found ).

'$next_code'(Action, Source, Code) :-
    (   Source == user -> '$terminal_code'(Action, Found)
    ;   Action == get -> '$engine'(get_code(Source, Found))
    ;   '$engine'(peek_code(Source, Found))
    ),
    ( Found == end_of_file -> Code = -1 ; Code = Found ).

'$next_visible'(Source, Code) :-
    '$next_code'(get, Source, Found),
    ( Found >= 0, Found =< 32 -> '$next_visible'(Source, Code) ; Code = Found ).

%% get_byte(?Byte), get_byte(+Stream, ?Byte), and likewise peek_byte.
get_byte(Byte) :- current_input(Stream), '$byte_in'(get, Stream, Byte).
get_byte(Stream, Byte) :- '$byte_in'(get, Stream, Byte).
peek_byte(Byte) :- current_input(Stream), '$byte_in'(peek, Stream, Byte).
peek_byte(Stream, Byte) :- '$byte_in'(peek, Stream, Byte).

% At the end, Scryer's get_byte/2 binds a variable but not its aliases, so it gets a new one.
'$byte_in'(Action, Stream, Byte) :-
    ( ( var(Byte) ; integer(Byte), Byte >= -1, Byte =< 255 ) -> true ; throw(error(type_error(in_byte, Byte), _)) ),
    '$source'(Stream, Source),
    (   Source == user -> throw(error(permission_error(input, text_stream, Stream), _))
    ;   Action == get -> '$engine'(get_byte(Source, Found))
    ;   '$engine'(peek_byte(Source, Found))
    ),
    Byte = Found.

%% at_end_of_stream, at_end_of_stream(+Stream).
at_end_of_stream :- current_input(Stream), at_end_of_stream(Stream).
at_end_of_stream(Stream) :-
    '$source'(Stream, Source),
    ( Source == user -> '$terminal_code'(peek, -1) ; '$engine'(at_end_of_stream(Source)) ).

%% skip(+Code), skip(+Stream, +Code).
skip(Code) :- current_input(Stream), '$skip'(Stream, Code).
skip(Stream, Code) :- '$skip'(Stream, Code).

'$skip'(Stream, Code) :-
    Stop is Code,
    '$source'(Stream, Source),
    '$next_code'(get, Source, First),
    '$codes_until'(Stop, First, Source, _).

%% read_line(-Codes), read_line(+Stream, -Codes).
%  Codes is end_of_file at the end.
read_line(Codes) :- current_input(Stream), '$read_line'(Stream, Codes).
read_line(Stream, Codes) :- '$read_line'(Stream, Codes).

'$read_line'(Stream, Codes) :-
    '$source'(Stream, Source),
    '$next_code'(get, Source, Code),
    ( Code < 0 -> Codes = end_of_file ; '$codes_until'(0'\n, Code, Source, Codes) ).

%% read_line_to_codes(+Stream, -Codes).
read_line_to_codes(Stream, Codes) :- '$read_line'(Stream, Codes).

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
    '$must_be_options'(Options, [variable_names(_), variables(_), singletons(_), syntax_errors(_), module(_),
                                 double_quotes(_), cycles(_), layout(_), consume_layout(_), term_position(_)],
                       read_option, read_term/3),
    '$source'(Stream, Source),
    '$read_on'(Source, [], Read-Names),
    '$give_options'(Options, Read, Names),
    Term = Read.

'$give_options'([], _, _).
'$give_options'([Option|Options], Term, Names) :-
    (   Option = variable_names(Wanted) -> Wanted = Names
    ;   Option = variables(Wanted) -> '$variables'(Term, Wanted)
    ;   Option = singletons(Wanted) -> '$partition'(Names, '$occurs_once'(Term), Wanted, _)
    ;   true
    ),
    '$give_options'(Options, Term, Names).

'$occurs_once'(Term, _ = Variable) :- findall(x, ( '$subterm'(Term, Part), Part == Variable ), [_]).

'$subterm'(Term, Term).
'$subterm'(Term, Part) :- compound(Term), Term =.. [_|Arguments], '$member'(Argument, Arguments), '$subterm'(Argument, Part).

%% '$parsed'(+Codes, +End, -Result).
%  Result is Term-Names. End is more if the text may go on, at_end if it needs no full stop, or whole.
'$parsed'(Codes, End, Result) :- '$with_iso_error'('$read_codes'(Codes, End, Found), syntax), Result = Found.

% Takes text up to each dot in turn, until the reader finds that it is a whole term.
'$read_on'(Stream, Before, Result) :-
    '$next_code'(peek, Stream, Code),
    (   Code < 0
    ->  ( Stream == user -> '$parsed'(Before, at_end, Result) ; '$parsed'(Before, whole, Result) )
    ;   '$up_to_dot'(Stream, More),
        '$append'(Before, More, Codes),
        '$next_code'(peek, Stream, After),
        (   ( After =< 32 ; After == 0'% ), '$parsed'(Codes, more, Found)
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
