//! The interactive mode, in which what is typed is a sentence.

use super::parses::{browse, browse_trees};
use super::terminal::{Input, Terminal};
use crate::chart::Strategy;
use crate::render::Branch;
use crate::session::commands::look::shows_structures;
use crate::session::commands::parse::Pager;
use crate::session::{Session, counted};
use crate::solve::Fault;
use crate::syntax::Term;

/// Parses each line, or runs it if it is a command, until `exit.` or the end of the input.
pub fn go(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    session.application()?;
    let mut terminal = Terminal::new(session);
    terminal.greet("Type a sentence, or a command with its full stop. exit. leads back to ?-.");
    loop {
        session.console().check()?;
        let line = match terminal.read(">>> ") {
            Input::Line(line) if !line.trim().is_empty() => line,
            Input::Line(_) | Input::Cancelled => continue,
            Input::End => return Ok(true),
        };
        terminal.remember(&line);
        match command(session, line.trim()) {
            Some(goal) if goal.is("exit") => return Ok(true),
            Some(goal) => super::attend(session, || super::answer(session, &mut terminal, &goal))?,
            None => super::attend(session, || parse(session, &line, terminal.can_page()))?,
        }
    }
}

/// The goal that a line is, unless it begins with a word of the grammar.
fn command(session: &Session, line: &str) -> Option<Term> {
    let first = line
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .next()?;
    let is_word = session.grammar().is_ok_and(|grammar| {
        grammar.lexicon.has_word(first) || grammar.lexicon.has_word(&first.to_lowercase())
    });
    let goal = crate::syntax::read_term("query", line, &session.query_operators())
        .ok()
        .filter(|_| line.ends_with('.') && !is_word)?;
    let (name, arguments) = goal.parts()?;
    (!arguments.is_empty()
        || name == "exit"
        || session.is_builtin(name, 0)
        || session.defines(name, 0))
    .then_some(goal)
}

fn parse(session: &Session, line: &str, can_page: bool) -> Result<(), Fault> {
    let sentence = session.sentence(line)?;
    if shows_structures(session) {
        let pager = can_page.then_some(browse as Pager);
        return session.with_pager(pager, || session.recognise(sentence, None).map(drop));
    }
    let parsed = session.parse_and_keep(sentence, Strategy::Fast)?;
    if can_page && parsed.is_ambiguous() {
        return browse_trees(session, &parsed);
    }
    session
        .console()
        .say(&counted(parsed.parse.count(), "parse"));
    for analysis in parsed.parse.analyses(session.options.max_results) {
        session.console().print(&session.tree_text(&Branch::new(
            &analysis.tree,
            &parsed.parse.chart,
            &parsed.grammar,
        )));
    }
    for line in session.reasons(&parsed)?.iter() {
        session
            .console()
            .say(&session.wrapped(&format!("  {line}")));
    }
    Ok(())
}
