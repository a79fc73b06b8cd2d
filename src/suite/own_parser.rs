//! Running a test item with a grammar that has a parser of its own.

use super::{Analysis, Item, Record};
use crate::render::derivation;
use crate::session::{OwnAnalysis, OwnParser, Session};
use crate::solve::Fault;
use std::time::Instant;

/// The record of an item. Its best analysis must be the one that it gives, if it gives one.
pub fn record(
    session: &Session,
    parser: &dyn OwnParser,
    position: u64,
    item: Item,
) -> Result<Record, Fault> {
    let started = Instant::now();
    let mut record = Record::blank(position, item);
    let parse = match session.aside(|| parser.parse(session, &record.item.text)) {
        Ok(parse) => parse,
        Err(fault) => {
            return Ok(Record {
                found: Err(fault.recover()?.to_string()),
                ..record
            });
        }
    };
    let kept = |analysis: &OwnAnalysis| Analysis {
        derivation: derivation(&analysis.branch),
        mrs: String::new(),
        structure: analysis.structure.to_string(),
    };
    record.found = Ok(parse.count.into());
    record.edges[0] = parse.edges;
    record.analyses = parse.analyses.iter().map(kept).collect();
    record.milliseconds = started.elapsed().as_millis() as u64;
    let wanted = &record.item.analysis;
    record.reasons = match parse.analyses.first().map(|best| &best.brackets) {
        Some(best) if !wanted.is_empty() && best != wanted => {
            vec![
                format!("the best is {best}"),
                format!("and not     {wanted}"),
            ]
        }
        _ if record.passed() => Vec::new(),
        Some(best) => vec![format!("parsed as {best}")],
        None => parse.reasons,
    };
    Ok(record)
}
