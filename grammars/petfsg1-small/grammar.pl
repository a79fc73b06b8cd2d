% A little English about birds, in PETFSG-I. load.pl compiles it.

type_hierarchy([
    expression subsumes [],
    category subsumes [
        clause subsumes [],
        agreeing subsumes [
            article subsumes [], noun subsumes [], np subsumes [],
            predicative subsumes [verb subsumes [], vp subsumes []]]],
    count subsumes [one subsumes [], many subsumes []]]).

features(expression, [cat:category, wants:list, meaning:prolog_term]).
features(agreeing, [count:count]).
features(predicative, [agent:prolog_term]).

% A subject and a verb phrase that agree.
Clause ===> [!Subject, !Phrase] where
    referring(Subject, Who),
    plain(Phrase, vp, Meaning),
    plain(Clause, clause, Meaning),
    Phrase:cat:agent === <>Who,
    Phrase:cat:count === Subject:cat:count.

% A verb and all that it wants, however many daughters that makes.
Phrase ===> [!Verb, +Complements] where
    plain(Phrase, vp, Meaning),
    Verb:cat === verb,
    Verb:wants === Complements,
    Verb:meaning === <>Meaning,
    Verb:cat:agent === Phrase:cat:agent,
    Verb:cat:count === Phrase:cat:count.

% An article and a noun. The meaning can only be built once both are known.
Phrase ===> [!Article, !Noun, ?applied(Quantity, Kind, Meaning)] where
    referring(Phrase, Meaning),
    plain(Article, article, Quantity),
    plain(Noun, noun, Kind),
    Article:cat:count === Noun:cat:count,
    Phrase:cat:count === Noun:cat:count.

plural_verb is_short_for
    § :cat === verb,
    § :cat:count === many.

s_plural is_pattern [p(bare, § :cat:count === one), p(ending(s), § :cat:count === many)].
zero_plural is_pattern [p(bare, § :cat:count === one), p(bare, § :cat:count === many)].

heron of_pattern s_plural >>> plain(§, noun, heron).
owl of_pattern s_plural >>> plain(§, noun, owl).
trout of_pattern zero_plural >>> plain(§, noun, trout).

one >>> plain(§, article, one), § :cat:count === one.
two >>> plain(§, article, two), § :cat:count === many.
some >>> plain(§, article, some).
ada >>> referring(§, ada), § :cat:count === one.

hoot >>>
    § === nfs(plural_verb),
    § :wants === $[],
    § :cat:agent === <>Who,
    § :meaning === <>hoot(Who).

spot >>>
    § === nfs(plural_verb),
    § :wants === $[Object],
    referring(Object, What),
    § :cat:agent === <>Who,
    § :meaning === <>spot(Who, What).

offer >>>
    § === nfs(plural_verb),
    § :wants === $[Receiver, Gift],
    referring(Receiver, Whom),
    referring(Gift, What),
    § :cat:agent === <>Who,
    § :meaning === <>offer(Who, What, Whom).

think >>>
    § === nfs(plural_verb),
    § :wants === $[Thought],
    plain(Thought, clause, That),
    § :cat:agent === <>Who,
    § :meaning === <>think(Who, That).

% The singular of each verb.
lexical_rule(Plural, Singular, ending(s)) where
    Plural === nfs(plural_verb),
    Singular:cat === verb,
    Singular:cat:count === one,
    Singular:cat:agent === Plural:cat:agent,
    Singular:wants === Plural:wants,
    Singular:meaning === Plural:meaning.
