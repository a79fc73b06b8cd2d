:- consult('petfsg.pl').
:- consult('procedures.pl').
:- prepare_compilation.
:- compile_grammar('grammar.pl').
:- expand_lexicon(1).
