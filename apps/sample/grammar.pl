grammar(sample, 'out/').

/*  A small HPSG-style grammar of English.

    Each word lists what it must combine with, so five general rules are
    enough. The meaning of a phrase is the list of facts its words contribute.

    Notation:  [A, B]  both A and B       {A, B}    a list       A^B  list cell
               f:V     feature and value  <>Term    Prolog term
               xName   shared value       nfs name  named structure
*/


% ---- Types and features

declaration
    [ sign subsumes [
          lexeme subsumes [
              noun_lexeme subsumes [],
              verb_lexeme subsumes [],
              fixed_lexeme subsumes []],
          expression subsumes [
              compact subsumes [
                  word subsumes [],
                  phrase subsumes []],
              extended_phrase subsumes []]],    % a head with a modifier after it
      category subsumes [
          modifiable subsumes [
              noun subsumes [],
              verb subsumes []],
          modifier subsumes [
              adjective subsumes [],
              adverb subsumes [],
              preposition subsumes []],
          determiner subsumes [],
          marker subsumes [                     % meaningless words that verbs select
              to_marker subsumes [],
              on_marker subsumes [],
              that_marker subsumes []]],
      agreement subsumes [
          third_singular subsumes [],
          not_third_singular subsumes [
              first_singular subsumes [],
              plural subsumes []]],
      case_value subsumes [
          nominative subsumes [],
          accusative subsumes []],
      tense_value subsumes [
          present subsumes [],
          past subsumes []],
      position subsumes [
          before subsumes [],
          after subsumes []],
      meaning subsumes []]
where
    [ sign features
          [head:category,
           spec:list,                           % the subject or determiner still missing
           comps:list,                          % the complements still missing
           sem:meaning],
      lexeme features
          [roles:prolog_term,                   % the variables that fact may use
           fact:prolog_term],
      noun features [agr:agreement, case:case_value],
      verb features [tense:tense_value],
      modifier features [target:sign, side:position],
      determiner features [noun_agr:agreement],
      meaning features
          [ref:prolog_term,                     % the thing or event described
           facts:prolog_term]].


% ---- Kinds of phrase

complete is_short_for [spec:{}, comps:{}].

np      is_short_for [nfs complete, head:noun].
subject is_short_for [nfs np, head:case:nominative].
object  is_short_for [nfs np, head:case:accusative].
clause  is_short_for [nfs complete, head:verb].

% Modifiers attach at this level only, so each attachment has one tree.
lacks_specifier is_short_for [spec:{sign}, comps:{}].

initial_symbol nfs clause.

% A lexeme cannot appear in a sentence until a lexical rule makes it a word.
leaf_symbol word.


% ---- Phrase structure rules

% "kim" + "walks", "the" + "dog"
specifier_head rule
    [phrase, nfs complete, head:xHead, sem:[ref:xRef, facts:xFacts]]
    ===>
    [ [xSpec, nfs complete, sem:facts:xLeft],
      [head:xHead, spec:{xSpec}, comps:{}, sem:[ref:xRef, facts:xRight]],
      prolog [conjoin, xLeft, xRight, xFacts] ].

% "sees" + "kim"; a verb with two complements uses the rule twice.
head_complement rule
    [phrase, head:xHead, spec:xSpec, comps:xRest, sem:[ref:xRef, facts:xFacts]]
    ===>
    [ [head:xHead, spec:xSpec, comps:xComp^xRest, sem:[ref:xRef, facts:xLeft]],
      [xComp, sem:facts:xRight],
      prolog [conjoin, xLeft, xRight, xFacts] ].

% "old" + "dog". Without `compact`, "old dog in the park" would get two trees
% with the same meaning.
modifier_head rule
    [phrase, head:xHead, spec:xSpec, comps:{}, sem:[ref:xRef, facts:xFacts]]
    ===>
    [ [nfs complete, head:[target:xTarget, side:before], sem:[ref:xRef, facts:xLeft]],
      [xTarget, compact, nfs lacks_specifier,
       head:xHead, spec:xSpec, sem:[ref:xRef, facts:xRight]],
      prolog [conjoin, xLeft, xRight, xFacts] ].

% "walks" + "slowly", "dog" + "in the park"
head_modifier rule
    [extended_phrase, head:xHead, spec:xSpec, comps:{}, sem:[ref:xRef, facts:xFacts]]
    ===>
    [ [xTarget, nfs lacks_specifier, head:xHead, spec:xSpec, sem:[ref:xRef, facts:xLeft]],
      [nfs complete, head:[target:xTarget, side:after], sem:[ref:xRef, facts:xRight]],
      prolog [conjoin, xLeft, xRight, xFacts] ].

% "dogs" needs no determiner.
bare_plural rule
    [phrase, nfs complete, head:xHead, sem:xSem]
    ===>
    [ [nfs lacks_specifier, head:[xHead, agr:plural], sem:xSem] ].


% ---- Lexical rules
%
% Nothing passes from input to output unless the rule shares it.

lexrule singular_noun
    morph  unchanged
    input  [noun_lexeme, head:xHead, spec:xSpec, comps:xComps, sem:ref:xRef, fact: <>Fact]
    output [word, head:[xHead, agr:third_singular], spec:xSpec, comps:xComps,
            sem:[ref:xRef, facts: <>[Fact]]].

lexrule plural_noun
    morph  plural_form
    input  [noun_lexeme, head:xHead, spec:xSpec, comps:xComps, sem:ref: <>X, fact: <>Fact]
    output [word, head:[xHead, agr:plural], spec:xSpec, comps:xComps,
            sem:[ref: <>X, facts: <>[Fact, several(X)]]].

lexrule present_third_singular
    morph  s_form
    input  [verb_lexeme, spec:xSpec, comps:xComps, sem:ref:xRef, fact: <>Fact]
    output [word, head:tense:present, spec:[xSpec, {head:agr:third_singular}], comps:xComps,
            sem:[ref:xRef, facts: <>[Fact]]].

lexrule present_other
    morph  unchanged
    input  [verb_lexeme, spec:xSpec, comps:xComps, sem:ref:xRef, fact: <>Fact]
    output [word, head:tense:present, spec:[xSpec, {head:agr:not_third_singular}], comps:xComps,
            sem:[ref:xRef, facts: <>[Fact]]].

lexrule past_tense
    morph  past_form
    input  [verb_lexeme, spec:xSpec, comps:xComps, sem:ref: <>E, fact: <>Fact]
    output [word, head:tense:past, spec:xSpec, comps:xComps,
            sem:[ref: <>E, facts: <>[Fact, past(E)]]].

lexrule uninflected
    morph  unchanged
    input  [fixed_lexeme, head:xHead, spec:xSpec, comps:xComps, sem:ref:xRef, fact: <>Fact]
    output [word, head:xHead, spec:xSpec, comps:xComps,
            sem:[ref:xRef, facts: <>[Fact]]].


% ---- Morphology

infl_reg(unchanged,   same).
infl_reg(plural_form, ending(s)).
infl_reg(s_form,      ending(s)).
infl_reg(past_form,   ending(ed)).

suppletive_form(child, plural_form, children).
suppletive_form(mouse, plural_form, mice).
suppletive_form(woman, plural_form, women).
suppletive_form(give,  past_form,   gave).
suppletive_form(know,  past_form,   knew).
suppletive_form(say,   past_form,   said).
suppletive_form(see,   past_form,   saw).
suppletive_form(sleep, past_form,   slept).
suppletive_form(think, past_form,   thought).


% ---- Word classes
%
% Each class links the refs of a word and of its dependents to `roles`, so that
% an entry only has to state its fact.

proper_name is_short_for
    [fixed_lexeme, nfs np, head:agr:third_singular, sem:ref: <>X, roles: <>[X]].

pronoun is_short_for
    [fixed_lexeme, nfs np, sem:ref: <>X, roles: <>[X]].

common_noun is_short_for
    [noun_lexeme, head:agr:xAgr,
     spec:{[head:noun_agr:xAgr, sem:ref: <>X]}, comps:{},
     sem:ref: <>X, roles: <>[X]].

det is_short_for
    [fixed_lexeme, nfs complete, head:determiner, sem:ref: <>X, roles: <>[X]].

any_verb is_short_for
    [verb_lexeme, head:verb, spec:{[nfs subject, sem:ref: <>X]},
     sem:ref: <>E, roles: <>[E, X|_]].

one_complement is_short_for
    [nfs any_verb, comps:{[nfs complete, sem:ref: <>Y]}, roles: <>[_, _, Y]].

two_complements is_short_for
    [nfs any_verb, comps:{[nfs object, sem:ref: <>Y], [nfs complete, sem:ref: <>Z]},
     roles: <>[_, _, Y, Z]].

intransitive is_short_for [nfs any_verb, comps:{}].
transitive   is_short_for [nfs one_complement, comps:{nfs object}].
takes_to     is_short_for [nfs one_complement, comps:{head:to_marker}].
takes_on     is_short_for [nfs one_complement, comps:{head:on_marker}].
takes_that   is_short_for [nfs one_complement, comps:{head:that_marker}].
ditransitive is_short_for [nfs two_complements, comps:{sign, nfs object}].
dative       is_short_for [nfs two_complements, comps:{sign, head:to_marker}].

adj is_short_for
    [fixed_lexeme, nfs complete, head:[adjective, target:head:noun, side:before],
     sem:ref: <>X, roles: <>[X]].

adv is_short_for
    [fixed_lexeme, nfs complete, head:[adverb, target:head:verb],
     sem:ref: <>E, roles: <>[E]].

% The target may be a noun or a verb, hence the two parses of
% "kim sees the dog with the telescope".
prep is_short_for
    [fixed_lexeme, head:[preposition, target:head:modifiable, side:after],
     spec:{}, comps:{[nfs object, sem:ref: <>Y]},
     sem:ref: <>X, roles: <>[X, Y]].

% A marker hands its complement's ref on to the verb.
marking_word is_short_for
    [word, spec:{}, comps:{sem:ref:xRef}, sem:[ref:xRef, facts: <>[]]].


% ---- Lexicon

kim   >>> [nfs proper_name, roles: <>[X], fact: <>named(X, kim)].
robin >>> [nfs proper_name, roles: <>[X], fact: <>named(X, robin)].
sandy >>> [nfs proper_name, roles: <>[X], fact: <>named(X, sandy)].

i    >>> [nfs pronoun, head:[agr:first_singular, case:nominative], roles: <>[X], fact: <>speaker(X)].
me   >>> [nfs pronoun, head:[agr:first_singular, case:accusative], roles: <>[X], fact: <>speaker(X)].
you  >>> [nfs pronoun, head:agr:plural,                            roles: <>[X], fact: <>hearer(X)].
he   >>> [nfs pronoun, head:[agr:third_singular, case:nominative], roles: <>[X], fact: <>male(X)].
him  >>> [nfs pronoun, head:[agr:third_singular, case:accusative], roles: <>[X], fact: <>male(X)].
she  >>> [nfs pronoun, head:[agr:third_singular, case:nominative], roles: <>[X], fact: <>female(X)].
her  >>> [nfs pronoun, head:[agr:third_singular, case:accusative], roles: <>[X], fact: <>female(X)].
they >>> [nfs pronoun, head:[agr:plural, case:nominative],         roles: <>[X], fact: <>several(X)].
them >>> [nfs pronoun, head:[agr:plural, case:accusative],         roles: <>[X], fact: <>several(X)].

the   >>> [nfs det,                               roles: <>[X], fact: <>definite(X)].
a     >>> [nfs det, head:noun_agr:third_singular, roles: <>[X], fact: <>indefinite(X)].
every >>> [nfs det, head:noun_agr:third_singular, roles: <>[X], fact: <>every(X)].
this  >>> [nfs det, head:noun_agr:third_singular, roles: <>[X], fact: <>near(X)].
these >>> [nfs det, head:noun_agr:plural,         roles: <>[X], fact: <>near(X)].

book      >>> [nfs common_noun, roles: <>[X], fact: <>book(X)].
box       >>> [nfs common_noun, roles: <>[X], fact: <>box(X)].
cat       >>> [nfs common_noun, roles: <>[X], fact: <>cat(X)].
child     >>> [nfs common_noun, roles: <>[X], fact: <>child(X)].
dog       >>> [nfs common_noun, roles: <>[X], fact: <>dog(X)].
mouse     >>> [nfs common_noun, roles: <>[X], fact: <>mouse(X)].
park      >>> [nfs common_noun, roles: <>[X], fact: <>park(X)].
story     >>> [nfs common_noun, roles: <>[X], fact: <>story(X)].
student   >>> [nfs common_noun, roles: <>[X], fact: <>student(X)].
telescope >>> [nfs common_noun, roles: <>[X], fact: <>telescope(X)].
woman     >>> [nfs common_noun, roles: <>[X], fact: <>woman(X)].

bark  >>> [nfs intransitive, roles: <>[E, X], fact: <>bark(E, X)].
laugh >>> [nfs intransitive, roles: <>[E, X], fact: <>laugh(E, X)].
sleep >>> [nfs intransitive, roles: <>[E, X], fact: <>sleep(E, X)].
walk  >>> [nfs intransitive, roles: <>[E, X], fact: <>walk(E, X)].

carry >>> [nfs transitive, roles: <>[E, X, Y], fact: <>carry(E, X, Y)].
chase >>> [nfs transitive, roles: <>[E, X, Y], fact: <>chase(E, X, Y)].
like  >>> [nfs transitive, roles: <>[E, X, Y], fact: <>like(E, X, Y)].
see   >>> [nfs transitive, roles: <>[E, X, Y], fact: <>see(E, X, Y)].
watch >>> [nfs transitive, roles: <>[E, X, Y], fact: <>watch(E, X, Y)].

% Both word orders give the same fact: Y is the thing and Z the receiver.
give >>> [nfs ditransitive, roles: <>[E, X, Z, Y], fact: <>give(E, X, Y, Z)].
give >>> [nfs dative,       roles: <>[E, X, Y, Z], fact: <>give(E, X, Y, Z)].
show >>> [nfs ditransitive, roles: <>[E, X, Z, Y], fact: <>show(E, X, Y, Z)].
show >>> [nfs dative,       roles: <>[E, X, Y, Z], fact: <>show(E, X, Y, Z)].

listen >>> [nfs takes_to, roles: <>[E, X, Y], fact: <>listen(E, X, Y)].
rely   >>> [nfs takes_on, roles: <>[E, X, Y], fact: <>rely(E, X, Y)].

know  >>> [nfs takes_that, roles: <>[E, X, P], fact: <>know(E, X, P)].
say   >>> [nfs takes_that, roles: <>[E, X, P], fact: <>say(E, X, P)].
think >>> [nfs takes_that, roles: <>[E, X, P], fact: <>think(E, X, P)].

big   >>> [nfs adj, roles: <>[X], fact: <>big(X)].
happy >>> [nfs adj, roles: <>[X], fact: <>happy(X)].
old   >>> [nfs adj, roles: <>[X], fact: <>old(X)].
small >>> [nfs adj, roles: <>[X], fact: <>small(X)].

always >>> [nfs adv, head:side:before, roles: <>[E], fact: <>always(E)].
slowly >>> [nfs adv,                   roles: <>[E], fact: <>slow(E)].
today  >>> [nfs adv, head:side:after,  roles: <>[E], fact: <>today(E)].

in   >>> [nfs prep, roles: <>[X, Y], fact: <>in(X, Y)].
on   >>> [nfs prep, roles: <>[X, Y], fact: <>on(X, Y)].
with >>> [nfs prep, roles: <>[X, Y], fact: <>with(X, Y)].

to   >>> [nfs marking_word, head:to_marker,   comps:{nfs object}].
on   >>> [nfs marking_word, head:on_marker,   comps:{nfs object}].
that >>> [nfs marking_word, head:that_marker, comps:{nfs clause}].


% ---- Interface

postparse_procedures([meaning]).

user_act_values([endings]).

type_color(word,            '#DCEEFB').
type_color(phrase,          '#E3F5DC').
type_color(extended_phrase, '#E3F5DC').
type_color(meaning,         '#FFF4CC').

suite(agreement,
      [ [act=word,  str=walks],
        [act=parse, str=[kim, walks],  a1=nomod, a2=no],
        [act=parse, str=[kim, walk],   a1=nomod, a2=yes],
        [act=parse, str=[they, walk],  a1=nomod, a2=no] ]).

suite(ambiguity,
      [ [act=parse, str=[kim, sees, the, dog, with, the, telescope], a1=meaning, a2=no],
        [act=parse, str=[she, said, that, he, laughed, today],       a1=meaning, a2=no] ]).

start_page_section(
    [ '<p>A small grammar of English. Try <i>kim walks</i>, the ungrammatical ',
      '<i>kim walk</i>, or the ambiguous <i>kim sees the dog with the telescope</i>. ',
      'The postparse procedure <b>meaning</b> shows only the semantics, and the ',
      '<a href="?act=endings&amp;str=walk+chase+carry+watch">endings</a> act ',
      'shows the spelling rules at work.</p>' ]).
