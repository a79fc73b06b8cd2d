//! The principles, macros and relations of an ALE or TRALE theory, and what other dialects have in their place.

use super::content::Content;
use super::listing::listing;
use crate::dialect::trale;
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Span, Term, abridged, on_one_line};
use crate::web::{Context, Delivery};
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

/// The constraints that types have of their own, where there is no theory with principles.
pub fn constraints_of(session: &Session) -> Clauses {
    let mut clauses = Clauses::new();
    let (Ok(grammar), Err(_)) = (session.grammar(), trale::theory(session)) else {
        return clauses;
    };
    for ty in grammar.signature.declared_types() {
        let own = grammar
            .program
            .constraints_on(ty)
            .filter(|(owner, _)| *owner == ty);
        let spans = own.map(|(_, origin)| origin.span).collect();
        clauses.insert(grammar.signature.type_name(ty).to_string(), spans);
    }
    written(session, clauses)
}

/// The application's Prolog predicates, where there is no theory with relations.
/// They are kept from the public, as the source files are.
pub fn procedures_of(context: Context) -> Clauses {
    let session = context.session;
    let mut clauses = Clauses::new();
    if context.delivery != Delivery::Server || trale::theory(session).is_ok() {
        return clauses;
    }
    let database = session.prolog.database.borrow();
    for (_, key, _) in database.defined() {
        let spans = database.clauses(key).map(|clause| clause.span).collect();
        clauses.insert(indicator(&key), spans);
    }
    written(session, clauses)
}

/// The clauses that have `q` in them, under the title `what`. Their names lead to `act`.
fn searched(
    context: Context,
    act: &str,
    what: &str,
    mut clauses: Clauses,
) -> Result<Content, Fault> {
    let query = context.request.get("q");
    if let Some(wanted) = query.map(str::to_lowercase) {
        clauses.retain(|_, spans| {
            spans
                .iter()
                .any(|span| span.text().to_lowercase().contains(&wanted))
        });
    }
    let mut content = listing(
        context,
        act,
        &format!("The {what}"),
        clauses,
        |name, spans| {
            let data = |span: &Span| json!({ "at": span.location(), "text": span.text() });
            Ok(vec![Content {
                title: name.into(),
                html: html! { @for span in spans { (context.excerpt(*span)) } },
                json: spans.iter().map(data).collect(),
                figures: Vec::new(),
            }])
        },
    )?;
    let fields = html! {
        input name="q" value=[query] placeholder="A name, type or feature" aria-label="Search"; button { "Search" }
    };
    content.html = html! { (context.form(what, fields)) (content.html) };
    Ok(content)
}

pub fn principles(context: Context) -> Result<Content, Fault> {
    let content = searched(
        context,
        "principles",
        "principles",
        principles_of(context.session),
    )?;
    // Several principles may share an antecedent, so a count of headings would mislead.
    Ok(content.titled("The principles, by antecedent"))
}

pub fn relations(context: Context) -> Result<Content, Fault> {
    searched(
        context,
        "relations",
        "relations",
        relations_of(context.session),
    )
}

pub fn constraints(context: Context) -> Result<Content, Fault> {
    searched(
        context,
        "type",
        "constraints",
        constraints_of(context.session),
    )
}

pub fn procedures(context: Context) -> Result<Content, Fault> {
    searched(context, "procedures", "procedures", procedures_of(context))
}

/// All macros, or one with the structures that it stands for.
pub fn macros(context: Context) -> Result<Content, Fault> {
    let session = context.session;
    let mut content = searched(context, "macros", "macros", macros_of(session))?;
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
