//! TRALE's test queries.

use super::read::items_of_grammar;
use super::{Expectation, Item, Report, Runner};
use crate::session::Builtin::{self, Command};
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Term};

/// `test` shows the structures, `testt` does not.
pub const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("test", 1, Command(|session, a| test(session, a, true))),
    ("test", 2, Command(|session, a| test(session, a, true))),
    ("testt", 1, Command(|session, a| test(session, a, false))),
    ("testt", 2, Command(|session, a| test(session, a, false))),
];

/// Runs an item, a range or all; a description replaces the items' own and their expectations.
fn test(session: &Session, a: &[Term], with_structures: bool) -> Result<bool, Fault> {
    let ends: Option<Vec<usize>> = a[0]
        .items()
        .unwrap_or(vec![&a[0], &a[0]])
        .into_iter()
        .map(Term::as_count)
        .collect();
    let range = match ends.as_deref() {
        Some([from, to]) => *from as u64..=*to as u64,
        _ if a[0].is("all") => 0..=u64::MAX,
        _ => {
            return Err(
                Diagnostic::error(a[0].span, "Give an item's number, [From,To] or all.").into(),
            );
        }
    };
    let chosen = items_of_grammar(session, None)?
        .into_iter()
        .filter(|item| range.contains(&item.id));
    let described = |item: Item| match a.get(1) {
        Some(root) => Item {
            root: Some(root.clone()),
            expected: Expectation::Nothing,
            ..item
        },
        None => item,
    };
    let mut report = Report::default();
    Runner::new(session, None, false)?.run(
        (1..).zip(chosen.map(described)).map(Ok),
        &mut |record| {
            if with_structures && record.has_parse() {
                session.recognise(record.item.sentence(session)?, None)?;
            }
            session.console().say(&record.describe());
            report.add(&record);
            Ok(())
        },
    )?;
    if report.counts() == (0, 0) {
        return Err(Diagnostic::error(a[0].span, "There is no such test item.").into());
    }
    session.console().say(&report.summary());
    Ok(report.counts().1 == 0)
}
