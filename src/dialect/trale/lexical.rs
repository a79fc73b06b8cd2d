//! Entries, empty categories, and lexical rules with their productions.

use super::macros::is_prolog;
use super::rules::named;
use super::theory::{Part, Target};
use super::tree_extensions::{self, TreeFeatures};
use super::universals::Universals;
use super::written;
use crate::grammar::{LexicalRule, Morphs, Piece, Process, Production, Rule, Step};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use indexmap::IndexSet;

/// The two sides of `Left operator Right`, where the operator and the right side may be left out.
fn with_optional<'t>(term: &'t Term, operator: &str) -> (&'t Term, Option<&'t Term>) {
    term.infix(operator)
        .map_or((term, None), |(left, right)| (left, Some(right)))
}

/// The parts for `Description` or `Description goal Goal` at a place of the frame.
fn described(place: usize, term: &Term) -> impl Iterator<Item = Part<'_>> {
    let (description, goal) = with_optional(term, "goal");
    std::iter::once(Part::Describe(place, description)).chain(goal.map(Part::Goal))
}

/// The word of an entry, or none for an empty category, and where the item is said to be.
pub fn form_of(item: &Term) -> Result<(Option<Atom>, Span), Diagnostic> {
    let [word, _] = item.arguments() else {
        return Ok((None, item.span));
    };
    let text = word
        .atomic_text()
        .ok_or_else(|| Diagnostic::error(word.span, format!("{} is not a word.", written(word))))?;
    Ok((Some(Atom::new(&text)), word.span))
}

/// `Word ---> Description` and its kin, or `empty Description`.
pub fn entry(
    target: Target,
    item: &Term,
    tree: TreeFeatures,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Rule, Diagnostic> {
    let (word, description) = match item.arguments() {
        [word, description] => (Some(word), description),
        other => (None, &other[0]),
    };
    let (_, span) = form_of(item)?;
    let has_phon = tree.has_phon && item.infix(tree_extensions::ENTRY).is_some();
    let phon = word.filter(|_| has_phon).map(tree_extensions::phon_of_word);
    let parts: Vec<Part> = phon
        .iter()
        .map(|phon| Part::Describe(0, phon))
        .chain(described(0, description))
        .collect();
    Ok(Rule {
        span,
        ..target.rule(item, 1, &parts, warnings)?
    })
}

/// `Name lex_rule Input **> Output if Goal morphs Productions`.
pub fn lexical_rule(
    target: Target,
    item: &Term,
    tree: TreeFeatures,
    universals: &Universals,
    warnings: &mut Vec<Diagnostic>,
) -> Result<LexicalRule, Diagnostic> {
    let (name, rest) = (&item.arguments()[0], &item.arguments()[1]);
    let faulty = || {
        Diagnostic::error(
            rest.span,
            "A lexical rule is: Name lex_rule Input **> Output morphs X becomes X.",
        )
    };
    let (rewrite, morphs) = rest.infix("morphs").ok_or_else(faulty)?;
    let (sides, goal) = with_optional(rewrite, "if");
    let (input, output) = sides.infix("**>").ok_or_else(faulty)?;

    // The frame has the output, the input, and then the variables that the productions share.
    const FIRST_SHARED: usize = 2;
    let shared: Vec<(u32, usize)> = shared_variables(rewrite, morphs)
        .into_iter()
        .zip(FIRST_SHARED..)
        .collect();
    let variables: Vec<Term> = shared.iter().map(|(id, _)| Term::var(*id)).collect();
    let mut parts = vec![Part::Step(Step::Daughter(1))];
    parts.extend(
        variables
            .iter()
            .zip(FIRST_SHARED..)
            .map(|(variable, place)| Part::Describe(place, variable)),
    );
    parts.extend(described(1, input));
    parts.extend(goal.map(Part::Goal));
    parts.extend(described(0, output));
    let rule = named(
        name,
        target.rule(item, FIRST_SHARED + shared.len(), &parts, warnings)?,
    );

    let productions = morphs
        .operands(",")
        .into_iter()
        .map(production)
        .collect::<Result<_, _>>()?;
    let mut own = Vec::new();
    if tree.has_phon {
        own.push(tree_extensions::phon_of_output(target, name)?);
    }
    own.extend(universals.over_lexical_rule(target, name)?);
    Ok(LexicalRule {
        rule,
        process: Process::Productions(Morphs {
            productions,
            shared,
        }),
        universals: own,
    })
}

/// The variables of the productions that stand for Prolog terms in the rest of the rule. One that
/// stands for a structure there only happens to have the same name.
fn shared_variables(rewrite: &Term, morphs: &Term) -> IndexSet<u32> {
    let in_prolog = rewrite
        .subterms()
        .filter(|term| is_prolog(term))
        .flat_map(Term::subterms);
    let in_prolog: IndexSet<u32> = in_prolog.filter_map(Term::as_var).collect();
    morphs
        .subterms()
        .filter_map(Term::as_var)
        .filter(|id| in_prolog.contains(id))
        .collect()
}

fn production(source: &Term) -> Result<Production, Diagnostic> {
    let (rewrite, condition) = with_optional(source, "when");
    let (input, output) = rewrite.infix("becomes").ok_or_else(|| {
        Diagnostic::error(source.span, "Pattern becomes Pattern was expected here.")
    })?;
    pattern(output)?;
    Ok(Production {
        input: pattern(input)?,
        patterns: Term::new("became", [input.clone(), output.clone()]),
        condition: condition.cloned(),
        source: source.clone(),
    })
}

fn pattern(term: &Term) -> Result<Vec<Piece>, Diagnostic> {
    let mut pieces = Vec::new();
    for part in term.operands(",") {
        let (letters, rest) = part.items_and_tail();
        for letter in letters {
            pieces.extend(piece(letter, Piece::OneLetter)?);
        }
        pieces.extend(piece(rest, Piece::Letters)?);
    }
    Ok(pieces)
}

fn piece(term: &Term, variable: fn(u32) -> Piece) -> Result<Vec<Piece>, Diagnostic> {
    match (term.as_var(), term.atomic_text()) {
        (Some(id), _) => Ok(vec![variable(id)]),
        _ if term.is("[]") => Ok(Vec::new()),
        (_, Some(text)) => Ok(text.chars().map(Piece::Letter).collect()),
        _ => Err(Diagnostic::error(
            term.span,
            "A pattern is made of atoms, variables and lists of letters.",
        )),
    }
}
