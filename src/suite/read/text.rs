//! A sentence on each line (section 6.1.5 of the TRALE manual).

use super::Items;
use crate::session::Session;
use crate::solve::Limit;
use crate::suite::{Expectation, Item};

/// The items in the lines that `next` reads, which is told how long a line may be.
pub fn items<'s>(
    session: &'s Session,
    name: String,
    mut next: impl FnMut(usize) -> Option<Result<String, String>> + 's,
) -> Items<'s> {
    let (limits, mut phenomenon) = (session.limits(), String::new());
    let lines = std::iter::from_fn(move || next(limits.get(Limit::Line))).zip(1..);
    Box::new(lines.filter_map(move |(line, number): (_, u64)| {
        let Ok(line) = line else {
            return Some(Err(limits
                .exceeded(Limit::Line)
                .within(Default::default(), || format!("{name}, line {number}"))));
        };
        if let Some(heading) = line.trim_start().strip_prefix(";;;") {
            phenomenon = heading
                .trim_start_matches(';')
                .split(";;")
                .next()
                .unwrap_or("")
                .trim()
                .into();
            return None;
        }
        let (text, comment) = line.split_once(";;").unwrap_or((&line, ""));
        let (text, expected) = starred(text);
        (!text.is_empty()).then(|| {
            Ok(Item {
                text,
                expected,
                phenomenon: phenomenon.clone(),
                comment: comment.trim().into(),
                ..Item::default()
            })
        })
    }))
}

/// A sentence without its star, and what the star or its absence says.
pub fn starred(text: &str) -> (String, Expectation) {
    match text.trim().strip_prefix('*') {
        Some(rest) => (rest.trim().into(), Expectation::Exactly(0)),
        None => (text.trim().into(), Expectation::AtLeastOne),
    }
}
