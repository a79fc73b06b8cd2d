grammar(scope, 'out/').

/*  Underspecified quantifier scope, in the style of hole semantics.

    A parse leaves scope open. Its `pieces` list holds

        at(Label, Piece)     a piece of formula, which may have holes in it
        above(Hole, Label)   the piece at Label ends up somewhere inside Hole

    and the postparse procedure `readings` finds the ways to fit them together.
    The word at position N owns the label l(N), the variable v(N) and the holes
    r(N) and h(N): a quantifier's restriction, and the scope of any operator.

    "every", "no" and "not" stay inside their own clause; "a" may leave it.
*/


% ---- Types and features

declaration
    [ sign subsumes [
          lexical subsumes [
              stem subsumes [],
              word subsumes []],
          phrase subsumes []],
      category subsumes [
          s subsumes [],
          that_s subsumes [],
          np subsumes [],
          n subsumes [],
          pp subsumes [],
          of_pp subsumes [],
          vp subsumes [
              finite subsumes [],
              base subsumes [],
              negated subsumes []]],
      content subsumes [],
      reading subsumes []]
where
    [ sign features
          [cat:category,                % what the sign is once `takes` is empty
           takes:list,
           link:content,
           pieces:prolog_term],
      lexical features
          [token:prolog_term,           % the position, set by label_token/3
           symbol:prolog_term],
      content features
          [ref:prolog_term,             % the individual described, or a verb's subject
           label:prolog_term,           % the predication that is about ref
           ceiling:prolog_term],        % the hole that the nearest clause fills
      reading features
          [formula:prolog_term]].

initial_symbol [cat:s, takes:{}, link:ceiling: <>top].

leaf_symbol word.


% ---- Rules

subject_predicate rule
    [phrase, cat:s, takes:{}, link:xLink, pieces:xAll]
    ===>
    [ [cat:np, takes:{}, link:xLink, pieces:xLeft],
      [cat:finite, takes:{}, link:xLink, pieces:xRight],
      prolog [collect, xLeft, xRight, xAll] ].

head_complement rule
    [phrase, cat:xCat, takes:xRest, link:xLink, pieces:xAll]
    ===>
    [ [cat:xCat, takes:xNext^xRest, link:xLink, pieces:xLeft],
      [xNext, takes:{}, pieces:xRight],
      prolog [collect, xLeft, xRight, xAll] ].

% Noun and PP share a label, and pieces with the same label are conjoined.
noun_modifier rule
    [phrase, cat:n, takes:{}, link:xLink, pieces:xAll]
    ===>
    [ [cat:n, takes:{}, link:xLink, pieces:xLeft],
      [cat:pp, takes:{}, link:xLink, pieces:xRight],
      prolog [collect, xLeft, xRight, xAll] ].

lexrule base_form
    morph  bare
    input  [stem, takes:xTakes, link:xLink, pieces:xPieces, token:xToken]
    output [word, cat:base, takes:xTakes, link:xLink, pieces:xPieces, token:xToken].

lexrule finite_form
    morph  with_s
    input  [stem, takes:xTakes, link:xLink, pieces:xPieces, token:xToken]
    output [word, cat:finite, takes:xTakes, link:xLink, pieces:xPieces, token:xToken].

infl_reg(bare,   suffix('')).
infl_reg(with_s, suffix(s)).


% ---- Word classes

one_place is_short_for
    [takes:{}, token: <>N, symbol: <>P,
     link:[ref: <>X, label: <>l(N)],
     pieces: <>[at(l(N), pred(P, [X]))]].

% The complement gets the head's label, so a quantifier in it outscopes the head.
two_place is_short_for
    [takes:{link:[ref: <>Y, label: <>L, ceiling:xCeiling]}, symbol: <>P,
     link:[ref: <>X, label: <>L, ceiling:xCeiling],
     pieces: <>[at(L, pred(P, [X, Y]))]].

own_label is_short_for [token: <>N, link:label: <>l(N)].

noun            is_short_for [word, cat:n, nfs one_place].
relational_noun is_short_for [word, cat:n, nfs two_place, nfs own_label, takes:{cat:of_pp}].
preposition     is_short_for [word, cat:pp, nfs two_place, takes:{cat:np}].
intransitive    is_short_for [stem, cat:vp, nfs one_place].
transitive      is_short_for [stem, cat:vp, nfs two_place, nfs own_label, takes:{cat:np}].

% The verb's hole is the ceiling of the clause it embeds.
embedding is_short_for
    [stem, cat:vp, token: <>N, symbol: <>P,
     takes:{[cat:that_s, link:[label: <>Inner, ceiling: <>h(N)]]},
     link:[ref: <>X, label: <>l(N)],
     pieces: <>[at(l(N), attitude(P, X, h(N))), above(h(N), Inner)]].

proper_name is_short_for
    [word, cat:np, takes:{}, symbol: <>Name, link:ref: <>Name, pieces: <>[]].

% The tail of `pieces` is left for the two kinds of determiner to close.
determiner is_short_for
    [word, cat:np, token: <>N, symbol: <>Q,
     takes:{[cat:n, link:[ref: <>v(N), label: <>Noun, ceiling:xCeiling]]},
     link:[ref: <>v(N), label: <>Host, ceiling:xCeiling],
     pieces: <>[at(l(N), quantifier(Q, v(N), r(N), h(N))),
                above(r(N), Noun), above(h(N), Host) | _]].

free_determiner is_short_for
    [nfs determiner, pieces: <>[_, _, _]].

clause_bound_determiner is_short_for
    [nfs determiner, token: <>N, link:ceiling: <>Ceiling,
     pieces: <>[_, _, _, above(Ceiling, l(N))]].

transparent is_short_for
    [word, takes:{link:xLink}, link:xLink, pieces: <>[]].


% ---- Lexicon

a     >>> [nfs free_determiner,         symbol: <>some].
some  >>> [nfs free_determiner,         symbol: <>some].
every >>> [nfs clause_bound_determiner, symbol: <>every].
no    >>> [nfs clause_bound_determiner, symbol: <>no].

ada  >>> [nfs proper_name, symbol: <>ada].
omar >>> [nfs proper_name, symbol: <>omar].

book    >>> [nfs noun, symbol: <>book].
library >>> [nfs noun, symbol: <>library].
poem    >>> [nfs noun, symbol: <>poem].
student >>> [nfs noun, symbol: <>student].
teacher >>> [nfs noun, symbol: <>teacher].

author >>> [nfs relational_noun, symbol: <>author].
friend >>> [nfs relational_noun, symbol: <>friend].

from >>> [nfs preposition, symbol: <>from].
in   >>> [nfs preposition, symbol: <>in].

sing    >>> [nfs intransitive, symbol: <>sing].
smile   >>> [nfs intransitive, symbol: <>smile].
admire  >>> [nfs transitive,   symbol: <>admire].
read    >>> [nfs transitive,   symbol: <>read].
believe >>> [nfs embedding,    symbol: <>believe].
claim   >>> [nfs embedding,    symbol: <>claim].

of   >>> [nfs transparent, cat:of_pp,  takes:{cat:np}].
that >>> [nfs transparent, cat:that_s, takes:{cat:s}].
does >>> [nfs transparent, cat:finite, takes:{cat:negated}].

% The verb's label is passed up, so the subject may scope above or below "not".
not >>>
    [word, cat:negated, token: <>N,
     takes:{[cat:base, link:xLink]},
     link:[xLink, label: <>Verb, ceiling: <>Ceiling],
     pieces: <>[at(l(N), not(h(N))), above(h(N), Verb), above(Ceiling, l(N))]].


% ---- Interface

postparse_procedures([readings]).

type_color(reading, '#FFF4CC').

suite(scopes,
      [ [act=parse, str=[every, student, reads, a, book], a1=nomod, a2=no],
        [act=parse, str=[every, student, reads, a, book], a1=readings, a2=no],
        [act=parse, str=[every, friend, of, a, student, reads, no, book], a1=readings, a2=no],
        [act=parse, str=[ada, believes, that, every, student, reads, a, book], a1=readings, a2=no] ]).

start_page_section(
    [ '<p>Quantifier scope. <i>every student reads a book</i> has one parse, ',
      'which the postparse procedure <b>readings</b> resolves to two formulas.</p>' ]).
