% Commands for the prompt. Each takes text and prints; on bad input it says why and fails.

%% pfl_notation(+Notation).
pfl_notation(Notation) :-
    reporting_errors(
        (   atom(Notation), in_notation(Notation, _, _, _)
        ->  retractall(current_notation(_)), assertz(current_notation(Notation))
        ;   pfl_error(nowhere, "the notations are unicode and ascii", [])
        )).

%% pfl_show(+Text, +Lexicon).
pfl_show(Text, Lexicon) :-
    reporting_errors((
        pfl_read(Text, Lexicon, Term, Degree),
        pfl_text(Term, unicode, Unicode),
        pfl_text(Term, ascii, Ascii),
        format("unicode  ~w~nascii    ~w~ndegree   ~w~n", [Unicode, Ascii, Degree]) )).

%% pfl_eval(+Text, +Model).
pfl_eval(Text, Model) :-
    reporting_errors((
        model_lexicon(Model, Lexicon),
        pfl_read(Text, Lexicon, Term, Degree),
        pfl_extension(Term, Model, Degree, Tuples),
        print_extension(Degree, Tuples) )).

%% fol_eval(+Text, +Model).
fol_eval(Text, Model) :-
    reporting_errors((
        model_lexicon(Model, Lexicon),
        fol_read(Text, Formula),
        check_interpreted(Formula, Lexicon, Model),
        free_variables_of(Formula, Variables),
        fol_extension(Formula, Variables, Model, Tuples),
        length(Variables, Degree),
        print_extension(Degree, Tuples) )).

%% check_interpreted(+Formula, +Lexicon, +Model).
%  Evaluation stops as soon as it knows the answer, and could miss a bad name.
check_interpreted(Formula, Lexicon, Model) :-
    forall(formula_atom(Formula, atom(pred(Name), Arguments)),
           ( constant_degree(Name, Lexicon, nowhere, Degree),
             length(Arguments, Used),
             check_lexicon([Name/Degree, Name/Used]),
             forall(member(con(Constant), Arguments), individual_value(Constant, Model, _)) )).

%% to_pfl(+Text).
to_pfl(Text) :-
    reporting_errors((
        fol_read(Text, Formula),
        fol_to_pfl(Formula, _, _, Steps),
        print_steps([formula-Formula|Steps]) )).

%% to_fol(+Text, +Lexicon).
to_fol(Text, Lexicon) :-
    reporting_errors((
        pfl_read(Text, Lexicon, Term, _),
        pfl_to_fol(Term, Lexicon, _, _, Steps),
        print_steps(Steps) )).

%% print_steps(+Steps).
print_steps(Steps) :-
    current_notation(Notation),
    forall(member(Rule-Formula, Steps),
           ( fol_text(Formula, Notation, Text), format("~w~t~20|~w~n", [Rule, Text]) )).

%% print_extension(+Degree, +Tuples).
print_extension(Degree, Tuples) :-
    ( Degree > 0 -> Value = Tuples ; Tuples == [] -> Value = false ; Value = true ),
    format("~q~n", [Value]).

%% reporting_errors(+Goal).
reporting_errors(Goal) :-
    catch(once(Goal), pfl_error(Place, Message), ( print_pfl_error(Place, Message), fail )).

%% print_pfl_error(+Place, +Message).
print_pfl_error(nowhere, Message) :-
    format(user_error, "error: ~w~n", [Message]).
print_pfl_error(column(Column), Message) :-
    format(user_error, "error: column ~w: ~w~n", [Column, Message]).
