//! The acts of the grammar tool, each as HTML and as data.

mod analysis;
mod categories;
mod causes;
mod chart;
mod clauses;
mod content;
mod drawn_chart;
mod grammar;
mod lexicon;
mod listing;
mod many_parses;
mod meaning;
mod one_parse;
pub mod parse;
mod runs;
mod sentence;
pub mod slot;
pub mod sources;
mod spans;
mod start;
mod tests;
pub mod trale;
mod types;
mod why_not;

pub use content::Content;
pub use start::listings;

use super::{Context, Request};
use crate::render::harmless;
use crate::solve::{Fault, Wanted};
use crate::syntax::{Diagnostic, Term};
use maud::{PreEscaped, html};
use serde_json::json;
use std::time::Instant;

type Act = fn(Context) -> Result<Content, Fault>;

/// How many of the acts are those of the manual.
const MANUAL_ACTS: usize = 13;
const ACTS: &[(&str, Act)] = &[
    ("start", start::start),
    ("rules", grammar::rules),
    ("lifor", |context| lexicon::spellings(context, true)),
    ("lilex", |context| lexicon::spellings(context, false)),
    ("lexrules", grammar::lexical_rules),
    ("types", types::types),
    ("nfs", grammar::named_structures),
    ("suite", suite),
    ("word", lexicon::word),
    ("parse", parse::parse),
    ("active", chart::active),
    ("inactive", chart::inactive),
    ("anatasks", chart::task_analysis),
    ("chart", drawn_chart::chart),
    ("whynot", why_not::why_not),
    ("node", analysis::node),
    ("compare", analysis::compare),
    ("generate", trale::generate),
    ("automata", trale::automata),
    ("mrs", meaning::mrs),
    ("type", types::one_type),
    ("principles", clauses::principles),
    ("macros", clauses::macros),
    ("relations", clauses::relations),
    ("constraints", clauses::constraints),
    ("procedures", clauses::procedures),
    ("sources", sources::sources),
    ("source", sources::source),
    ("tests", tests::tests),
    ("runs", runs::runs),
    ("run", runs::run),
    ("changes", runs::changes),
];

const SLOT_ACTS: &[(&str, Act)] = &[
    ("start", slot::start),
    ("parse", slot::parse),
    ("runs", runs::runs),
    ("run", runs::run),
    ("changes", runs::changes),
];

/// Performs the act that a request names.
pub fn perform(context: Context) -> Result<Content, Fault> {
    if context.session.own_parser().is_some() {
        let name = context.request.get("act").unwrap_or("start");
        let found = SLOT_ACTS.iter().find(|(act, _)| *act == name);
        return found
            .ok_or_else(|| Fault::plain(format!("A slot grammar has no act {name}.")))?
            .1(context);
    }
    let (name, application) = (
        context.request.get("act").unwrap_or("start"),
        context.session.application()?,
    );
    let own = application.interface.user_acts.iter().map(|act| act.name());
    match ACTS.iter().enumerate().find(|(_, (act, _))| *act == name) {
        // An application may have had an act of its own under a name that the manual leaves free.
        found
            if own.clone().any(|act| act == name)
                && found.is_none_or(|(number, _)| number >= MANUAL_ACTS) =>
        {
            user_act(context, name)
        }
        Some((_, (_, act))) => act(context),
        None => Err(Diagnostic::plain(format!("There is no act {name}."))
            .suggest(name, ACTS.iter().map(|(act, _)| *act).chain(own))
            .into()),
    }
}

fn suite(context: Context) -> Result<Content, Fault> {
    let (application, name) = (
        context.session.application()?,
        context.request.required("a1", "the name of a suite")?,
    );
    let suites = &application.interface.suites;
    let unknown = || {
        Diagnostic::plain(format!("There is no suite {name}."))
            .suggest(name, suites.keys().map(|name| name.name()))
    };
    let (_, requests) = suites
        .iter()
        .find(|(known, _)| known.name() == name)
        .ok_or_else(unknown)?;
    let (started, grammar) = (Instant::now(), context.session.grammar()?.name);
    let item = |term: &Term| {
        let outer = context
            .request
            .clone()
            .with(&[("gram", grammar.name()), ("view", "all")]);
        let request =
            Request::from_term(term)?.within(&outer, &["gf", "gram", "sty", "fill", "view"]);
        let inner = Context {
            request: &request,
            ..context
        };
        if request.get("act") == Some("suite") {
            Err(Fault::plain("A suite cannot run a suite."))
        } else {
            inner.with_settings(|| perform(inner))
        }
    };
    let failed = |problem: Diagnostic| Content {
        title: "This item failed".into(),
        html: html! { pre.problem { (context.located(&problem.to_string())) } },
        json: json!({ "error": problem.message }),
        figures: Vec::new(),
    };
    let items = requests
        .iter()
        .map(|term| item(term).or_else(|fault| fault.recover().map(failed)))
        .collect::<Result<_, _>>()?;
    let content = Content::list(format!("Test suite {name}"), items);
    Ok(Content {
        html: html! { div.suite { (content.html) } p { "Time: " (started.elapsed().as_millis()) " ms" } },
        ..content
    })
}

fn user_act(context: Context, name: &str) -> Result<Content, Fault> {
    let words = context
        .request
        .get("str")
        .map(|_| sentence::sentence(context))
        .transpose()?
        .map(|sentence| sentence.tokens);
    let goal = Term::new(
        "call_user_petfsg_act",
        [
            Term::atom(name),
            context.request.to_term(&words.unwrap_or_default()),
        ],
    );
    let (solutions, printed) = context.session.printing_for(context.medium(), || {
        context.session.solutions(&goal, Wanted::First)
    });
    let failed = solutions?.is_empty();
    let html = html! {
        div.printed { (PreEscaped(harmless(&printed))) } @if failed { p.problem { "call_user_petfsg_act/2 failed." } }
    };
    Ok(Content {
        title: format!("Act {name}"),
        html,
        json: json!({ "succeeded": !failed, "html": harmless(&printed) }),
        figures: Vec::new(),
    })
}
