/*  Messages by topic, as SWI-Prolog's library(debug) has them. */

:- meta_predicate assertion(0).
:- dynamic '$debug_topic'/1.

%% debug(+Topic), nodebug(+Topic), debugging(?Topic).
debug(Topic) :- ( debugging(Topic) -> true ; assertz('$debug_topic'(Topic)) ).
nodebug(Topic) :- retractall('$debug_topic'(Topic)).
debugging(Topic) :- '$debug_topic'(Topic).

%% debug(+Topic, +Control, +Arguments).
%  Prints a line to user_error if the topic is being debugged.
debug(Topic, Control, Arguments) :-
    (   '$debug_topic'(Topic)
    ->  format(user_error, '% ', []),
        format(user_error, Control, Arguments),
        nl(user_error)
    ;   true
    ).

%% assertion(:Goal).
assertion(Goal) :- ( \+ \+ call(Goal) -> true ; throw(error(assertion_failed(Goal), assertion/1)) ).
