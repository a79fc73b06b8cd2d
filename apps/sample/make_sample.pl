% Builds the sample application into out/. Run it from this directory.

:- assertz(user:file_search_path(this_grammar, '.')).
:- use_module(library(compiler)).

:- compile_grammar([this_grammar('grammar.pl')]).
:- save_grammar_state.
:- make_cgi_script('out/').
