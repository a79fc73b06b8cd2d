//! One parse: prepared by the session, and then done on the caller's thread if it can be.

use super::forest::Found;
use super::{Cancel, Failure, Forest, Grammar, Messages};
use crate::chart::Strategy;
use crate::session::{Sentence, Session, Workspace};
use crate::solve::{Fault, Limits};
use std::sync::Arc;

/// A sentence that is yet to be parsed. [`Grammar::request`] makes one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request<'g> {
    grammar: &'g Grammar,
    text: String,
    root: Option<String>,
    cancel: Cancel,
}

/// What the session makes of a text.
enum Prepared {
    Sentence(Arc<Workspace>, Box<Sentence>, Limits),
    /// The grammar has a parser of its own, which has run and printed this.
    Done(Found, String),
}

impl<'g> Request<'g> {
    pub(super) fn new(grammar: &'g Grammar, text: &str) -> Request<'g> {
        Request {
            grammar,
            text: text.into(),
            root: None,
            cancel: Cancel::new(),
        }
    }

    /// Says what counts as a parse, as `--root` does: a description in the grammar's notation.
    pub fn root(mut self, description: &str) -> Request<'g> {
        self.root = Some(description.into());
        self
    }

    /// Lets another thread stop the parse.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Request<'g> {
        self.cancel = cancel.clone();
        self
    }

    /// Parses the sentence.
    pub fn parse(self) -> Result<Forest, Failure> {
        let (text, root) = (self.text.clone(), self.root.clone());
        let (prepared, mut messages) = self.grammar.call(&self.cancel, move |session| {
            prepare(session, &text, root.as_deref())
        })?;
        let found = match prepared {
            Prepared::Done(found, printed) => {
                messages.printed += &printed;
                found
            }
            Prepared::Sentence(workspace, sentence, limits) => self
                .chart(&workspace, *sentence, limits, &mut messages)
                .map_err(|failure| failure.after(&messages))?,
        };
        Ok(Forest::new(self.grammar.clone(), found, messages))
    }

    fn chart(
        &self,
        workspace: &Arc<Workspace>,
        sentence: Sentence,
        limits: Limits,
        messages: &mut Messages,
    ) -> Result<Found, Failure> {
        let mut parser = workspace.parser(None, limits, &self.cancel.0);
        match workspace.parse(&mut parser, sentence.clone(), Strategy::Fast) {
            // A hook needs the engine. It has had no effect, so the session can start again.
            Err(Fault::Declined) => {}
            result => return Ok(Found::Chart(Arc::new(result?))),
        }
        let workspace = workspace.clone();
        let (parsed, later) = self.grammar.call(&self.cancel, move |session| {
            workspace.parse(&mut session.parser(&workspace), sentence, Strategy::Fast)
        })?;
        messages.append(later);
        Ok(Found::Chart(Arc::new(parsed)))
    }
}

fn prepare(session: &Session, text: &str, root: Option<&str>) -> Result<Prepared, Fault> {
    if let Some(parser) = session.own_parser() {
        if root.is_some() {
            return Err(Fault::plain("This grammar takes no root description."));
        }
        let (parse, printed) = session.console().capture(|| parser.parse(session, text));
        return Ok(Prepared::Done(Found::Own(Arc::new(parse?)), printed));
    }
    let mut sentence = session.sentence(text)?;
    if let Some(root) = root {
        sentence.root = session.root_from_text(root)?;
    }
    Ok(Prepared::Sentence(
        session.workspace()?,
        Box::new(sentence),
        session.limits(),
    ))
}
