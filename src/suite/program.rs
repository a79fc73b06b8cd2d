//! Running a test item with a GULP program, which has no chart of ours.

use super::{Item, Record};
use crate::session::Session;
use crate::solve::{Fault, Wanted};
use crate::syntax::Term;

/// The record of an item, whose parses are the solutions of the program's `test_sentence/1`.
pub fn record(session: &Session, position: u64, item: Item) -> Result<Record, Fault> {
    let goal = Term::new(
        "test_sentence",
        [Term::list(item.text.split_whitespace().map(Term::atom))],
    );
    let found = match session.aside(|| session.solutions(&goal, Wanted::All)) {
        Ok(solutions) => Ok(solutions.len().into()),
        Err(fault) => Err(fault.recover()?.to_string()),
    };
    Ok(Record {
        found,
        ..Record::blank(position, item)
    })
}
