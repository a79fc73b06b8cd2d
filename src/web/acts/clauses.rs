//! The principles, macros and relations of an ALE or TRALE theory.

use super::content::Content;
use crate::dialect::trale;
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Span, Term, abridged, on_one_line};
use crate::web::Context;
use indexmap::IndexMap;
use maud::html;
use serde_json::json;

/// The places of the clauses of each name.
pub type Clauses = IndexMap<String, Vec<Span>>;

fn indicator((name, arity): &(Atom, usize)) -> String {
    format!("{name}/{arity}")
}

/// Leaves out what petfsg itself has added to the theory.
fn written(session: &Session, mut clauses: Clauses) -> Clauses {
    let sources = session.sources();
    clauses.retain(|_, spans| {
        spans.retain(|span| {
            span.source()
                .is_some_and(|source| sources.contains(&source))
        });
        // A clause with a Prolog body may have made many items.
        spans.dedup();
        !spans.is_empty()
    });
    clauses
}

/// The principles, by their antecedents.
pub fn principles_of(session: &Session) -> Clauses {
    let mut clauses = Clauses::new();
    for principle in trale::theory(session)
        .iter()
        .flat_map(|theory| &theory.principles)
    {
        let antecedent = principle.arguments()[0].span.text();
        let name = abridged(&on_one_line(&antecedent), 80);
        clauses.entry(name).or_default().push(principle.span);
    }
    written(session, clauses)
}

pub fn macros_of(session: &Session) -> Clauses {
    let mut clauses = Clauses::new();
    for (key, definitions) in trale::theory(session)
        .iter()
        .flat_map(|theory| &theory.macros.0)
    {
        clauses.insert(
            indicator(key),
            definitions
                .iter()
                .map(|definition| definition.span)
                .collect(),
        );
    }
    written(session, clauses)
}

pub fn relations_of(session: &Session) -> Clauses {
    let mut clauses = Clauses::new();
    for (key, items) in trale::theory(session)
        .iter()
        .flat_map(|theory| &theory.relations)
    {
        clauses.insert(indicator(key), items.iter().map(|item| item.span).collect());
    }
    written(session, clauses)
}

/// The clauses whose name is `a1`, or that have `q` in them.
fn listing(context: Context, act: &str, mut clauses: Clauses) -> Content {
    let wanted = context.request.get("q").unwrap_or("");
    clauses.retain(|name, spans| {
        context
            .request
            .get("a1")
            .is_none_or(|chosen| chosen == name)
            && spans.iter().any(|span| span.text().contains(wanted))
    });
    let html = html! {
        (context.form(act, html! {
            input name="q" value=(wanted) placeholder="A name, type or feature" aria-label="Search"; button { "Search" }
        }))
        @for (name, spans) in &clauses {
            section {
                h2 { (context.link(name, &[("act", act), ("a1", name)])) }
                @for span in spans { (context.excerpt(*span)) }
            }
        }
    };
    let entry = |(name, spans): (&String, &Vec<Span>)| {
        let clauses = spans
            .iter()
            .map(|span| json!({ "at": span.location(), "text": span.text() }));
        json!({ "title": name, "content": Vec::from_iter(clauses) })
    };
    Content {
        title: format!("The {act} ({})", clauses.len()),
        html,
        json: clauses.iter().map(entry).collect(),
        figures: Vec::new(),
    }
}

pub fn principles(context: Context) -> Result<Content, Fault> {
    Ok(listing(
        context,
        "principles",
        principles_of(context.session),
    ))
}

pub fn relations(context: Context) -> Result<Content, Fault> {
    Ok(listing(context, "relations", relations_of(context.session)))
}

/// All macros, or one with the structures that it stands for.
pub fn macros(context: Context) -> Result<Content, Fault> {
    let session = context.session;
    let mut content = listing(context, "macros", macros_of(session));
    let Some((chosen, theory)) = context.request.get("a1").zip(trale::theory(session).ok()) else {
        return Ok(content);
    };
    let Some((name, arity)) = theory.macros.0.keys().find(|key| indicator(key) == chosen) else {
        return Err(Fault::plain(format!("There is no macro {chosen}.")));
    };
    let call = Term::new("@", [Term::new(*name, (0..*arity as u32).map(Term::var))]);
    // A macro need not make sense without its arguments, and its text is worth showing all the same.
    let shown = match trale::satisfiers(session, &[call], None) {
        Ok((structures, _)) => {
            let mut drawn = Vec::new();
            for structure in &structures {
                let mut one = context.structure(&*session.grammar()?, structure)?;
                content.figures.append(&mut one.figures);
                drawn.push(one.html);
            }
            html! { @for one in &drawn { (one) } @if drawn.is_empty() { p.problem { "Nothing meets it." } } }
        }
        Err(fault) => html! { pre.problem { (context.located(&fault.recover()?.to_string())) } },
    };
    content.html = html! { (content.html) section { h2 { "What it stands for" } (shown) } };
    Ok(content)
}
