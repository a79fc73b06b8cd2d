//! Slips in a name where it is defined, which show in how often the grammar's text has that name.

use super::Lint;
use crate::session::{Session, counted};
use crate::syntax::{Diagnostic, Span};

impl Session {
    /// Where the files that have been read have a name, outside comments that end with their line.
    fn occurrences(&self, name: &str) -> Vec<Span> {
        let mut found = Vec::new();
        for source in self.sources() {
            // TDL has signs in its names, and does not tell capitals from small letters.
            let (text, comment, signs) = match source.name().ends_with(".tdl") {
                true => (source.text().to_ascii_lowercase().into(), ';', "_-+*#"),
                false => (source.text(), '%', "_"),
            };
            let is_letter = |letter: char| letter.is_alphanumeric() || signs.contains(letter);
            let mut offset = 0;
            for line in text.split_inclusive('\n') {
                let code = line.split(comment).next().unwrap_or(line);
                for (start, _) in code.match_indices(name) {
                    let end = start + name.len();
                    if !code[..start].ends_with(is_letter) && !code[end..].starts_with(is_letter) {
                        found.push(source.span(offset + start, offset + end));
                    }
                }
                offset += line.len();
            }
        }
        found
    }

    /// If an unknown name is used in several places, while the name that is much like it is only
    /// defined, the slip is in the definition: then this is the problem as it should be told.
    pub fn misspelt_definition(&self, problem: &Diagnostic) -> Option<Diagnostic> {
        const KINDS: [&str; 4] = [
            "Unknown type",
            "Unknown feature",
            "Unknown fs name",
            "Unknown pattern",
        ];
        if !KINDS.iter().any(|kind| problem.message.starts_with(kind)) {
            return None;
        }
        let (name, near) = (problem.unknown.as_deref()?, problem.suggestion()?);
        let [definition] = self.occurrences(near)[..] else {
            return None;
        };
        let uses = self.occurrences(name).len();
        if uses < 2 {
            return None;
        }
        let message = format!("Nothing uses {near}, and nothing defines {name}.");
        let first = problem.span.location()?;
        let note = format!(
            "did you mean {name}? It is used {}, as at {first}",
            counted(uses, "time")
        );
        Some(Diagnostic {
            severity: problem.severity,
            ..Diagnostic::error(definition, message).note(note)
        })
    }

    /// Warns of a name that occurs only at `span`, where it is defined, and is one slip from one of `others`.
    pub fn lint_lookalike<'a>(
        &self,
        kind: &str,
        name: &str,
        span: Span,
        others: impl IntoIterator<Item = &'a str>,
    ) {
        const SHORTEST: usize = 3;
        if !self.options.costly_lints || name.len() < SHORTEST {
            return;
        }
        // Names in a series, such as arg1 and arg2, are alike on purpose.
        let letters = |name: &str| name.replace(|letter: char| letter.is_ascii_digit(), "");
        let is_near = |other: &&str| {
            name.len().abs_diff(other.len()) <= 1
                && strsim::osa_distance(name, other) == 1
                && letters(name) != letters(other)
        };
        let mut near = others.into_iter().filter(is_near).peekable();
        if near.peek().is_none() || self.occurrences(name).len() != 1 {
            return;
        }
        if let Some(other) = near.next() {
            let warning =
                Diagnostic::warning(span, format!("The {kind} {name} occurs nowhere else."));
            self.lint(
                Lint::Lookalike,
                warning.note(format!("did you mean {other}?")),
            );
        }
    }
}
