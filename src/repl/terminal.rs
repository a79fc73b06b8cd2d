//! Lines from the user: edited, with history, on a terminal; as they come from a pipe.

use super::completion::Names;
use crate::session::Session;
use crate::solve::Limit;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::io::IsTerminal;
use std::path::PathBuf;

/// What the user did at a prompt.
pub enum Input {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

/// The source of queries.
pub struct Terminal<'s> {
    session: &'s Session,
    editor: Option<Editor<Names<'s>, FileHistory>>,
}

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".petfsg_history"))
}

impl<'s> Terminal<'s> {
    /// The terminal, or the pipe, that standard input is.
    pub fn new(session: &'s Session) -> Terminal<'s> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .build();
        let mut editor = std::io::stdin()
            .is_terminal()
            .then(|| Editor::with_config(config).ok())
            .flatten();
        if let Some(editor) = &mut editor {
            editor.set_helper(Some(Names(session)));
            // A first run has no history yet.
            let _ = history_file().map(|file| editor.load_history(&file));
        }
        Terminal { session, editor }
    }

    /// Whether a person both types the input and sees the output.
    pub fn can_page(&self) -> bool {
        self.editor.is_some() && self.session.screen_size().is_some()
    }

    /// Says something to a person, but not to a pipe.
    pub fn greet(&self, line: &str) {
        if self.editor.is_some() {
            self.session.console().log(&format!("{line}\n"));
        }
    }

    /// The next line. Only a terminal is shown the prompt.
    pub fn read(&mut self, prompt: &str) -> Input {
        let (console, limits) = (self.session.console(), self.session.limits());
        let Some(editor) = &mut self.editor else {
            let line = console.input().next(limits.get(Limit::Line));
            return match line {
                Some(Ok(line)) => Input::Line(line),
                Some(Err(_)) => {
                    let _ = self.session.survive(Err(limits.exceeded(Limit::Line)));
                    Input::Cancelled
                }
                None => Input::End,
            };
        };
        console.flush();
        let line = editor.readline(prompt);
        console.note_new_line();
        match line {
            Ok(line) => Input::Line(crate::syntax::decode_line(line.as_bytes())),
            Err(ReadlineError::Interrupted) => Input::Cancelled,
            Err(_) => Input::End,
        }
    }

    /// Adds a query to the history, in this run and for later ones.
    pub fn remember(&mut self, query: &str) {
        if let Some(editor) = &mut self.editor {
            // A history that cannot be saved is no reason to stop.
            let _ = editor.add_history_entry(query.trim());
            let _ = history_file().map(|file| editor.append_history(&file));
        }
    }

    /// Has a pipe give this line next.
    pub fn put_back(&mut self, line: String) {
        if self.editor.is_none() {
            self.session.console().input().put_back(line);
        }
    }

    /// Whether the user answers a solution with `;`. In a pipe, any other line is the next query.
    pub fn wants_more(&mut self, is_last: bool) -> bool {
        let console = self.session.console();
        if self.editor.is_some() {
            console.end_line();
            return !is_last
                && matches!(self.read("more? (; or Enter) "), Input::Line(line) if line.trim() == ";");
        }
        let line = if is_last && !console.input().is_ready() {
            Input::End
        } else {
            self.read("")
        };
        let Input::Line(line) = line else {
            return false;
        };
        let rest = line.trim_start().strip_prefix(';');
        console.print(if rest.is_some() && !is_last { " ;" } else { "" });
        match rest {
            Some(rest) if rest.trim().is_empty() => {}
            _ => self.put_back(rest.unwrap_or(&line).into()),
        }
        rest.is_some()
    }
}
