//! The listings of rules, types and named structures.

use super::content::Content;
use crate::grammar::Rule;
use crate::render::Figure;
use crate::render::svg::{self, GraphBox};
use crate::session::appropriateness;
use crate::solve::Fault;
use crate::tfs::{Signature, Type};
use crate::web::Context;
use maud::{Markup, html};
use rustc_hash::FxHashMap;
use serde_json::json;

fn rule_listing(
    context: Context,
    title: String,
    rule: &Rule,
    morphology: Option<String>,
) -> Result<Vec<Content>, Fault> {
    let listing = |panel| {
        let drawn = context.draw(&panel, morphology.is_some(), &[])?;
        let html = html! { @if let Some(morphology) = &morphology { p { "Morph: " code { (morphology) } } } (drawn.html) };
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

/// The types from `top` down, each with the features that it introduces or narrows.
fn hierarchy(context: Context, signature: &Signature, top: Type) -> Markup {
    let rows: Vec<_> = signature
        .outline(top)
        .into_iter()
        .filter(|row| !row.is_repeat)
        .collect();
    let numbers: FxHashMap<Type, usize> = rows
        .iter()
        .enumerate()
        .map(|(number, row)| (row.ty, number))
        .collect();
    let nodes = rows.iter().map(|row| {
        let name = signature.type_name(row.ty).name();
        GraphBox {
            depth: row.depth,
            lines: [name.into()]
                .into_iter()
                .chain(appropriateness(signature, row.ty, row.ty != top))
                .collect(),
            parents: signature
                .parents(row.ty)
                .iter()
                .filter_map(|parent| numbers.get(parent).copied())
                .collect(),
            url: context.url(&[("act", "types"), ("a1", name)]),
        }
    });
    svg::graph(&Vec::from_iter(nodes))
}

pub fn types(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let signature = &grammar.signature;
    let top = context.request.get("a1").map_or(Ok(Type::BOT), |name| {
        signature.known_type(name.into(), Default::default())
    })?;
    let (drawing, to_type) = (hierarchy(context, signature, top), |ty: &Type| {
        context.link(
            signature.type_name(*ty).name(),
            &[("act", "types"), ("a1", signature.type_name(*ty).name())],
        )
    });
    let html = html! {
        @if top == Type::BOT { p.legend { "A dashed line leads to a further supertype." } }
        @else { p.links { "Supertypes:" @for parent in signature.parents(top) { (to_type(parent)) } } }
        div.figure { (drawing) }
        table.listing {
            tr { th { "Type" } th { "Features" } }
            @for row in signature.outline(top) {
                tr {
                    td style={ "padding-left:" (row.depth * 18 + 6) "px" } {
                        span.type { @if row.is_repeat { "&" } (signature.type_name(row.ty)) }
                    }
                    td { @if !row.is_repeat { (appropriateness(signature, row.ty, true).join(", ")) } }
                }
            }
        }
    };
    let entry = |ty| {
        let subtypes: Vec<&str> = signature
            .children(ty)
            .iter()
            .filter(|ty| **ty != signature.term_type)
            .map(|ty| signature.type_name(*ty).name())
            .collect();
        json!({
            "type": signature.type_name(ty).name(), "subtypes": subtypes,
            "features": appropriateness(signature, ty, true)
        })
    };
    Ok(Content {
        title: "The type hierarchy".into(),
        html,
        json: signature
            .declared_types()
            .filter(|ty| signature.subsumes(top, *ty))
            .map(entry)
            .collect(),
        figures: vec![Figure::Drawing(drawing)],
    })
}
