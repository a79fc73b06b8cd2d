/*  Runs the test assertions of iso_tests.pl, in any Prolog. iso.rs describes the lines that it prints.

    A test must succeed, unless it says that it fails or raises an exception. Its success condition
    must hold without binding the answer further, and the exception must be an instance of the one
    that it names. What it prints on the terminal is not compared.
*/

:- dynamic iso_test/1.
:- multifile term_expansion/2.

%% iso_run(+File, +Skipped).
%  Runs the tests of File, but for the first Skipped.
iso_run(File, Skipped) :-
    set_prolog_flag(double_quotes, codes),
    op(1150, fx, test), op(975, xfx, =>), op(500, yfx, #),
    consult(File),
    op(0, fx, test), op(0, xfx, =>),
    current_input(Input),
    current_output(Output),
    findall(Assertion, iso_test(Assertion), Assertions),
    (   nth1(Number, Assertions, Assertion),
        Number > Skipped,
        iso_parts(Assertion, Head, Before, After, Properties),
        functor(Head, Name, _),
        iso_say(start(Name)),
        ( catch(iso_verdict(Head, Before, After, Properties, Verdict), Ball, Verdict = around(Ball)) -> true
        ; Verdict = around(failed)
        ),
        set_input(Input),
        set_output(Output),
        iso_say(Verdict),
        fail
    ;   iso_say(end)
    ).

iso_say(Term) :-
    nl(user_error),
    write(user_error, '@@ '),
    write_term(user_error, Term, [quoted(true), max_depth(9)]),
    nl(user_error),
    flush_output(user_error).

%% iso_parts(+Assertion, -Head, -Before, -After, -Properties).
%  An assertion is Head : Before => After + Properties # Comment, and all but Head may be missing.
iso_parts(Assertion, Head, Before, After, Properties) :-
    iso_split(Assertion, head, Parts, []),
    memberchk(head-Named, Parts),
    ( Named = Name/Arity -> functor(Head, Name, Arity) ; Head = Named ),
    ( memberchk(before-Before, Parts) -> true ; Before = true ),
    ( memberchk(after-After, Parts) -> true ; After = true ),
    ( memberchk(properties-Conjunction, Parts) -> iso_conjuncts(Conjunction, Properties) ; Properties = [] ).

iso_split(Term, Role, Parts0, Parts) :-
    (   Term =.. [Sign, Left, Right],
        memberchk(Sign-Next, [(:)-before, (=>)-after, (+)-properties, (#)-comment])
    ->  iso_split(Left, Role, Parts0, Parts1),
        iso_split(Right, Next, Parts1, Parts)
    ;   Parts0 = [Role-Term|Parts]
    ).

iso_conjuncts(Term, [First|Rest]) :-
    ( Term = (First, Others) -> iso_conjuncts(Others, Rest) ; First = Term, Rest = [] ).

%% iso_verdict(+Head, +Before, +After, +Properties, -Verdict).
iso_verdict(Head, Before, After, Properties, Verdict) :-
    ( memberchk(setup(Setup), Properties) -> call(Setup) ; true ),
    call(Before),
    once_port_reify(Head, Port),
    ( catch(iso_is_right(Port, Head, After, Properties), _, fail) -> Verdict = passed ; Verdict = wrong(Port, Head) ),
    ( memberchk(cleanup(Cleanup), Properties) -> call(Cleanup) ; true ).

iso_is_right(Port, Head, After, Properties) :-
    (   memberchk(exception(Wanted), Properties)
    ->  Port = exception(Ball),
        subsumes_term(Wanted, Ball)
    ;   memberchk(fails, Properties)
    ->  Port == failure
    ;   Port == success,
        term_variables(Head, Variables),
        \+ \+ ( call(After), term_variables(Variables, Still), Still == Variables )
    ).

% What the file takes from Ciao.
defined(fixed_utf8).

near(Found, Wanted, Tolerance) :- abs(Found - Wanted) =< Tolerance.

once_port_reify(Goal, Port) :-
    catch(( call(Goal) -> Port = success ; Port = failure ), Ball, Port = exception(Ball)).

port_call(success).
port_call(exception(Ball)) :- throw(Ball).

term_expansion((:- Directive), []) :-
    prolog_load_context(file, File),
    sub_atom(File, _, _, 0, 'iso_tests.pl'),
    (   Directive = test(Assertion)
    ->  assertz(iso_test(Assertion))
    ;   functor(Directive, Name, _),
        memberchk(Name, [module, use_module, doc, meta_predicate])
    ).
