//! The listings of rules and named structures.

use super::content::Content;
use crate::grammar::Rule;
use crate::solve::Fault;
use crate::web::{Context, Delivery};
use maud::html;

fn rule_listing(
    context: Context,
    title: String,
    rule: &Rule,
    morphology: Option<String>,
) -> Result<Vec<Content>, Fault> {
    let listing = |panel| {
        let drawn = context.draw(&panel, morphology.is_some(), &[])?;
        let html = html! {
            @if context.delivery != Delivery::File { p.links { (context.place(rule.span)) } }
            @if let Some(morphology) = &morphology { p { "Morph: " code { (morphology) } } }
            (drawn.html)
        };
        Ok(Content {
            html,
            ..drawn.titled(&title)
        })
    };
    context
        .session
        .rule_panels(rule, morphology.is_some(), context.medium())?
        .into_iter()
        .map(listing)
        .collect()
}

pub fn rules(context: Context) -> Result<Content, Fault> {
    let (grammar, mut parts) = (context.session.grammar()?, Vec::new());
    let rules = grammar.rules.iter().filter(|rule| {
        context
            .request
            .get("a1")
            .is_none_or(|name| name == rule.name.name())
    });
    for rule in rules.clone() {
        parts.extend(rule_listing(
            context,
            format!("Rule {}", rule.name),
            rule,
            None,
        )?);
    }
    Ok(Content::list(
        format!("The phrase structure rules ({})", rules.count()),
        parts,
    ))
}

pub fn lexical_rules(context: Context) -> Result<Content, Fault> {
    let (grammar, mut parts) = (context.session.grammar()?, Vec::new());
    for lexical in &grammar.lexical_rules {
        let morphology = lexical
            .process
            .describe(&context.session.prolog.operators.borrow());
        parts.extend(rule_listing(
            context,
            format!("Lexical rule {}", lexical.rule.name),
            &lexical.rule,
            Some(morphology),
        )?);
    }
    Ok(Content::list(
        format!("The lexical rules ({})", grammar.lexical_rules.len()),
        parts,
    ))
}

pub fn named_structures(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let named = |(name, structure)| {
        Ok(context
            .structure(&grammar, structure)?
            .titled(format!("NFS {name}")))
    };
    let parts = grammar
        .named
        .iter()
        .map(named)
        .collect::<Result<_, Fault>>()?;
    Ok(Content::list(
        format!("The named feature structures ({})", grammar.named.len()),
        parts,
    ))
}
