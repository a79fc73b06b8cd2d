//! The grammar's test items, and a run of them.
//!
//! A page has only so much time, and a worker remembers nothing. So each request runs a part of the items,
//! and links to the next part with the failures so far. The page's script follows those links.

use super::content::Content;
use crate::session::{Session, counted};
use crate::solve::Fault;
use crate::suite::{Expectation, Item, Record, Runner, Suspects, read_suites, suite_beside};
use crate::web::{Context, Delivery};
use maud::{Markup, html};
use serde_json::json;
use std::time::{Duration, Instant};

/// How many items the start page lists.
const MOST_LISTED: usize = 200;
/// How many numbers of failing items a link carries.
const MOST_CARRIED: usize = 2_000;
/// A part is run in steps of so many items, until it has taken so long.
const STEP: usize = 4;
const PART: Duration = Duration::from_millis(250);

/// The grammar's own items, or else those of a `tests.tsv` beside it.
pub fn items(session: &Session) -> Result<Vec<Item>, Fault> {
    let first = session
        .sources()
        .first()
        .and_then(|source| session.path_of(*source));
    let mut places = Vec::from_iter(first);
    places.push(session.application()?.directory.clone());
    let beside = suite_beside(session, &places);
    read_suites(session, &Vec::from_iter(beside))?.collect()
}

fn item_link(context: Context, item: &Item) -> Markup {
    // The item may have a root of its own.
    context.link(
        &item.text,
        &[
            ("act", "parse"),
            ("str", &item.text),
            ("item", &item.id.to_string()),
        ],
    )
}

/// The start page's part on the tests.
pub fn offer(context: Context) -> Result<Markup, Fault> {
    let items = match items(context.session) {
        Ok(items) => items,
        Err(fault) => {
            return Ok(html! { pre.problem { (context.located(&fault.recover()?.to_string())) } });
        }
    };
    Ok(html! {
        @if !items.is_empty() {
            h2 { (counted(items.len(), "test item")) }
            (context.form("tests", html! { button { "Run the tests" } }))
            ul.items {
                @for item in items.iter().take(MOST_LISTED) {
                    li { @if item.expected == Expectation::Exactly(0) { "*" } (item_link(context, item)) }
                }
            }
            @if items.len() > MOST_LISTED { p { "These are the first " (MOST_LISTED) "." } }
        }
    })
}

/// The records of the first few of `items`.
fn run_part(session: &Session, items: &[Item]) -> Result<Vec<Record>, Fault> {
    let started = Instant::now();
    let mut records = Vec::new();
    for step in items.chunks(STEP) {
        let step = step.iter().map(|item| Ok((item.id, item.clone())));
        Runner::new(session, Some(1), false)?.run(step, &mut |record| {
            records.push(record);
            Ok(())
        })?;
        if started.elapsed() > PART {
            break;
        }
    }
    Ok(records)
}

fn suspects(session: &Session, items: &[Item], failed: &[u64]) -> Result<Vec<String>, Fault> {
    let mut suspects = Suspects::default();
    for item in items {
        suspects.add_item(item, !failed.contains(&item.id));
    }
    suspects.is_for_page = true;
    suspects.section(session)
}

pub fn tests(context: Context) -> Result<Content, Fault> {
    let (session, request) = (context.session, context.request);
    if context.delivery != Delivery::Server {
        return Err(Fault::plain(
            "Only the server runs the tests. Use petfsg test.",
        ));
    }
    let items = items(session)?;
    let from = request
        .optional_number("from", "a number of items")?
        .unwrap_or(0)
        .min(items.len());
    let mut failures = request
        .optional_number("failures", "a number of items")?
        .unwrap_or(0)
        .min(from);
    let mut failed: Vec<u64> = request
        .list("failed")
        .filter_map(|id| id.parse().ok())
        .collect();
    let mut records = run_part(session, &items[from..])?;
    let done = from + records.len();
    let is_last = records.is_empty()
        || done == items.len() && failures == 0 && records.iter().all(Record::passed);
    let suspects = if is_last {
        suspects(session, &items, &failed)?
    } else {
        Vec::new()
    };
    records.retain(|record| !record.passed());
    failures += records.len();
    failed.extend(records.iter().map(|record| record.item.id));
    failed.truncate(MOST_CARRIED);
    let carried = Vec::from_iter(failed.iter().map(u64::to_string)).join(",");
    let next = [
        ("act", "tests"),
        ("from", &done.to_string()),
        ("failures", &failures.to_string()),
        ("failed", &carried),
    ];
    let next = context.url(&next).filter(|_| !is_last);
    let html = html! {
        div #progress role="status" {
            p {
                progress value=(done) max=(items.len().max(1)) aria-label="Items run" {}
                " " (done - failures) " passed, " (failures) " failed, of " (items.len()) ". "
                @if let Some(url) = &next {
                    a #continue href=(url) { @if done < items.len() { "Continue" } @else { "Find the suspects" } }
                }
            }
            @if let Some((heading, lines)) = suspects.split_first() {
                h2 { (heading) }
                ul.suspects { @for line in lines { li { (context.located(line.trim())) } } }
            }
        }
        ul #failures {
            @for record in &records {
                li {
                    (record.item.id) " " (item_link(context, &record.item)) ": " (record.verdict())
                    pre.source { (context.located(&record.explanation().join("\n"))) }
                }
            }
        }
    };
    let json = json!({
        "total": items.len(), "done": done, "failures": failures, "failed": failed, "suspects": suspects, "next": next
    });
    Ok(Content {
        title: "The tests".into(),
        html,
        json,
        figures: Vec::new(),
    })
}
