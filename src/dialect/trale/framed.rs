//! `Name === Input lex_rule Output`, the rules of TRALE's lexical rule compiler.

use super::descriptions::Translator;
use super::macros::SHARED;
use super::theory::{Part, Target};
use crate::grammar::{FramedRule, Mentioned, Rule, Step};
use crate::solve::{Description, Limit, Limits};
use crate::syntax::{Diagnostic, Term, deep};
use crate::tfs::Feature;

/// Whether an item is such a rule.
pub fn is_framed(item: &Term) -> bool {
    item.infix("lex_rule")
        .is_some_and(|(left, _)| left.infix("===").is_some())
}

/// One rule for each alternative of the output.
pub fn framed_rules(
    target: Target,
    item: &Term,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<FramedRule>, Diagnostic> {
    let ([name, input], output) = (
        [0, 1].map(|index| &item.arguments()[0].arguments()[index]),
        &item.arguments()[1],
    );
    let name_atom = name
        .as_atom()
        .ok_or_else(|| Diagnostic::error(name.span, "A lexical rule's name is an atom."))?;
    let too_many = || {
        Diagnostic::error(
            output.span,
            "This output has more alternatives than the limit solutions allows.",
        )
    };
    let compile = |output: Term| {
        let parts = [
            Part::Step(Step::Daughter(1)),
            Part::Describe(1, input),
            Part::Describe(0, &output),
        ];
        let rule = Rule {
            name: name_atom,
            span: name.span,
            ..target.rule(item, 2, &parts, warnings)?
        };
        let mut mentioned = Mentioned::default();
        mention(
            &Translator::new(target.theory, target.signature, item).description(&output)?,
            &mut mentioned,
        );
        Ok(FramedRule {
            rule,
            output: mentioned,
        })
    };
    alternatives(output, limits.get(Limit::Solutions))
        .ok_or_else(too_many)?
        .into_iter()
        .map(compile)
        .collect()
}

/// The descriptions without disjunction that a description allows, unless they are more than `most`.
fn alternatives(term: &Term, most: usize) -> Option<Vec<Term>> {
    let inner = |term| deep(|| alternatives(term, most));
    let (name, lefts, rights) = match term.parts() {
        Some((";", [left, right])) => {
            return Some([inner(left)?, inner(right)?].concat()).filter(|all| all.len() <= most);
        }
        Some((name @ ("," | ":" | "." | SHARED), [left, right])) => {
            (name, inner(left)?, inner(right)?)
        }
        _ => return Some(vec![term.clone()]),
    };
    let pairs = lefts.iter().flat_map(|left| {
        rights
            .iter()
            .map(move |right| Term::new(name, [left.clone(), right.clone()]).at(term.span))
    });
    (lefts.len() * rights.len() <= most).then(|| pairs.collect())
}

fn mention(description: &Description, mentioned: &mut Mentioned) {
    deep(|| match description {
        Description::Type(_) | Description::Other(_) | Description::Aside(_) => {}
        Description::At(_, inner) => mention(inner, mentioned),
        Description::All(parts) => parts.iter().for_each(|part| mention(part, mentioned)),
        Description::Feature(feature, inner) if *feature != Feature::TERM => {
            mention(inner, mentioned.features.entry(*feature).or_default())
        }
        _ => mentioned.is_given = true,
    })
}
