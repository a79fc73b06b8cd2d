//! The top level: the `?-` prompt.

mod answers;
mod completion;
mod go;
mod parses;
mod terminal;

use crate::prolog::Query;
use crate::session::commands::parse::Pager;
use crate::session::{Builtin, Session};
use crate::solve::Fault;
use crate::syntax::{Reader, Source, Term, ends_a_term, is_blank};
use std::ops::ControlFlow::{Break, Continue};
pub use terminal::{Input, Terminal};

/// The predicates of the top level.
pub const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("help", 0, Builtin::Command(help)),
    ("go", 0, Builtin::Command(go::go)),
];

fn help(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    session.console().print(include_str!("help.txt"));
    Ok(true)
}

/// Reads and answers queries until the input ends.
pub fn run(session: &Session) -> Result<(), Fault> {
    let mut terminal = Terminal::new(session);
    let grammar = session
        .application()
        .map(|application| format!(", grammar {}", application.name))
        .unwrap_or_default();
    terminal.greet(&format!(
        "petfsg {}{grammar}. Type help. for the commands, halt. to leave.",
        env!("CARGO_PKG_VERSION")
    ));
    let mut text = String::new();
    loop {
        session.console().check()?;
        match terminal.read(if is_blank(&text) { "?- " } else { "|  " }) {
            Input::Line(line) => text.push_str(&(line + "\n")),
            Input::Cancelled => text.clear(),
            Input::End if is_blank(&text) => return Ok(()),
            // The last query of a pipe may lack its full stop.
            Input::End => return answer_next(session, &mut terminal, &mut (text + ".")),
        }
        if ends_a_term(&text) {
            terminal.remember(&text);
        }
        while ends_a_term(&text) {
            answer_next(session, &mut terminal, &mut text)?;
        }
        if is_blank(&text) {
            text.clear();
        }
    }
}

/// Answers the first query in `text`, and leaves the rest.
fn answer_next(session: &Session, terminal: &mut Terminal, text: &mut String) -> Result<(), Fault> {
    let mut reader = Reader::new(Source::new("query", text.trim_start()));
    let read = reader.read(&session.query_operators(), session.prolog.quotes.get());
    *text = reader.rest().into();
    if let Some(rest) = text
        .trim_start()
        .starts_with(';')
        .then(|| std::mem::take(text))
    {
        terminal.put_back(rest);
    }
    let Some(read) = read else {
        text.clear();
        return Ok(());
    };
    attend(session, || answer(session, terminal, &read?))
}

/// Does what the user has typed, which Ctrl-C may stop.
pub fn attend(session: &Session, work: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
    session.prolog.interrupt.set(false);
    match work().and_then(|()| crate::web::deliver_results(session)) {
        Err(Fault::Interrupted) => {
            session.prolog.interrupt.set(false);
            session.console().log("\nInterrupted.\n");
            Ok(())
        }
        result => session.survive(result),
    }
}

fn answer(session: &Session, terminal: &mut Terminal, query: &Term) -> Result<(), Fault> {
    let goal = match query.parts() {
        Some(("?-" | ":-", [goal])) => goal,
        _ => query,
    };
    // A program that parses among other things, such as a script or a loop, is never held up.
    let only_parses = matches!(goal.parts(), Some(("rec" | "rec_post", _)));
    let pager = (only_parses && terminal.can_page()).then_some(parses::browse as Pager);
    session.with_pager(pager, || solve(session, terminal, goal))
}

/// Runs a goal, and prints its answers for as long as the user wants more.
fn solve(session: &Session, terminal: &mut Terminal, goal: &Term) -> Result<(), Fault> {
    let console = session.console();
    let verdict = |succeeded: bool| {
        console.end_line();
        console.say(if succeeded { "yes" } else { "no" });
    };
    let (names, variables): (Vec<_>, Vec<_>) = goal
        .named_variables()
        .into_iter()
        .filter(|(name, _)| !name.name().starts_with('_'))
        .unzip();
    let ((goal, template), mut accepted) =
        (session.translated(goal, &Term::list(variables))?, false);
    let goal = &goal;
    if let Some(result) = session.run_command(goal) {
        return result.map(verdict).map_err(|fault| fault.at(goal.span));
    }
    let query = Query {
        goal,
        template: Some(&template),
        first_only: names.is_empty(),
        is_limited: false,
    };
    let solved = session
        .prolog
        .solve(session, query, &mut |values, is_last| {
            console.end_line();
            console.print(&answers::bindings(session, &names, &values)?);
            accepted = !terminal.wants_more(is_last) || is_last;
            Ok(if accepted { Break(()) } else { Continue(()) })
        });
    solved
        .map(|()| verdict(accepted))
        .map_err(|fault| fault.at(goal.span))
}
