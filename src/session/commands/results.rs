//! TRALE's commands for saved results.

use crate::render::{Figure, Sheet, differences_at, json, text};
use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, count_argument, counted, done, switch};
use crate::session::results::{load_results, results, save_results};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Term};

pub const BUILTINS: Table = &[
    (
        "save_results_on",
        0,
        Command(|session, _| switch(&results(session).are_saved, true)),
    ),
    (
        "save_results_off",
        0,
        Command(|session, _| switch(&results(session).are_saved, false)),
    ),
    (
        "pref_struc_on",
        0,
        Command(|session, _| switch(&results(session).prefers_structures, true)),
    ),
    (
        "pref_struc_off",
        0,
        Command(|session, _| switch(&results(session).prefers_structures, false)),
    ),
    (
        "show_saved",
        1,
        Command(|session, a| show(session, count_argument(&a[0], "A result's number")?)),
    ),
    (
        "show_all_saved",
        0,
        Command(|session, _| {
            (1..=results(session).count()).try_fold(true, |_, number| show(session, number))
        }),
    ),
    (
        "saved_id",
        1,
        Relation(|session, _| {
            Ok((1..=results(session).count())
                .map(|number| Term::new("saved_id", [Term::int(number)]))
                .collect())
        }),
    ),
    (
        "save_results",
        1,
        Command(|session, a| done(save_results(session, &session.places(&a[0])?[0])?)),
    ),
    (
        "load_results",
        1,
        Command(|session, a| done(load_results(session, &session.places(&a[0])?[0])?)),
    ),
    (
        "diff",
        2,
        Command(|session, a| diff(session, [&a[0], &a[1]], [&Term::list([]); 2])),
    ),
    (
        "diff",
        4,
        Command(|session, a| diff(session, [&a[0], &a[2]], [&a[1], &a[3]])),
    ),
];

fn show(session: &Session, number: usize) -> Result<bool, Fault> {
    let sheet = results(session).get(number)?;
    let drawn: String = sheet
        .roots
        .iter()
        .map(|root| text::item(&sheet, *root) + "\n")
        .collect();
    session.console().print(&format!(
        "RESULT {number}:\n{drawn}{}",
        text::waiting(&sheet)
    ));
    results(session).post(|| Figure::of_sheet(&sheet));
    Ok(true)
}

fn diff(session: &Session, numbers: [&Term; 2], paths: [&Term; 2]) -> Result<bool, Fault> {
    let sheet =
        |side: usize| results(session).get(count_argument(numbers[side], "A result's number")?);
    let steps = paths.map(|path| {
        Vec::from_iter(
            path.items()
                .unwrap_or(path.operands(":"))
                .into_iter()
                .map(|step| step.atomic_text().unwrap_or_default()),
        )
    });
    let sheets: [Sheet; 2] = [sheet(0)?, sheet(1)?];
    let [left, right] = sheets
        .each_ref()
        .map(|sheet| json::item(sheet, sheet.roots[0]));
    let nowhere = || {
        Diagnostic::error(
            paths[0].span,
            "One of the paths is not shown in its result.",
        )
        .note("unfill_off. has later results keep all features")
    };
    let found = differences_at([&left, &right], [&steps[0], &steps[1]]).ok_or_else(nowhere)?;
    for difference in found.iter() {
        session.console().say(&difference.to_string());
    }
    session.console().say(&counted(found.len(), "difference"));
    let marks = [0, 1].map(|side| {
        Vec::from_iter(found.iter().map(|one| {
            sheets[side].follow(
                sheets[side].roots[0],
                &[&steps[side][..], &one.path].concat(),
            )
        }))
    });
    results(session).post(|| Figure::Contrast(Box::new(sheets.clone()), marks.clone()));
    Ok(true)
}
