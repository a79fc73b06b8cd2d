//! The listings of rules and named structures.

use super::content::Content;
use super::listing::listing;
use crate::grammar::Rule;
use crate::session::symbols::Kind;
use crate::solve::Fault;
use crate::web::{Context, Delivery};
use maud::html;
use rustc_hash::FxHashMap;

/// Spelling changes of more bytes than this are folded, so that the rule stays in view.
const LONG_MORPHOLOGY: usize = 300;

fn rule_listing(
    context: Context,
    title: String,
    rule: &Rule,
    morphology: Option<String>,
) -> Result<Vec<Content>, Fault> {
    let part = |panel| {
        let drawn = context.draw(&panel, morphology.is_some(), &[])?;
        let html = html! {
            @if context.delivery != Delivery::File { p.links { (context.place(rule.span)) } }
            @match &morphology {
                Some(long) if long.len() > LONG_MORPHOLOGY && context.delivery == Delivery::Server => {
                    details { summary { "Morph:" } code { (long) } }
                }
                Some(short) => p { "Morph: " code { (short) } },
                None => {}
            }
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
        .map(part)
        .collect()
}

pub fn rules(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let rules = grammar
        .rules
        .iter()
        .map(|rule| (rule.name.to_string(), rule));
    listing(
        context,
        "rules",
        "The phrase structure rules",
        rules,
        |name, rule| rule_listing(context, format!("Rule {name}"), rule, None),
    )
}

pub fn lexical_rules(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let rules = grammar
        .lexical_rules
        .iter()
        .map(|lexical| (lexical.rule.name.to_string(), lexical));
    listing(
        context,
        "lexrules",
        "The lexical rules",
        rules,
        |name, lexical| {
            let morphology = lexical
                .process
                .describe(&context.session.prolog.operators.borrow());
            rule_listing(
                context,
                format!("Lexical rule {name}"),
                &lexical.rule,
                Some(morphology),
            )
        },
    )
}

pub fn named_structures(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let named = grammar
        .named
        .iter()
        .map(|(name, structure)| (name.to_string(), structure));
    let mut items = FxHashMap::default();
    for (name, _, item) in context.definitions(Kind::Macro)? {
        items.entry(name).or_insert(item);
    }
    listing(
        context,
        "nfs",
        "The named feature structures",
        named,
        |name, structure| {
            let mut drawn = context.structure(&grammar, structure)?;
            if let Some(item) = items.get(name) {
                drawn.html = html! { (context.excerpt(*item)) (drawn.html) };
            }
            Ok(vec![drawn.titled(format!("NFS {name}"))])
        },
    )
}
