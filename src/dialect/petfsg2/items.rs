//! The grammar items proper: symbols, named structures, rules, entries and morphology.

use super::values::{Evaluator, written};
use super::{identifier, item_name};
use crate::grammar::{Entry, Grammar, LexicalRule, Process, Provenance, Rule, Step};
use crate::syntax::{Atom, Diagnostic, Term};
use crate::tfs::{Frozen, Node};

type Compiled<T> = Result<T, Diagnostic>;

/// The functors of the items that [`add_item`] knows.
pub const ITEMS: [&str; 8] = [
    "initial_symbol",
    "leaf_symbol",
    "is_short_for",
    "rule",
    ">>>",
    "lexrule",
    "infl_reg",
    "suppletive_form",
];

/// Adds an item to a grammar, and returns the name by which the log lists it, if it does.
pub fn add_item(grammar: &mut Grammar, item: &Term) -> Compiled<Option<Atom>> {
    let additional = |what| {
        Err(Diagnostic::error(
            item.span,
            format!("Additional {what} symbol definition."),
        ))
    };
    match item.parts() {
        Some(("initial_symbol", [_])) if grammar.root.is_some() => return additional("initial"),
        Some(("leaf_symbol", [_])) if grammar.leaf.is_some() => return additional("leaf"),
        Some(("initial_symbol", [value])) => {
            grammar.root = Some(root(grammar, "the initial symbol", value)?)
        }
        Some(("leaf_symbol", [value])) => grammar.leaf = Some(structure(grammar, value)?),
        Some(("is_short_for", [term, value])) => {
            let name = item_name(term, "a feature structure name")?;
            if grammar.named.contains_key(&name) {
                return Err(Diagnostic::error(
                    term.span,
                    format!("FS name already used ({name})."),
                ));
            }
            grammar.named.insert(name, structure(grammar, value)?);
            return Ok(Some(name));
        }
        Some(("rule", [name, sides])) if let Some((mother, daughters)) = sides.infix("===>") => {
            let rule = phrase_rule(grammar, name, mother, daughters)?;
            grammar.rules.push(rule);
            return Ok(name.as_atom());
        }
        Some((">>>", [form, value])) => {
            let (name, stored) = (textual_form(form)?, structure(grammar, value)?.into());
            let is_word = grammar.is_leaf(&mut crate::tfs::Store::new(&grammar.signature), &stored);
            grammar.lexicon.add(Entry {
                form: name,
                stored,
                is_word,
                cycle: 0,
                provenance: Provenance::Written(form.span),
            });
            return Ok(Some(name));
        }
        Some(("lexrule", [parts])) if let Some(parts) = lexical_rule_parts(parts) => {
            let lexical = lexical_rule(grammar, parts)?;
            grammar.lexical_rules.push(lexical);
            return Ok(parts.0[0].as_atom());
        }
        Some(("infl_reg", [function, reshaping])) => {
            let function = item_name(function, "a morphological function")?;
            grammar
                .morphology
                .regular
                .entry(function)
                .or_default()
                .push(reshaping.clone());
            return Ok(None);
        }
        Some(("suppletive_form", [stem, function, form])) => {
            let (key, form) = (
                (
                    item_name(function, "a morphological function")?,
                    textual_form(stem)?,
                ),
                textual_form(form)?,
            );
            grammar
                .morphology
                .suppletive
                .entry(key)
                .or_default()
                .push(form);
            return Ok(None);
        }
        _ => return Err(unexpected(item)),
    }
    Ok(item.indicator().map(|(name, _)| name))
}

fn structure(grammar: &Grammar, value: &Term) -> Compiled<Frozen> {
    let mut evaluator = Evaluator::new(grammar);
    evaluator
        .value(value)
        .map(|node| evaluator.store.freeze(&[node]))
}

/// The rule that makes a parse of each spanning edge that unifies with a value term.
pub fn root(grammar: &Grammar, name: &str, value: &Term) -> Compiled<Rule> {
    Ok(Rule {
        name: name.into(),
        span: value.span,
        frame: structure(grammar, value)?,
        steps: vec![Step::Daughter(0)],
    })
}

/// The error for a term that is no grammar item.
pub fn unexpected(item: &Term) -> Diagnostic {
    let error = Diagnostic::error(
        item.span,
        format!("Expression with unexpected syntax ({}).", written(item)),
    );
    match item.parts().map_or("", |(name, _)| name) {
        "rule" | "===>" => error.note("a rule is: Name rule Mother ===> [Daughter, ...]"),
        "lexrule" => {
            error.note("a lexical rule is: lexrule Name morph Function input In output Out")
        }
        "declaration" => error.note("a declaration is: declaration Types where Features"),
        ":-" => error.note("Prolog clauses belong in application_procedures.pl"),
        name => error.suggest(name, ITEMS.into_iter().chain(super::interface::TERMS)),
    }
}

fn textual_form(form: &Term) -> Compiled<Atom> {
    form.as_atom().ok_or_else(|| {
        Diagnostic::error(
            form.span,
            format!("Unexpected kind of textual form ({form})."),
        )
        .note("a form is an atom")
    })
}

fn phrase_rule(grammar: &Grammar, name: &Term, mother: &Term, daughters: &Term) -> Compiled<Rule> {
    let mut evaluator = Evaluator::new(grammar);
    let rule_name = item_name(name, "a rule name")?;
    let (mut nodes, mut steps) = (vec![evaluator.value(mother)?], Vec::new());
    let faulty = |item: &Term| match item.as_var() {
        Some(_) => Diagnostic::error(item.span, "Unexpected variable in right-hand list of rule."),
        None => Diagnostic::error(
            item.span,
            format!(
                "Unexpected item in right-hand list of rule ({}).",
                written(item)
            ),
        ),
    };
    for item in daughters
        .items()
        .ok_or_else(|| faulty(daughters.items_and_tail().1))?
    {
        let (node, step): (Node, fn(usize) -> Step) = match item.parts() {
            Some(("prolog", [call])) => (
                evaluator.call(call)?.ok_or_else(|| faulty(item))?,
                Step::Call,
            ),
            Some((_, []) | ("." | ":" | "^", [_, _]) | ("{}" | "<>" | "nfs", [_])) => {
                (evaluator.value(item)?, Step::Daughter)
            }
            _ => return Err(faulty(item)),
        };
        steps.push(step(nodes.len()));
        nodes.push(node);
    }
    Ok(Rule {
        name: rule_name,
        span: name.span,
        frame: evaluator.store.freeze(&nodes),
        steps,
    })
}

/// Name, morphological function, input and output, and the Prolog call.
type LexicalParts<'t> = ([&'t Term; 4], Option<&'t Term>);

pub fn lexical_rule_parts(term: &Term) -> Option<LexicalParts<'_>> {
    let (name, rest) = term.infix("morph")?;
    let (function, rest) = rest.infix("input")?;
    let (input, rest) = rest.infix("output")?;
    let (output, call) = rest
        .infix("prolog")
        .map_or((rest, None), |(output, call)| (output, Some(call)));
    Some((
        [name, function, input, output],
        call.filter(|call| !call.is("true")),
    ))
}

fn lexical_rule(
    grammar: &Grammar,
    ([name, function, input, output], call): LexicalParts,
) -> Compiled<LexicalRule> {
    let rule_name = item_name(name, "a rule name")?;
    let process = Process::Function(
        identifier(function, "a morphological function")?,
        function.span,
    );
    let mut evaluator = Evaluator::new(grammar);
    let input = evaluator.value(input)?;
    let (mut nodes, mut steps) = (
        vec![evaluator.value(output)?, input],
        vec![Step::Daughter(1)],
    );
    if let Some(call) = call {
        let not_a_call = || {
            Diagnostic::error(
                call.span,
                format!("Unknown entity, cannot evaluate ({}).", written(call)),
            )
        };
        nodes.push(
            evaluator
                .call(call)?
                .ok_or_else(|| not_a_call().note("a call is: prolog [Procedure, Value, ...]"))?,
        );
        steps.push(Step::Call(2));
    }
    Ok(LexicalRule {
        universals: Vec::new(),
        rule: Rule {
            name: rule_name,
            span: name.span,
            frame: evaluator.store.freeze(&nodes),
            steps,
        },
        process,
    })
}
