//! TRALE's `t/5` and PETFSG's `suite/2`.

use crate::session::Session;
use crate::solve::Fault;
use crate::suite::{Expectation, Item};
use crate::syntax::{Diagnostic, Reader, Source, Term};

fn sentence(term: &Term) -> Option<Item> {
    let words = term.words();
    let text = words.as_ref().map(|words| words.join(" ")).or_else(|| term.text())?;
    Some(Item { text, is_split: words.is_some(), ..Item::default() })
}

/// The item `t(Number, Sentence, Description, Parses, Comment)`.
fn from_fact(fact: &Term) -> Result<Item, Diagnostic> {
    let faulty =
        || Diagnostic::error(fact.span, "A test item is t(Number, \"Sentence\", Description, Parses, Comment).");
    let [id, text, root, expected, comment] = fact.arguments() else { return Err(faulty()) };
    Ok(Item {
        id: id.as_count().ok_or_else(faulty)? as u64,
        root: Some(root.clone()),
        expected: match expected.as_var() {
            Some(_) => Expectation::Nothing,
            None => Expectation::Exactly(expected.as_count().ok_or_else(faulty)? as u64),
        },
        comment: comment.text().unwrap_or_default(),
        ..sentence(text).ok_or_else(faulty)?
    })
}

/// The sentences that the requests of a suite have `grammar` parse. A suite expects no count.
fn from_requests<'t>(name: &str, grammar: &str, requests: impl IntoIterator<Item = &'t Term>) -> Vec<Item> {
    let item = |request: &Term| {
        let pairs = request.items()?;
        let value = |key| {
            pairs.iter().filter_map(|pair| pair.infix("=")).find(|(found, _)| found.is(key)).map(|(_, value)| value)
        };
        let is_wanted = value("act")?.is("parse") && value("gram").is_none_or(|name| name.is(grammar));
        Some(Item { phenomenon: name.into(), ..sentence(value("str").filter(|_| is_wanted)?)? })
    };
    requests.into_iter().filter_map(item).collect()
}

/// The items that are part of the loaded grammar, or only those of one of its suites.
pub fn items_of_grammar(session: &Session, suite: Option<&str>) -> Result<Vec<Item>, Fault> {
    let facts = if suite.is_none() { session.facts("t", 5)? } else { Vec::new() };
    let mut items = facts.iter().map(from_fact).collect::<Result<Vec<_>, _>>()?;
    for (name, requests) in session.application().iter().flat_map(|application| &application.interface.suites) {
        if suite.is_none_or(|suite| suite == name.name()) {
            items.extend(from_requests(name.name(), session.grammar()?.name.name(), requests));
        }
    }
    Ok(items)
}

/// The items in a file of terms. Nothing in it is run.
pub fn items(session: &Session, source: Source) -> Result<Vec<Item>, Diagnostic> {
    let (mut reader, mut items) = (Reader::new(source), Vec::new());
    let grammar = session.grammar().map_or("", |grammar| grammar.name.name());
    while let Some(term) = reader.read(&session.prolog.operators.borrow(), session.prolog.quotes.get()).transpose()? {
        match term.parts() {
            Some(("t", _)) => items.push(from_fact(&term)?),
            Some(("suite", [name, requests])) => {
                items.extend(from_requests(&name.to_string(), grammar, requests.items().unwrap_or_default()))
            }
            _ => {}
        }
    }
    Ok(items)
}
