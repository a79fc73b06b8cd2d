//! PETFSG-I's commands for parsing and printing, in the layout of its paper.

use super::contradiction;
use crate::chart::{Strategy, tasks};
use crate::grammar::{Cursor, Reached, Rule};
use crate::render::Starred;
use crate::render::{Panel, Part};
use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, count_argument, done};
use crate::session::results::{nodes_result, rule_result, structure_result};
use crate::solve::{Fault, Machine};
use crate::syntax::{Diagnostic, Term};
use crate::tfs::{Cell, Frozen, Variables};
use std::ops::ControlFlow::Break;

pub const BUILTINS: Table = &[
    ("pp", 2, Command(parse_and_print)),
    ("edge_count", 0, Command(edge_count)),
    ("pri", 2, Command(inactive_edges)),
    ("pra", 2, Command(active_edges)),
    ("prtasks", 4, Command(print_tasks)),
    ("plex", 1, Command(entries)),
    ("words", 0, Command(words)),
    ("prules", 0, Command(rules)),
];

fn listed(words: &str) -> String {
    format!("[{}]", words.replace(' ', ","))
}

fn print_structure(session: &Session, structure: &Frozen, level: usize) -> Result<(), Fault> {
    let Panel { sheet, .. } = structure_result(session, &*session.grammar()?, structure)?;
    session.console().print(
        &Starred::new(&sheet, &session.prolog.operators.borrow()).line(level, "", sheet.roots[0]),
    );
    Ok(())
}

fn print_rule(
    session: &Session,
    rule: &Rule,
    frame: &Frozen,
    from: usize,
    [left, right]: [&str; 2],
) -> Result<(), Fault> {
    let panel = rule_result(session, &*session.grammar()?, rule, frame, from)?;
    let operators = session.prolog.operators.borrow();
    let mut starred = Starred::new(&panel.sheet, &operators);
    for (part, items) in &panel.rows {
        session.console().print(&match part {
            Part::Call(name) => format!("  ?-call {name}(...)\n"),
            Part::Daughter => starred.line(1, "! ", items[0]),
            Part::Daughters => starred.line(1, "+ ", items[0]),
            Part::Mother | Part::Structure => {
                format!(
                    "{}  {right}:\n",
                    starred.line(1, &format!("{left}: "), items[0])
                )
            }
        });
    }
    Ok(())
}

fn parse_and_print(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (sentence, console) = (session.sentence_of(&a[1])?, session.console());
    console.say(&format!("----- {}", listed(&sentence.tokens.join(" "))));
    let parsed = session.parse_and_keep(sentence, Strategy::Fast)?;
    console.say(&format!(
        "----- {} parse(s). {} selection:",
        parsed.parse.told_count(),
        a[0]
    ));
    let is_own = session
        .prolog
        .database
        .borrow()
        .clauses(("fs_output_form".into(), 3))
        .any(|clause| clause.head_and_body().0.arguments()[0] == a[0]);
    for analysis in parsed.parse.analyses(session.options.max_results) {
        let select = |machine: &mut Machine| {
            let (selection, input) = (
                machine.store.build(&a[0], &mut Variables::default()),
                machine.store.thaw(&analysis.structure).item(0),
            );
            let goal = machine.store.compound(
                "fs_output_form".into(),
                [Cell::link(selection), Cell::link(input), Cell::ANY],
            );
            machine.call_once(goal, |store| Ok(store.freeze(&[goal.argument(2)])))
        };
        let selected = match is_own {
            false if a[0].is("all") => Some(analysis.structure.clone()),
            _ if session.defines("fs_output_form", 3) => {
                session.with_machine(|_, machine| machine.attempt(select))?
            }
            _ => None,
        };
        selected.map_or_else(
            || {
                console.say("fs_output_form failure on this one");
                Ok(())
            },
            |structure| print_structure(session, &structure, 0),
        )?;
    }
    for line in session.reasons(&parsed)?.iter() {
        console.log(&format!("  {line}\n"));
    }
    Ok(true)
}

fn edge_count(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let parsed = session.inspected()?;
    for ((start, end), [inactive, active]) in parsed.parse.chart.overview() {
        session.console().say(&format!(
            "{start} to {end}: {inactive} inactive, {active} active over {}.",
            listed(&parsed.parse.chart.words(start, end))
        ));
    }
    Ok(true)
}

fn inactive_edges(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (start, end, parsed) = (
        count_argument(&a[0], "A vertex")?,
        count_argument(&a[1], "A vertex")?,
        session.inspected()?,
    );
    session
        .console()
        .say(&format!("--- Inactive edge(s) from {start} to {end}:"));
    done(
        parsed
            .parse
            .chart
            .spanning(start, end)
            .try_for_each(|(_, edge)| print_structure(session, &edge.structure, 1))?,
    )
}

fn active_edges(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (start, end, parsed) = (
        count_argument(&a[0], "A vertex")?,
        count_argument(&a[1], "A vertex")?,
        session.inspected()?,
    );
    session
        .console()
        .say(&format!("--- Active edge(s) from {start} to {end}:"));
    let mut edges = parsed.parse.chart.active_over(start, end);
    done(edges.try_for_each(|edge| {
        print_rule(
            session,
            &parsed.grammar.rules[edge.rule as usize],
            &edge.frame,
            edge.step,
            ["DESC", "ACTIONS"],
        )
    })?)
}

fn print_tasks(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let vertices @ [start, middle, end] = [
        count_argument(&a[0], "A vertex")?,
        count_argument(&a[1], "A vertex")?,
        count_argument(&a[2], "A vertex")?,
    ];
    if !a[3].is("fail") && !a[3].is("ok") {
        return Err(Diagnostic::error(a[3].span, "The last argument must be fail or ok.").into());
    }
    let (parsed, console) = (session.inspected()?, session.console());
    let chart = &parsed.parse.chart;
    session.with_machine(|grammar, machine| {
        for task in tasks(grammar, machine, chart, vertices)?
            .into_iter()
            .filter(|task| task.clash.is_some() == a[3].is("fail"))
        {
            let (frame, found) = (
                machine.store.thaw(&task.active.frame),
                machine
                    .store
                    .thaw(&chart.edges[task.inactive as usize].structure)
                    .item(0),
            );
            let _ = grammar.rules[task.active.rule as usize].advance(
                machine,
                frame,
                Cursor::at(task.active.step),
                &mut |machine, reached| {
                    let Reached::Needs { daughter, .. } = reached else {
                        return Ok(Break(()));
                    };
                    let Panel { sheet, .. } = nodes_result(
                        session,
                        grammar,
                        &mut machine.store,
                        vec![(Part::Structure, vec![frame.item(0), daughter, found])],
                    )?;
                    let operators = session.prolog.operators.borrow();
                    let mut starred = Starred::new(&sheet, &operators);
                    console.say(&format!(
                        "--- TASK concerning {} + {}",
                        listed(&chart.words(start, middle)),
                        listed(&chart.words(middle, end))
                    ));
                    let titles = [
                        "TRYING TO ASSEMBLE".into(),
                        "REQUIRED ITEM IS".into(),
                        format!("INACTIVE EDGE FOUND, FROM {middle} TO {end}"),
                    ];
                    for (title, root) in titles.iter().zip(&sheet.roots) {
                        console.print(&format!("===== {title}:\n{}", starred.line(1, "", *root)))
                    }
                    Ok(Break(()))
                },
            )?;
            if let Some(clash) = task.clash {
                let what = contradiction(&clash);
                console.say(&format!(
                    "F A I L U R E: {what} at\n<* {}>.",
                    clash
                        .path
                        .iter()
                        .map(|step| format!(":{}", step.to_uppercase()))
                        .collect::<String>()
                ));
            }
        }
        Ok(true)
    })
}

fn entries(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (grammar, word) = (session.grammar()?, a[0].text().unwrap_or_default());
    session.console().say(&format!(
        "----- Entry: {word}: {} hit(s).",
        grammar.lexicon.lookup(&word).count()
    ));
    done(
        grammar
            .lexicon
            .lookup(&word)
            .try_for_each(|(_, entry)| print_structure(session, &entry.structure(), 0))?,
    )
}

fn words(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let entries: Vec<String> = session
        .grammar()?
        .lexicon
        .entries()
        .iter()
        .map(|entry| format!("{}:{}", entry.form, entry.cycle))
        .collect();
    session.console().say(&format!("[{}]", entries.join(",")));
    Ok(true)
}

fn rules(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    done(session.grammar()?.rules.iter().try_for_each(|rule| {
        session.console().say("--- RULE:");
        print_rule(session, rule, &rule.frame, 0, ["LEFT", "RIGHT"])
    })?)
}
