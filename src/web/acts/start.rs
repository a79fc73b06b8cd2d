//! The start page, and which listings a grammar has anything for.

use super::content::Content;
use super::{chart, clauses, tests};
use crate::conventions::Algorithm;
use crate::render::{harmless, json::object};
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::Term;
use crate::web::{Context, Delivery};
use maud::{PreEscaped, html};
use serde_json::json;

/// A page that lists some kind of thing.
pub struct Listing {
    pub act: &'static str,
    pub label: &'static str,
    what: &'static str,
    count: usize,
}

fn all_listings(context: Context) -> Vec<Listing> {
    let session = context.session;
    let Ok(grammar) = session.grammar() else {
        return Vec::new();
    };
    let listings = [
        ("rules", "Rules", "rules", grammar.rules.len()),
        (
            "lexrules",
            "Lexical rules",
            "lexical rules",
            grammar.lexical_rules.len(),
        ),
        ("lifor", "Forms", "word forms", grammar.spellings().len()),
        (
            "lilex",
            "Lexemes",
            "lexemes",
            grammar.lexicon.spellings(false).count(),
        ),
        (
            "types",
            "Types",
            "types",
            grammar.signature.declared_types().count(),
        ),
        (
            "principles",
            "Principles",
            "principles",
            clauses::principles_of(session).values().flatten().count(),
        ),
        (
            "constraints",
            "Constraints",
            "constrained types",
            clauses::constraints_of(session).len(),
        ),
        (
            "macros",
            "Macros",
            "macros",
            clauses::macros_of(session).len(),
        ),
        (
            "relations",
            "Relations",
            "relations",
            clauses::relations_of(session).len(),
        ),
        (
            "nfs",
            "Named structures",
            "named structures",
            grammar.named.len(),
        ),
        (
            "procedures",
            "Procedures",
            "procedures",
            clauses::procedures_of(context).len(),
        ),
    ];
    listings
        .map(|(act, label, what, count)| Listing {
            act,
            label,
            what,
            count,
        })
        .into()
}

/// The listings that would not be empty.
pub fn listings(context: Context) -> Vec<Listing> {
    let mut listings = all_listings(context);
    listings.retain(|listing| listing.count > 0);
    listings
}

/// The sentences of the grammar's `examples/1`.
fn examples(session: &Session) -> Result<Vec<String>, Fault> {
    let list = session.setting("examples")?.unwrap_or(Term::list([]));
    let texts = list
        .items()
        .unwrap_or_default()
        .into_iter()
        .filter_map(Term::text);
    Ok(texts.map(|text| text.trim().into()).collect())
}

pub fn start(context: Context) -> Result<Content, Fault> {
    let session = context.session;
    let (application, grammar) = (session.application()?, session.grammar()?);
    let sizes = all_listings(context);
    let examples = examples(session)?;
    let html = html! {
        @if let Some(section) = &application.interface.start_page_section { div { (PreEscaped(harmless(section))) } }
        ul.sizes {
            @for Listing { act, what, count, .. } in sizes.iter().filter(|listing| listing.count > 0) {
                li {
                    b { (count) }
                    " " (context.link(if *count == 1 { what.trim_end_matches('s') } else { what }, &[("act", act)]))
                }
            }
        }
        @for act in &application.interface.user_acts {
            p { (context.link(&format!("Act {act}"), &[("act", act.name())])) }
        }
        @if !examples.is_empty() {
            h2 { "Examples" }
            ul.examples { @for text in &examples { li { (context.link(text, &[("act", "parse"), ("str", text)])) } } }
        }
        @if grammar.conventions().parsing.algorithm == Algorithm::Predictive { (chart::task_form(context)) }
        @if context.delivery == Delivery::Server { (tests::offer(context)?) }
    };
    let grammars: Vec<&str> = application
        .grammars
        .iter()
        .map(|grammar| grammar.name.name())
        .collect();
    let json = json!({
        "application": application.name.name(), "grammars": grammars,
        "sizes": object(sizes.iter().map(|listing| (listing.what, listing.count.into()))), "examples": examples
    });
    Ok(Content {
        title: format!("The application {}", application.name),
        html,
        json,
        figures: Vec::new(),
    })
}
