/*  Hooks in the engine: the unification of ALE's structures, and goals that are left waiting.

    A structure is '$fs'(Identity, Type:Pairs), which Prolog cannot unify with one of another type.
    So a hook gets '$fs'(Identity, Outside), with two attributed variables. Identity holds the type
    and the pairs. Outside only notices when it meets a structure in the plain form, such as one that
    was asserted. After each unification the store is asked whether the grammar admits the result.
*/

%% '$enter_hook'(+Nodes, +Goal, -Answer, -Start).
'$enter_hook'(Nodes, Goal, Goal, Start) :-
    (   Nodes == []
    ->  true
    ;   '$open_nodes'(Nodes),
        iso_ext:bb_b_put('$hook', running(Goal))
    ),
    '$toplevel':attribute_mark(Start).

'$open_nodes'([]).
'$open_nodes'([node(Identity, Outside, Body)|Nodes]) :-
    '$toplevel':put_attribute(Identity, body(Body)),
    '$toplevel':put_attribute(Outside, outside(Identity)),
    '$open_nodes'(Nodes).

%% '$leave_hook'(+Start).
%  Reports the goals that have been put off since Start, and still wait.
'$leave_hook'(Start) :-
    '$toplevel':attributed_since(Start, Variables),
    (   '$member'(Variable, Variables),
        var(Variable),
        ( '$suspensions'(Variable, [_|_]) ; '$get_from_attr_list'(Variable, freeze, frozen(_)) )
    ->  '$toplevel':rust('$ask_hook'(waiting))
    ;   true
    ),
    % The bridge calls this one, and so cannot ask for it.
    ( true -> true ; '$structure_bound'(_, _, _) ).

%% '$structure_bound'(+Variable, +Value, -Goals).
%  Goals are to run once Variable, a part of a structure, is Value.
'$structure_bound'(Variable, Value, Goals) :-
    (   '$toplevel':attribute(Variable, body(Body))
    ->  ( var(Value) -> Goals = [user:'$add_to_node'(Value, Body)] ; Goals = [] )
    ;   '$toplevel':attribute(Variable, outside(Identity)), nonvar(Value)
    ->  Goals = [user:'$add_to_node'(Identity, Value)]
    ;   Goals = []
    ).

%% '$add_to_node'(+Identity, ?Body).
'$add_to_node'(Identity, Type:Pairs) :-
    (   \+ '$toplevel':attribute(Identity, body(_))
    ->  '$toplevel':put_attribute(Identity, body(Type:Pairs))
    ;   ( var(Type) ; \+ '$is_list'(Pairs) )
    ->  '$toplevel':attribute(Identity, body(Own)),
        Own = Type:Pairs
    ;   iso_ext:bb_get('$hook', running(Goal))
    ->  iso_ext:bb_b_put('$hook', merging),
        '$merge_node'(Identity, Type, Pairs),
        iso_ext:bb_b_put('$hook', running(Goal)),
        '$toplevel':rust('$ask_hook'(Goal-'$fs'(Identity, _)))
    ;   '$merge_node'(Identity, Type, Pairs)
    ).

% The node is complete before any values are unified, since they may lead back to it.
'$merge_node'(Identity, Type, Pairs) :-
    '$toplevel':attribute(Identity, body(OwnType:OwnPairs)),
    ( Type == OwnType -> Join = Type ; '$type_join'(Type, OwnType, Join) ),
    '$merge_pairs'(Pairs, OwnPairs, All, Values, OwnValues),
    '$toplevel':put_attribute(Identity, body(Join:All)),
    '$unify_values'(Values, OwnValues).

'$merge_pairs'([], Own, Own, [], []).
'$merge_pairs'([Feature-Value|Pairs], Own, All, Values, OwnValues) :-
    (   '$member'(Name-OwnValue, Own), Name == Feature
    ->  Values = [Value|Values1], OwnValues = [OwnValue|OwnValues1], All = All1
    ;   Values = Values1, OwnValues = OwnValues1, All = [Feature-Value|All1]
    ),
    '$merge_pairs'(Pairs, Own, All1, Values1, OwnValues1).

'$unify_values'([], []).
'$unify_values'([Value|Values], [Value|Others]) :- '$unify_values'(Values, Others).

%% '$known_value'(@Structure, @Feature, -Value).
%  Structure is one of ALE's, in either form, and has a pair for Feature.
'$known_value'(Structure, Feature, Value) :-
    nonvar(Structure),
    Structure = '$fs'(Identity, Outside),
    ( '$toplevel':attribute(Identity, body(Held)) -> Body = Held ; Body = Outside ),
    nonvar(Body),
    Body = _:Pairs,
    '$member'(Name-Value, Pairs),
    Name == Feature,
    !.

%% '$closed'(@Term, -Plain).
%  Plain is Term, or a copy with its structures in the plain form, which needs no attributes.
'$closed'(Term, Plain) :-
    (   iso_ext:bb_get('$hook', running(_)),
        findall(Finite-Equations, '$toplevel':cut(Term, 0, [], Finite, Equations, []), [Copy-Shared]),
        Shared \== []
    ->  iso_ext:copy_term_nat(Copy-Shared, Plain-Bare),
        '$toplevel':equate(Bare)
    ;   Plain = Term
    ).

'$output_is_terminal' :- current_output(Stream), '$toplevel':is_terminal(Stream).
