//! The `Input sentence` loop.

use super::files::USUAL_OUTPUT;
use super::{Shell, set_flag};
use crate::repl::{Input, Terminal, attend};
use crate::session::write_atomically;
use crate::slot::{Segment, segments};
use crate::solve::Fault;
use std::io::IsTerminal;
use std::path::Path;

/// What lasts from one input to the next.
struct Memory {
    latest: Vec<Segment>,
    editor: Option<String>,
}

impl Shell<'_> {
    /// Reads sentences and commands until `stop.` or the end of the input.
    pub(super) fn converse(&self, editor: Option<&str>) -> Result<(), Fault> {
        let interrupt = self.session.prolog.interrupt.clone();
        // Without the handler, Ctrl-C still ends the program.
        let _ = ctrlc::set_handler(move || interrupt.set(true));
        let (mut terminal, mut pending) = (Terminal::new(self.session), String::new());
        let mut memory = Memory {
            latest: Vec::new(),
            editor: editor.map(String::from),
        };
        terminal.greet("+flag, -flag and +flag N set flags. redo. parses again, do FILE. parses a file, stop. leaves.");
        loop {
            self.session.console().check()?;
            if pending.is_empty() && !std::io::stdin().is_terminal() {
                self.session.console().log("Input sentence:\n");
            }
            let (line, is_last) = match terminal.read(if pending.is_empty() {
                "Input sentence: "
            } else {
                "| "
            }) {
                Input::Line(line) => (line, false),
                Input::End => (String::new(), true),
                Input::Cancelled => {
                    pending.clear();
                    continue;
                }
            };
            terminal.remember(&line);
            let words: Vec<&str> = line
                .trim()
                .trim_end_matches('.')
                .split_whitespace()
                .collect();
            if pending.is_empty() && matches!(words[..], ["stop" | "quit" | "exit" | "halt"]) {
                return Ok(());
            }
            attend(self.session, || {
                if pending.is_empty() && self.command(&words, &mut memory)? {
                    return Ok(());
                }
                pending += &format!("{line}\n");
                let (found, has_ended) = segments(
                    &self.grammar,
                    &crate::dialect::slot::flags(self.session).borrow(),
                    &pending,
                );
                // An empty line ends what has no terminator.
                if has_ended || line.trim().is_empty() {
                    pending.clear();
                    if !found.is_empty() {
                        memory.latest = found;
                        self.show_latest(&memory)?;
                    }
                }
                Ok(())
            })?;
            if is_last {
                return Ok(());
            }
        }
    }

    /// Carries out a command; false if the words are not one.
    fn command(&self, words: &[&str], memory: &mut Memory) -> Result<bool, Fault> {
        let is_flag = |word: &str| {
            word.strip_prefix(['+', '-'])
                .is_some_and(|name| name.starts_with(char::is_alphabetic))
        };
        match words {
            [flag] if is_flag(flag) => {
                set_flag(self.session, &flag[1..], f64::from(flag.starts_with('+')))?
            }
            [flag, value] if is_flag(flag) && flag.starts_with('+') => set_flag(
                self.session,
                &flag[1..],
                value.parse().map_err(|_| {
                    Fault::plain(format!("A flag's value is a number, not {value}."))
                })?,
            )?,
            ["redo"] => self.show_latest(memory)?,
            ["sgeditor", editor] => memory.editor = Some(editor.to_string()),
            ["ldo"] | ["ldo", _] => {
                return Err(Fault::plain(
                    "ldo needs the original's editor macros. Use do FILE, or petfsg test --watch.",
                ));
            }
            // "do it now." is a sentence.
            ["do", input, output @ ..]
                if output.len() < 2
                    && (Path::new(input).is_file() || input.contains(['.', '*', '/'])) =>
            {
                self.do_files(&[input.to_string()], output.first().unwrap_or(&""))?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn show_latest(&self, memory: &Memory) -> Result<(), Fault> {
        if memory.latest.is_empty() {
            return Err(Fault::plain("There is no sentence yet."));
        }
        let text = memory
            .latest
            .iter()
            .map(|segment| Ok(self.report(segment)?.0))
            .collect::<Result<String, Fault>>()?;
        if !self.is_on("xout") {
            self.session.console().print(&text);
            return Ok(());
        }
        write_atomically(Path::new(USUAL_OUTPUT), text.as_bytes(), false)?;
        let edit = |editor: &String| {
            std::process::Command::new(editor)
                .arg(USUAL_OUTPUT)
                .status()
                .map_err(|error| Fault::plain(format!("Cannot run {editor}: {error}.")))
        };
        memory
            .editor
            .iter()
            .try_for_each(|editor| edit(editor).map(drop))
    }
}
