//! A sentence with several parses, on a terminal: the trees come first, and the rest on request.

use super::terminal::{Input, Terminal};
use crate::render::Branch;
use crate::session::commands::parse::{Reading, shown_note};
use crate::session::{Parsed, Session};
use crate::solve::Fault;
use crate::syntax::Atom;

/// What the user asks for.
enum Wish {
    MoreTrees,
    /// The parse at this index, with its structure.
    Parse(usize),
    All,
    Stop,
}

struct Pager<'a> {
    session: &'a Session,
    parsed: &'a Parsed,
    post: Option<Atom>,
    readings: Vec<Reading>,
    /// How many trees have been shown.
    shown: usize,
}

/// Shows the trees a screenful at a time, and the structures that the user asks for.
pub fn browse(session: &Session, parsed: &Parsed, post: Option<Atom>) -> Result<(), Fault> {
    Pager::new(session, parsed, post)?.run(true)
}

/// The same where structures are switched off: the last tree ends it, and "all" means all trees.
pub fn browse_trees(session: &Session, parsed: &Parsed) -> Result<(), Fault> {
    Pager::new(session, parsed, None)?.run(false)
}

impl<'a> Pager<'a> {
    fn new(session: &'a Session, parsed: &'a Parsed, post: Option<Atom>) -> Result<Self, Fault> {
        let most = session.options.max_results;
        let readings = session.with_machine(|_, machine| parsed.readings(machine, post, most))?;
        Ok(Pager {
            session,
            parsed,
            post,
            readings,
            shown: 0,
        })
    }

    fn run(mut self, with_structures: bool) -> Result<(), Fault> {
        let (session, parse) = (self.session, &self.parsed.parse);
        let words = parse.chart.tokens.join(" ");
        let heading = session.wrapped(&format!("{words}: {}\n", parse.told_parses()));
        session.console().print(&heading);
        self.show_trees(self.screenful().saturating_sub(heading.lines().count()));
        let mut terminal = Terminal::new(session);
        while self.has_more() || with_structures && !self.readings.is_empty() {
            match self.ask(&mut terminal) {
                Wish::MoreTrees => self.show_trees(self.screenful()),
                Wish::Parse(index) => self.show_parse(index)?,
                Wish::All if with_structures => return self.show_all(),
                Wish::All => self.show_trees(usize::MAX),
                Wish::Stop => break,
            }
        }
        Ok(())
    }

    fn has_more(&self) -> bool {
        self.shown < self.readings.len()
    }

    /// The lines of the screen, less those of the question.
    fn screenful(&self) -> usize {
        let lines = self.session.screen_size().map_or(0, |size| size.lines);
        lines.saturating_sub(self.choices().lines().count() + 1)
    }

    /// Shows the next tree, and as many more as fit into `room` lines with it.
    fn show_trees(&mut self, mut room: usize) {
        let (parsed, first) = (self.parsed, self.shown);
        let total = parsed.parse.told_count();
        while let Some(reading) = self.readings.get(self.shown) {
            let branch = Branch::new(&reading.tree, &parsed.parse.chart, &parsed.grammar);
            let tree = self.session.tree_text(&branch);
            let text = format!("\nParse {} of {total}\n{tree}", self.shown + 1);
            let lines = text.lines().count();
            if lines > room && self.shown > first {
                return;
            }
            self.session.console().print(&text);
            room = room.saturating_sub(lines);
            self.shown += 1;
        }
        self.note_those_left_out();
    }

    fn note_those_left_out(&self) {
        let note = shown_note(self.parsed, self.readings.len());
        self.session.console().print(&self.session.wrapped(&note));
    }

    fn show_parse(&self, index: usize) -> Result<(), Fault> {
        let (session, reading) = (self.session, &self.readings[index]);
        let text = session.reading_as_text(self.parsed, reading, index + 1, self.post)?;
        session.console().print(&text);
        session.console().flush();
        Ok(())
    }

    fn show_all(&self) -> Result<(), Fault> {
        for index in 0..self.readings.len() {
            self.session.prolog.interrupt.check()?;
            self.show_parse(index)?;
        }
        self.note_those_left_out();
        Ok(())
    }

    fn choices(&self) -> String {
        let count = self.readings.len();
        self.session.wrapped(&if self.has_more() {
            format!("\nEnter: more trees, 1-{count}: a structure, a: all, q: stop\n")
        } else {
            format!("\n1-{count}: a structure, a: all, Enter: stop\n")
        })
    }

    /// Asks until the answer is one of the choices.
    fn ask(&self, terminal: &mut Terminal) -> Wish {
        let console = self.session.console();
        console.print(&self.choices());
        loop {
            let Input::Line(line) = terminal.read("show? ") else {
                return Wish::Stop;
            };
            // Everything else at this prompt ends in a full stop.
            let answer = line.trim().trim_end_matches('.').to_lowercase();
            match (answer.as_str(), answer.parse::<usize>()) {
                ("" | ";" | "y", _) if self.has_more() => return Wish::MoreTrees,
                ("" | ";" | "q" | "n", _) => return Wish::Stop,
                ("a" | "all", _) => return Wish::All,
                (_, Ok(number)) if (1..=self.readings.len()).contains(&number) => {
                    return Wish::Parse(number - 1);
                }
                _ => console.print(&format!("That is not a choice.{}", self.choices())),
            }
        }
    }
}
