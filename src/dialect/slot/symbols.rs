//! The entries and rules in the files of a slot grammar, for an editor.

use crate::session::Session;
use crate::session::symbols::{Kind, Mention, Notation};
use crate::slot::is_grammar_file;
use crate::solve::Fault;
use crate::syntax::has_extension;
use std::path::Path;

/// The notation of Slot Grammar.
pub struct SlotNotation;

impl Notation for SlotNotation {
    fn owns(&self, path: &Path, _: &str) -> bool {
        is_grammar_file(path)
    }

    /// An entry begins in column 1, is named by what comes before `<`, and goes on over indented lines.
    fn mentions(&self, path: &Path, text: &str, _: Option<Kind>) -> Vec<Mention> {
        let kind = match has_extension(path, "lx") {
            true => Kind::Entry,
            false => Kind::Rule,
        };
        let mut mentions: Vec<Mention> = Vec::new();
        let mut next = 0;
        for line in text.split_inclusive('\n') {
            let (start, end) = (next, next + line.trim_end().len());
            next += line.len();
            if start == end || line.trim_start().starts_with("/*") {
                continue;
            }
            let head = line.split('<').next().unwrap_or(line).trim_end();
            if !head.is_empty() && !line.starts_with(char::is_whitespace) {
                let mut mention = Mention::new(head, start..start + head.len(), &[]);
                mention.define(kind, start..end);
                mentions.push(mention);
            } else if let Some(last) = mentions.last_mut() {
                last.item.end = end;
            }
        }
        mentions
    }

    fn expected(&self, _: &str) -> &'static [Kind] {
        &[]
    }

    fn is_part(&self, path: &Path, _: &str) -> bool {
        !has_extension(path, "gram")
    }

    fn check_part(&self, session: &Session, path: &Path) -> Result<(), Fault> {
        super::commands::load_slot_grammar(session, &[path.into()])
    }
}
