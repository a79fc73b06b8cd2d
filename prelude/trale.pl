/*  Some of ALE's queries, TRALE's macro hierarchy and its printing hooks.
    rec/5, '$words'/1, is_macro/1 and submacro/2 are written in Rust.
*/

%% rec_list(+Sentences, +Description, -Solutions).
%  Solutions has fs(Ref-SVs, Inequations) for each parse of each sentence that meets Description.
rec_list(Sentences, Description, Solutions) :-
    '$list_argument'(Sentences, rec_list/3),
    findall(fs(Ref-SVs, Inequations),
            ( '$member'(Words, Sentences), rec(Words, Ref, SVs, Inequations, Description) ),
            Solutions).

'$list_argument'(Term, Context) :-
    (   var(Term) -> throw(error(instantiation_error, Context))
    ;   Term = [_|Rest] -> '$list_argument'(Rest, Context)
    ;   Term == [] -> true
    ;   throw(error(type_error(list, Term), Context))
    ).

%% export_words(+Stream, +Delimiter).
export_words(Stream, Delimiter) :-
    '$words'(Words),
    (   Words = [First|Rest]
    ->  write(Stream, First),
        \+ ( '$member'(Word, Rest), write(Stream, Delimiter), write(Stream, Word), fail )
    ;   true
    ).

%% call_residue(:Goal, -Residue).
%  Residue has Variables-Waiting for each goal of dif/2, freeze/2 or when/2 that Goal leaves waiting.
:- meta_predicate call_residue(0, -).
call_residue(Goal, Residue) :-
    iso_ext:call_residue_vars(user:'$meta'(Goal), Variables),
    (   Variables == []
    ->  Residue = []
    ;   iso_ext:copy_term(Goal-Variables, Copy, Waiting),
        Copy = Goal-Variables,
        '$residue'(Waiting, Variables, Residue)
    ).

'$residue'([], _, []).
'$residue'([Qualified|Goals], Blocked, [Variables-Goal|Residue]) :-
    ( Qualified = _:Inner -> true ; Inner = Qualified ),
    ( Inner =.. [Name, Condition, user:'$meta'(Body)] -> Goal =.. [Name, Condition, Body] ; Goal = Inner ),
    '$variables'(Goal, All),
    '$among'(All, Blocked, Variables),
    '$residue'(Goals, Blocked, Residue).

'$among'([], _, []).
'$among'([Variable|Variables], Set, Common) :-
    ( '$member'(Other, Set), Other == Variable -> Common = [Variable|Rest] ; Common = Rest ),
    '$among'(Variables, Set, Rest).

%% supermacro(?Macro, ?Supermacro).
supermacro(Macro, Supermacro) :- submacro(Supermacro, Macro).

%% most_specific_macro(?Macro), most_general_macro(?Macro), isolated_macro(?Macro).
most_specific_macro(Macro) :- is_macro(Macro), \+ submacro(Macro, _).
most_general_macro(Macro) :- is_macro(Macro), \+ submacro(_, Macro).
isolated_macro(Macro) :- most_general_macro(Macro), \+ submacro(Macro, _).

%% macros(-Macros), submacros(+Macro, -Macros), and so on.
%  Macros is sorted, and may be empty.
macros(Macros) :- '$sorted_macros'(Macro, is_macro(Macro), Macros).
submacros(Macro, Macros) :- '$sorted_macros'(Other, submacro(Macro, Other), Macros).
supermacros(Macro, Macros) :- '$sorted_macros'(Other, submacro(Other, Macro), Macros).
most_specific_macros(Macros) :- '$sorted_macros'(Macro, most_specific_macro(Macro), Macros).
most_general_macros(Macros) :- '$sorted_macros'(Macro, most_general_macro(Macro), Macros).
isolated_macros(Macros) :- '$sorted_macros'(Macro, isolated_macro(Macro), Macros).

'$sorted_macros'(Macro, Goal, Macros) :- findall(Macro, Goal, Found), sort(Found, Macros).

%% show_submacros(+Macro), show_supermacros(+Macro), show_all_submacros(+Macro),
%% show_all_supermacros(+Macro), show_all_macros.
show_submacros(Macro) :- '$show_macros'(submacros, 1, Macro).
show_supermacros(Macro) :- '$show_macros'(supermacros, 1, Macro).
show_all_submacros(Macro) :- '$show_macros'(submacros, all, Macro).
show_all_supermacros(Macro) :- '$show_macros'(supermacros, all, Macro).
show_all_macros :- most_general_macros(Tops), \+ ( '$member'(Top, Tops), show_all_submacros(Top), fail ).

'$show_macros'(Relatives, Levels, Macro) :-
    findall(Known, ( is_macro(Known), ( Known = Macro -> true ; functor(Known, Macro, _) ) ), Macros),
    Macros \== [],
    \+ ( '$member'(Top, Macros), '$macro_outline'(Relatives, Levels, 0, [], Top), fail ).

'$macro_outline'(Relatives, Levels, Depth, Above, Macro) :-
    functor(Macro, Name, Arity),
    findall('_', '$between'(1, Arity, _), Slots),
    Shown =.. [Name|Slots],
    tab(2 * Depth), write(Shown), nl,
    (   ( Depth == Levels ; '$member'(Name/Arity, Above) )
    ->  true
    ;   Goal =.. [Relatives, Macro, Others],
        call(Goal),
        Deeper is Depth + 1,
        \+ ( '$member'(Other, Others), '$macro_outline'(Relatives, Levels, Deeper, [Name/Arity|Above], Other), fail )
    ).

%% portray_fs(+Type, +FS, +KeyedFeats, +Vis0, -Vis, +Tags0, -Tags, +Column, +Data0, -Data).
%% portray_ineq(+FS1, +FS2, +Rest0, -Rest, +Vis0, -Vis, +Tags0, -Tags, +Column, +Data0, -Data).
:- dynamic portray_fs/10, portray_ineq/11, '$node_view'/3.

%% '$portray'(+Views, +TagPairs, +Roots, +Inequations).
%  Prints each root and each inequation, and \6\ after it.
'$portray'(Views, TagPairs, Roots, Inequations) :-
    retractall('$node_view'(_, _, _)),
    \+ ( '$member'(View, Views), assertz(View), fail ),
    list_to_assoc(TagPairs, Tags0),
    empty_assoc(Vis0),
    '$portray_roots'(Roots, Vis0, Vis, Tags0, Tags, 0, Data),
    '$portray_inequations'(Inequations, Vis, Tags, Data).

'$portray_roots'([], Vis, Vis, Tags, Tags, Data, Data).
'$portray_roots'([Root|Roots], Vis0, Vis, Tags0, Tags, Data0, Data) :-
    print_fs(bot, Root, Vis0, Vis1, Tags0, Tags1, 0, Data0, Data1),
    put_code(6),
    '$portray_roots'(Roots, Vis1, Vis, Tags1, Tags, Data1, Data).

'$portray_inequations'([], _, _, _).
'$portray_inequations'([ineq(Left, Right)|Rest0], Vis0, Tags0, Data0) :-
    (   portray_ineq(Left, Right, Rest0, Rest, Vis0, Vis, Tags0, Tags, 0, Data0, Data)
    ->  true
    ;   print_fs(bot, Left, Vis0, Vis1, Tags0, Tags1, 0, Data0, Data1),
        nl, write(' =\\= '),
        print_fs(bot, Right, Vis1, Vis, Tags1, Tags, 7, Data1, Data),
        Rest = Rest0
    ),
    put_code(6),
    '$portray_inequations'(Rest, Vis, Tags, Data).

%% print_fs(+Restriction, +FS, +Vis0, -Vis, +Tags0, -Tags, +Column, +Data0, -Data).
%  Prints a structure that a hook has been given: by portray_fs/10 or, if that fails, as usual.
print_fs(_, FS, Vis0, Vis, Tags0, Tags, Column, Data0, Data) :-
    '$node_view'(FS, Type, Values),
    !,
    (   portray_fs(Type, FS, Values, Vis0, Vis, Tags0, Tags, Column, Data0, Data)
    ->  true
    ;   ( get_assoc(FS, Tags0, Tag) -> format('[~w] ', [Tag]) ; true ),
        (   get_assoc(FS, Vis0, _)
        ->  Unseen = [], Vis1 = Vis0
        ;   write(Type), Unseen = Values, put_assoc(FS, Vis0, _, Vis1)
        ),
        '$print_values'(Unseen, Column, Vis1-Tags0-Data0, Vis-Tags-Data)
    ).

'$print_values'([], _, State, State).
'$print_values'([fval(Feature, Value, Restriction)|Values], Column, Vis0-Tags0-Data0, State) :-
    nl, tab(Column),
    write_feature(Feature, Length),
    Inner is Column + Length + 1,
    print_fs(Restriction, Value, Vis0, Vis, Tags0, Tags, Inner, Data0, Data),
    '$print_values'(Values, Column, Vis-Tags-Data, State).

%% write_feature(+Feature, -Length).
%  Prints the feature in capitals, and a blank that Length does not count.
write_feature(Feature, Length) :-
    '$in_capitals'(Feature, Capitals),
    write(Capitals), write(' '),
    atom_length(Capitals, Length).
