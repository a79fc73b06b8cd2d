//! Commands that parse a sentence and look into its chart.

use super::mrs::printed_mrs;
use crate::chart::{Chart, Edge, Strategy, tasks, try_rule};
use crate::conventions::Algorithm;
use crate::grammar::Grammar;
use crate::render::{Branch, Figure};
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{
    Table, answer_with, arguments, atom_argument, count_argument, counted,
};
pub use crate::session::parsing::Reading;
use crate::session::results::{results, rule_result, structure_result};
use crate::session::{Parsed, Sentence, Session};
use crate::solve::{Fault, Machine, Residue};
use crate::syntax::{Atom, Term};
use crate::tfs::{Cell, Store, share, unshare};
use std::fmt::Write;
use std::rc::Rc;

pub const BUILTINS: Table = &[
    ("rec", 1, Command(rec)),
    ("rec", 2, Relation(rec_structure)),
    ("rec", 3, Relation(rec_with_residue)),
    ("rec_post", 2, Command(rec_post)),
    ("chart", 0, Command(chart)),
    ("edge", 1, Command(numbered_edge)),
    ("edge", 2, Command(edge)),
    ("tasks", 3, Command(show_tasks)),
];

/// What shows the parses of a sentence in a dialogue with the user.
pub type Pager = fn(&Session, &Parsed, Option<Atom>) -> Result<(), Fault>;

/// The pager that the next sentence is offered.
#[derive(Default)]
struct Offered(std::cell::Cell<Option<Pager>>);

/// What is said after `shown` parses, if they are not all.
pub fn shown_note(parsed: &Parsed, shown: usize) -> String {
    let total = parsed.parse.told_count();
    if total == shown.to_string() {
        return String::new();
    }
    format!("\nShown: {shown} of {total}. To see more: --max-results N\n")
}

impl Session {
    /// Runs `work`. If the first sentence that it prints has several parses, `pager` shows them.
    pub fn with_pager<R>(&self, pager: Option<Pager>, work: impl FnOnce() -> R) -> R {
        self.state::<Offered>().0.set(pager);
        let result = work();
        self.state::<Offered>().0.set(None);
        result
    }

    /// Parses a sentence, and keeps its chart for the commands that look into it.
    pub fn parse_and_keep(
        &self,
        sentence: Sentence,
        strategy: Strategy,
    ) -> Result<Rc<Parsed>, Fault> {
        self.loaded.latest.take();
        let parsed = Rc::new(self.parse(sentence, strategy)?);
        self.loaded.latest.replace(Some(parsed.clone()));
        Ok(parsed)
    }

    /// Parses and prints; false if there is no parse.
    pub fn recognise(&self, sentence: Sentence, post: Option<Atom>) -> Result<bool, Fault> {
        let pager = self.state::<Offered>().0.take();
        let parsed = self.parse_and_keep(self.for_showing(sentence, post)?, Strategy::Fast)?;
        self.console().end_line();
        // Results are saved, or sent to the browser, as they are printed, so then all must be.
        let are_collected =
            results(self).are_saved.get() || results(self).outbox.borrow().is_some();
        match pager {
            Some(pager) if parsed.is_ambiguous() && !are_collected => pager(self, &parsed, post)?,
            _ => {
                let text =
                    self.with_machine(|_, machine| self.analyses_as_text(&parsed, machine, post))?;
                self.console().print(&text);
            }
        }
        Ok(!parsed.parse.roots.is_empty())
    }

    /// The analyses of a sentence with their trees, or why there are none.
    pub fn analyses_as_text(
        &self,
        parsed: &Parsed,
        machine: &mut Machine,
        post: Option<Atom>,
    ) -> Result<String, Fault> {
        let mut out = self.wrapped(&self.front_end()?.heading(parsed));
        if parsed.parse.roots.is_empty() {
            for line in parsed.diagnose(machine)?.lines().iter() {
                out += &self.wrapped(&format!("  {line}\n"));
            }
        }
        let readings = parsed.readings(machine, post, self.options.max_results)?;
        for (reading, number) in readings.iter().zip(1..) {
            out += &self.reading_as_text(parsed, reading, number, post)?;
        }
        Ok(out + &self.wrapped(&shown_note(parsed, readings.len())))
    }

    /// One analysis under its number: its tree, and its structure or what `post` made of that.
    pub fn reading_as_text(
        &self,
        parsed: &Parsed,
        reading: &Reading,
        number: usize,
        post: Option<Atom>,
    ) -> Result<String, Fault> {
        let branch = Branch::new(&reading.tree, &parsed.parse.chart, &parsed.grammar);
        let (total, tree) = (parsed.parse.told_count(), self.tree_text(&branch));
        let mut out = format!("\nParse {number} of {total}\n{tree}\n");
        results(self).post(|| Figure::Tree(branch.clone()));
        let mrs = printed_mrs(self);
        for (structure, index) in reading.structures.iter().zip(1..) {
            match post {
                Some(name) => {
                    let count = reading.structures.len();
                    let _ = writeln!(out, "Result {index} of {count} ({name})");
                }
                None => out.push_str(self.front_end()?.structure_label()),
            }
            out.push_str(&structure_result(self, &parsed.grammar, structure)?.text(false));
            if let Some(writer) = &mrs {
                let analysis = crate::chart::Analysis {
                    structure: structure.clone(),
                    tree: reading.tree.clone(),
                };
                out += &self.wrapped(&format!("MRS:\n{}\n", writer.write(parsed, &analysis)));
            }
        }
        if let Some(name) = post.filter(|_| reading.structures.is_empty()) {
            let _ = writeln!(out, "No result ({name})");
        }
        Ok(out)
    }

    /// The latest sentence that a command parsed.
    pub fn latest(&self) -> Result<Rc<Parsed>, Fault> {
        self.loaded
            .latest
            .borrow()
            .clone()
            .ok_or_else(|| Fault::plain("There is no chart yet: parse a sentence first."))
    }

    /// The latest sentence, with the chart that the manual's algorithm builds for it.
    pub fn inspected(&self) -> Result<Rc<Parsed>, Fault> {
        let latest = self.latest()?;
        if latest.strategy == Strategy::Fast {
            self.parse_and_keep(latest.sentence.clone(), Strategy::Manual)
        } else {
            Ok(latest)
        }
    }
}

impl Parsed {
    /// Whether there is more than one parse.
    pub fn is_ambiguous(&self) -> bool {
        self.parse.count() > 1u8.into()
    }
}

fn rec(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    match session.own_parser() {
        Some(parser) => parser.recognise(session, &a[0]),
        None => session.recognise(session.sentence_of(&a[0])?, None),
    }
}

fn rec_post(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let post =
        session.postparse_procedure(atom_argument(&a[1], "A postparse procedure")?.name())?;
    session.recognise(session.sentence_of(&a[0])?, post)
}

/// `rec(+Sentence, -Structure)`: one solution for each analysis. In ALE and TRALE a second argument that
/// is not a variable is a description, and the analyses that meet it are printed.
fn rec_structure(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    if let Some(parser) = session.own_parser() {
        return parser.solutions(session, goal);
    }
    let sentence = session.sentence_of(&arguments(goal)[0])?;
    if session.front_end()?.takes_descriptions() && arguments(goal)[1].as_var().is_none() {
        let found = session.recognise(session.described(sentence, &arguments(goal)[1])?, None)?;
        return Ok(found.then(|| Term::var(0)).into_iter().collect());
    }
    let parsed = session.parse_and_keep(sentence, Strategy::Fast)?;
    let mut store = Store::new(&parsed.grammar.signature);
    let answer = |analysis: crate::chart::Analysis| {
        let root = store.thaw(&analysis.structure).item(0);
        answer_with(goal, &store.export(root))
    };
    Ok(parsed
        .all_analyses(session.limits())?
        .into_iter()
        .map(answer)
        .collect())
}

/// `rec(+Sentence, -Structure, -Residue)`: each analysis, with what still waits on it. A third argument
/// that is neither a variable nor a list is a description, which the analyses must meet.
fn rec_with_residue(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let a = arguments(goal);
    let is_description =
        a[2].as_var().is_none() && !matches!(a[2].parts(), Some(("[]", []) | (".", [_, _])));
    let mut sentence = session.sentence_of(&a[0])?;
    if is_description {
        sentence = session.described(sentence, &a[2])?;
    }
    let parsed = session.parse_and_keep(sentence, Strategy::Fast)?;
    let (mut store, mut answers) = (Store::new(&parsed.grammar.signature), Vec::new());
    for analysis in parsed.all_analyses(session.limits())? {
        let root = store.thaw(&analysis.structure).item(0);
        let mut residue = Vec::new();
        for waiting in Residue::all_on(root, &store, &parsed.grammar.program) {
            let nodes = waiting.arguments.into_iter().map(Cell::link);
            residue.push(Cell::link(if waiting.is_inequation {
                store.compound("ineq".into(), nodes)
            } else {
                let nodes = Cell::link(store.list(nodes));
                store.compound(
                    "waiting".into(),
                    [Cell::atom(Atom::new(&waiting.origin.name)), nodes],
                )
            }));
        }
        // One term holds both, so that they share their nodes.
        let residue = store.list(residue);
        let both = store.compound("-".into(), [Cell::link(root), Cell::link(residue)]);
        let both = store.export(both);
        let ((pair, equations), unused) = (unshare(&both), both.next_var());
        let last = if is_description {
            Term::var(unused + 1)
        } else {
            pair.arguments()[1].clone()
        };
        let answer = Term::new(
            "rec",
            [Term::var(unused), pair.arguments()[0].clone(), last],
        );
        answers.push(share(answer, equations.into_iter().cloned().collect()));
    }
    Ok(answers)
}

fn chart(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let parsed = session.inspected()?;
    session.console().say("from  to  inactive  active  words");
    for ((start, end), [inactive, active]) in parsed.parse.chart.overview() {
        session.console().say(
            format!(
                "{start:>4}{end:>4}{inactive:>10}{active:>8}  {}",
                parsed.parse.chart.words(start, end)
            )
            .trim_end(),
        );
    }
    Ok(true)
}

fn edge(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (start, end, parsed) = (
        count_argument(&a[0], "A vertex")?,
        count_argument(&a[1], "A vertex")?,
        session.inspected()?,
    );
    let (grammar, chart, console) = (&parsed.grammar, &parsed.parse.chart, session.console());
    if start > end || end > chart.tokens.len() {
        return Err(Fault::plain(format!(
            "Vertices must be in order, from 0 to {}.",
            chart.tokens.len()
        )));
    }
    console.say(&format!(
        "COMPLETED CATEGORIES SPANNING: {}",
        chart.words(start, end)
    ));
    for (id, edge) in chart.spanning(start, end) {
        console.say(&format!(
            "\nEdge {id}, from {start} to {end}, by {}",
            edge.derivations[0].licence.name(grammar)
        ));
        console.print(&structure_result(session, grammar, &edge.structure)?.text(false));
    }
    for active in chart.active_over(start, end) {
        let rule = &grammar.rules[active.rule as usize];
        console.say(&format!(
            "\nActive edge from {start} to {end}, by {}",
            rule.name
        ));
        console
            .print(&rule_result(session, grammar, rule, &active.frame, active.step)?.text(false));
    }
    Ok(true)
}

/// `edge(+Number)`: an edge as `edge/2` numbers it, with the numbers of its daughters.
fn numbered_edge(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (id, parsed) = (
        count_argument(&a[0], "An edge's number")?,
        session.inspected()?,
    );
    let (grammar, chart, console) = (&parsed.grammar, &parsed.parse.chart, session.console());
    let missing = || {
        format!(
            "There is no edge {id}. The chart has {}, from 0.",
            counted(chart.edges.len(), "edge")
        )
    };
    let edge = chart.edges.get(id).ok_or_else(|| Fault::plain(missing()))?;
    let derivation = &edge.derivations[0];
    let place = match edge.start {
        Edge::ANYWHERE => "at every vertex".into(),
        start => format!("from {start} to {}", edge.end),
    };
    console.say(&format!(
        "COMPLETED CATEGORY SPANNING: {}",
        chart.words(edge.start, edge.end)
    ));
    console.say(&format!(
        "\nEdge {id}, {place}, by {}",
        derivation.licence.name(grammar)
    ));
    if !derivation.daughters.is_empty() {
        let numbers: Vec<String> = derivation
            .daughters
            .iter()
            .map(ToString::to_string)
            .collect();
        console.say(&format!("Daughters: {}", numbers.join(", ")));
    }
    console.print(&structure_result(session, grammar, &edge.structure)?.text(false));
    Ok(true)
}

fn show_tasks(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let vertices = [
        count_argument(&a[0], "A vertex")?,
        count_argument(&a[1], "A vertex")?,
        count_argument(&a[2], "A vertex")?,
    ];
    let parsed = session.inspected()?;
    let chart = &parsed.parse.chart;
    let tasks =
        session.with_machine(
            |grammar, machine| match grammar.conventions().parsing.algorithm {
                Algorithm::Predictive => active_tasks(grammar, machine, chart, vertices),
                Algorithm::BottomUp => rule_tasks(grammar, machine, chart, vertices),
            },
        )?;
    let [start, middle, end] = vertices;
    session.console().say(&format!(
        "{} for [{}] + [{}]",
        counted(tasks.len(), "task"),
        chart.words(start, middle),
        chart.words(middle, end)
    ));
    for task in tasks {
        session
            .console()
            .say(&session.wrapped(&format!("  {task}")));
    }
    Ok(true)
}

/// What comes of each active edge over the first span with each inactive one over the second.
fn active_tasks(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &Chart,
    vertices: [usize; 3],
) -> Result<Vec<String>, Fault> {
    let mut lines = Vec::new();
    for task in tasks(grammar, machine, chart, vertices)? {
        let rule = grammar.rules[task.active.rule as usize].name;
        let outcome = task
            .clash
            .map_or("unifies".into(), |clash| format!("fails: {clash}"));
        lines.push(format!("{rule} + edge {} {outcome}", task.inactive));
    }
    Ok(lines)
}

/// A bottom-up chart keeps no active edges, so each rule is tried on each two edges over the spans.
fn rule_tasks(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &Chart,
    [start, middle, end]: [usize; 3],
) -> Result<Vec<String>, Fault> {
    let mut lines = Vec::new();
    for (first, left) in chart.spanning(start, middle) {
        for (second, right) in chart.spanning(middle, end) {
            for rule in &grammar.rules {
                let attempt = try_rule(machine, rule, &[&left.structure, &right.structure])?;
                let reason = attempt.reason(grammar, chart, &[first, second]);
                lines.push(format!(
                    "{} on edge {first} + edge {second}: {reason}",
                    rule.name
                ));
            }
        }
    }
    Ok(lines)
}
