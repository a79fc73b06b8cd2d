//! TRALE's `t/5` and `t/3`, and PETFSG's `suite/2`.

use crate::session::Session;
use crate::solve::Fault;
use crate::suite::{Expectation, Item};
use crate::syntax::{Diagnostic, Reader, Source, Term};

fn sentence(term: &Term) -> Option<Item> {
    let words = term.words();
    let text = words
        .as_ref()
        .map(|words| words.join(" "))
        .or_else(|| term.text())?;
    Some(Item {
        text,
        is_split: words.is_some(),
        ..Item::default()
    })
}

/// The item `t(Number, Sentence, Description, Parses, Comment)` or `t(Number, Sentence, Parses)`.
fn from_fact(fact: &Term) -> Result<Item, Diagnostic> {
    let faulty = || {
        Diagnostic::error(
            fact.span,
            "A test item is t(Number, \"Sentence\", Description, Parses, Comment).",
        )
        .note("or, without a description, t(Number, \"Sentence\", Parses)")
    };
    let (anything, no_comment) = (Term::var(0), Term::atom(""));
    let [id, text, root, expected, comment] = match fact.arguments() {
        [id, text, root, expected, comment] => [id, text, root, expected, comment],
        [id, text, expected] => [id, text, &anything, expected, &no_comment],
        _ => return Err(faulty()),
    };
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
fn from_requests<'t>(
    name: &str,
    grammar: &str,
    requests: impl IntoIterator<Item = &'t Term>,
) -> Vec<Item> {
    let item = |request: &Term| {
        let pairs = request.items()?;
        let value = |key| {
            pairs
                .iter()
                .filter_map(|pair| pair.infix("="))
                .find(|(found, _)| found.is(key))
                .map(|(_, value)| value)
        };
        let is_wanted =
            value("act")?.is("parse") && value("gram").is_none_or(|name| name.is(grammar));
        Some(Item {
            phenomenon: name.into(),
            ..sentence(value("str").filter(|_| is_wanted)?)?
        })
    };
    requests.into_iter().filter_map(item).collect()
}

/// Whether a clause of `t` is meant as a test item, and is not part of some other predicate of that name.
fn is_meant_as_item(clause: &Term) -> bool {
    let arguments = clause.head_and_body().0.arguments();
    let is_string =
        |term: &Term| term.items().is_some() && term.words().is_none() && term.text().is_some();
    let is_numbered = arguments.len() > 1 && arguments[0].as_count().is_some();
    arguments.len() == 5 || is_numbered || arguments.iter().any(is_string)
}

/// The grammar's `t` items. A faulty one is reported, and the others stand.
fn numbered_items(session: &Session) -> Result<Vec<Item>, Fault> {
    let (mut items, mut shapes) = (Vec::new(), 0);
    let arities = session.prolog.database.borrow().arities("t".into());
    for arity in arities {
        let clauses: Vec<Term> = session
            .prolog
            .database
            .borrow()
            .clauses(("t".into(), arity))
            .cloned()
            .collect();
        if arity != 5 && !clauses.iter().any(is_meant_as_item) {
            continue;
        }
        shapes += 1;
        for fact in if matches!(arity, 3 | 5) {
            session.facts("t", arity)?
        } else {
            clauses
        } {
            match from_fact(&fact) {
                Ok(item) => items.push(item),
                Err(error) => session.report(error),
            }
        }
    }
    if shapes > 1 {
        items.sort_by_key(|item| item.id);
    }
    Ok(items)
}

/// The items that are part of the loaded grammar, or only those of one of its suites.
pub fn items_of_grammar(session: &Session, suite: Option<&str>) -> Result<Vec<Item>, Fault> {
    let mut items = if suite.is_none() {
        numbered_items(session)?
    } else {
        Vec::new()
    };
    for (name, requests) in session
        .application()
        .iter()
        .flat_map(|application| &application.interface.suites)
    {
        if suite.is_none_or(|suite| suite == name.name()) {
            items.extend(from_requests(
                name.name(),
                session.grammar()?.name.name(),
                requests,
            ));
        }
    }
    Ok(items)
}

/// The items in a file of terms. Nothing in it is run.
pub fn items(session: &Session, source: Source) -> Result<Vec<Item>, Diagnostic> {
    let (mut reader, mut items) = (Reader::new(source), Vec::new());
    let grammar = session.grammar().map_or("", |grammar| grammar.name.name());
    while let Some(term) = reader
        .read(
            &session.prolog.operators.borrow(),
            session.prolog.quotes.get(),
        )
        .transpose()?
    {
        match term.parts() {
            Some(("t", _)) => items.push(from_fact(&term)?),
            Some(("suite", [name, requests])) => items.extend(from_requests(
                &name.to_string(),
                grammar,
                requests.items().unwrap_or_default(),
            )),
            _ => {}
        }
    }
    Ok(items)
}
