//! The runs of `petfsg test`, and their comparison.

use super::content::Content;
use crate::session::counted;
use crate::solve::Fault;
use crate::suite::{Profile, Record, Report, compare, is_profile};
use crate::web::Context;
use maud::html;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// How many items a page lists.
const PAGE: usize = 1000;

/// The profiles up to two levels down in the folder of `--profiles`, by name. A request can name no other.
fn profiles(context: Context) -> Vec<(String, PathBuf)> {
    let Some(top) = &context.session.options.profiles else {
        return Vec::new();
    };
    let inside = |folder: &Path| {
        Vec::from_iter(
            folder
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path()),
        )
    };
    let folders = inside(top)
        .into_iter()
        .flat_map(|folder| inside(&folder).into_iter().chain([folder]));
    let named = |folder: PathBuf| {
        Some((
            folder
                .strip_prefix(top)
                .ok()?
                .to_string_lossy()
                .into_owned(),
            folder,
        ))
    };
    let mut found: Vec<_> = folders
        .filter(|folder| is_profile(folder))
        .filter_map(named)
        .collect();
    found.extend(is_profile(top).then(|| (".".into(), top.clone())));
    found.sort();
    found
}

fn chosen<'c>(context: Context<'c>, key: &str) -> Result<(&'c str, Profile), Fault> {
    let name = context.request.required(key, "the name of a run")?;
    let found = profiles(context)
        .into_iter()
        .find(|(known, _)| known == name);
    Ok((
        name,
        Profile::read(
            &found
                .ok_or_else(|| Fault::plain(format!("There is no run {name}.")))?
                .1,
        )?,
    ))
}

pub fn runs(context: Context) -> Result<Content, Fault> {
    let names: Vec<String> = profiles(context)
        .into_iter()
        .map(|(name, _)| name)
        .collect();
    let html = html! {
        @if names.is_empty() {
            p {
                "Make a run with " code { "petfsg test --profile runs/NAME" }
                ", and start the server with " code { "--profiles runs" } "."
            }
        } @else {
            ul { @for name in &names { li { (context.link(name, &[("act", "run"), ("a1", name)])) } } }
            (context.form("changes", html! {
                @for (key, label) in [("a1", "old"), ("a2", "new")] {
                    @let chosen = names.iter().rev().nth(usize::from(key == "a1"));
                    label { (label) " " select name=(key) { @for name in &names { option selected[chosen == Some(name)] { (name) } } } }
                }
                button { "Compare" }
            }))
        }
    };
    Ok(Content {
        title: "Test runs".into(),
        html,
        json: names.into(),
        figures: Vec::new(),
    })
}

pub fn run(context: Context) -> Result<Content, Fault> {
    let ((name, profile), mut report) = (chosen(context, "a1")?, Report::default());
    let mut records = profile.outcomes().collect::<Result<Vec<_>, _>>()?;
    records.iter().for_each(|record| report.add(record));
    records.sort_by_key(Record::passed);
    let first = context
        .request
        .optional_number("from", "a position in the list")?
        .unwrap_or(0);
    let shown = || records.iter().skip(first).take(PAGE);
    let html = html! {
        p { (profile.run.grammar) ": " (report.summary()) @if !profile.is_finished { " so far" } "." }
        table.listing {
            tr { @for column in Report::COLUMNS { th { (column) } } }
            @for row in report.rows() { tr { @for cell in row { td { (cell) } } } }
        }
        h2 { "The items, failures first" }
        table.listing {
            @for record in shown() {
                tr {
                    td { (record.item.id) }
                    td { (context.link(&record.item.text, &[("act", "parse"), ("str", &record.item.text)])) }
                    td.problem[!record.passed()] {
                        (record.verdict()) @for line in record.explanation() { div.legend { (line) } }
                    }
                }
            }
        }
        @if records.len().saturating_sub(first) > PAGE {
            p { (context.variant("Later", &[("from", &(first + PAGE).to_string())])) }
        }
    };
    let item = |record: &Record| {
        json!({
            "id": record.item.id, "sentence": record.item.text, "passed": record.passed(), "verdict": record.verdict()
        })
    };
    let json = json!({
        "passed": report.counts().0, "failed": report.counts().1, "items": shown().map(item).collect::<Value>()
    });
    Ok(Content {
        title: format!("The run {name}"),
        html,
        json,
        figures: Vec::new(),
    })
}

pub fn changes(context: Context) -> Result<Content, Fault> {
    let ((old_name, old), (new_name, new)) = (chosen(context, "a1")?, chosen(context, "a2")?);
    let changes = compare(&old, &new)?;
    let html = html! {
        @for change in &changes {
            section {
                h2 {
                    (change.item.id)
                    " " (context.link(&change.item.text, &[("act", "parse"), ("str", &change.item.text)]))
                    ": " (change.summary)
                }
                @if !change.details.is_empty() { pre.source { (change.details.join("\n")) } }
            }
        }
    };
    let json = changes.iter().map(
        |one| json!({ "id": one.item.id, "sentence": one.item.text, "change": one.summary, "details": one.details }),
    );
    let title = format!(
        "From {old_name} to {new_name}: {} changed",
        counted(changes.len(), "item")
    );
    Ok(Content {
        title,
        html,
        json: json.collect(),
        figures: Vec::new(),
    })
}
