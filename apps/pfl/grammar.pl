grammar(pfl, 'out/').

/*  A fragment of English. A parse has a first-order formula, as pfl.pl describes
    them, and the postparse procedure `pfl` removes its variables.

    Quantifiers scope in the order they are spoken. A noun phrase is handed the
    formula it scopes over in `body`, and gives back the whole in `sem`.
*/


% ---- Types and features

declaration
    [ sign subsumes [
          word subsumes [],
          phrase subsumes []],
      category subsumes [
          s subsumes [],
          np subsumes [],
          by_np subsumes [],
          n subsumes [],
          adjective subsumes [],
          modifier subsumes [],
          finite subsumes [],
          negated subsumes [],
          base subsumes []],
      content subsumes [],
      translation subsumes []]
where
    [ sign features
          [cat:category,                % what the sign is once `takes` is empty
           takes:list,
           content:content],
      word features
          [symbol:prolog_term],
      content features
          [ref:prolog_term,             % the individual described, or a verb's subject
           body:prolog_term,
           sem:prolog_term],
      translation features
          [formula:prolog_term,
           term:prolog_term,
           ascii:prolog_term]].

initial_symbol [cat:s, takes:{}].

leaf_symbol word.


% ---- Rules

subject_predicate rule
    [phrase, cat:s, takes:{}, content:sem:xWhole]
    ===>
    [ [cat:np, takes:{}, content:[ref:xSubject, body:xBody, sem:xWhole]],
      [cat:finite, takes:{}, content:[ref:xSubject, sem:xBody]] ].

head_complement rule
    [phrase, cat:xCat, takes:xRest, content:xContent]
    ===>
    [ [cat:xCat, takes:xNext^xRest, content:xContent],
      [xNext, takes:{}] ].

noun_modifier rule
    [phrase, cat:n, takes:{}, content:[ref:xRef, sem: <>and(Noun, Modifier)]]
    ===>
    [ [cat:n, takes:{}, content:[ref:xRef, sem: <>Noun]],
      [cat:modifier, takes:{}, content:[ref:xRef, sem: <>Modifier]] ].


% ---- Word classes

one_place is_short_for
    [word, takes:{}, symbol: <>P, content:[ref: <>X, sem: <>atom(pred(P), [X])]].

two_place is_short_for
    [word, symbol: <>P,
     takes:{content:[ref: <>Y, body: <>atom(pred(P), [X, Y]), sem:xSem]},
     content:[ref: <>X, sem:xSem]].

transitive is_short_for [nfs two_place, takes:{cat:np}].

proper_name is_short_for
    [word, cat:np, takes:{}, symbol: <>Name, content:[ref: <>con(Name), body:xSem, sem:xSem]].

universal is_short_for
    [word, cat:np, takes:{content:[ref: <>var(X), sem: <>R]},
     content:[ref: <>var(X), body: <>B, sem: <>all(X, implies(R, B))]].

existential is_short_for
    [word, cat:np, takes:{content:[ref: <>var(X), sem: <>R]},
     content:[ref: <>var(X), body: <>B, sem: <>exists(X, and(R, B))]].

transparent is_short_for [word, takes:{content:xContent}, content:xContent].


% ---- Lexicon

every >>> [nfs universal,   takes:{cat:n}].
a     >>> [nfs existential, takes:{cat:n}].
some  >>> [nfs existential, takes:{cat:n}].

no >>>
    [word, cat:np, takes:{[cat:n, content:[ref: <>var(X), sem: <>R]]},
     content:[ref: <>var(X), body: <>B, sem: <>not(exists(X, and(R, B)))]].

something >>> [nfs existential, takes:{cat:modifier}].
something >>>
    [word, cat:np, takes:{}, content:[ref: <>var(X), body: <>B, sem: <>exists(X, B)]].

frege >>> [nfs proper_name, symbol: <>frege].
quine >>> [nfs proper_name, symbol: <>quine].

book     >>> [nfs one_place, cat:n, symbol: <>'Book'].
logician >>> [nfs one_place, cat:n, symbol: <>'Logician'].
man      >>> [nfs one_place, cat:n, symbol: <>'Man'].

happy >>> [nfs one_place, cat:adjective, symbol: <>'Happy'].
lazy  >>> [nfs one_place, cat:adjective, symbol: <>'Lazy'].

sleep   >>> [nfs one_place,  cat:base,   symbol: <>'Sleep'].
sleeps  >>> [nfs one_place,  cat:finite, symbol: <>'Sleep'].
admire  >>> [nfs transitive, cat:base,   symbol: <>'Admire'].
admires >>> [nfs transitive, cat:finite, symbol: <>'Admire'].
read    >>> [nfs transitive, cat:base,   symbol: <>'Read'].
reads   >>> [nfs transitive, cat:finite, symbol: <>'Read'].

written >>> [nfs two_place, cat:modifier, takes:{cat:by_np}, symbol: <>'Written'].

by   >>> [nfs transparent, cat:by_np,    takes:{cat:np}].
who  >>> [nfs transparent, cat:modifier, takes:{cat:finite}].
does >>> [nfs transparent, cat:finite,   takes:{cat:negated}].
(is) >>> [nfs transparent, cat:finite,   takes:{cat:adjective}].
(is) >>> [nfs transitive,  cat:finite,   symbol: <>'I'].

not >>>
    [word, cat:negated, takes:{[cat:base, content:[ref:xRef, sem: <>Verb]]},
     content:[ref:xRef, sem: <>not(Verb)]].


% ---- Interface

postparse_procedures([pfl]).

start_page_section(
    [ '<p>Predicate-functor logic. Parse <i>every logician reads something written by frege</i> ',
      'with the postparse procedure <b>pfl</b> to see it without variables.</p>' ]).
