//! Comments that switch lints off and on, such as `% petfsg: allow duplicate`.

use super::{Lint, LintChoices};
use crate::syntax::{Diagnostic, Source, Span, ends_a_term};
use std::ops::RangeInclusive;

const MARK: &str = "petfsg:";

/// What the comments of one file say.
#[derive(Default)]
pub struct Comments {
    whole_file: LintChoices,
    local: Vec<Local>,
}

/// A comment about one item or line.
struct Local {
    lines: RangeInclusive<usize>,
    choices: LintChoices,
}

impl Comments {
    /// The comments of a file, and what is wrong with them.
    pub fn read(source: Source) -> (Comments, Vec<Diagnostic>) {
        let (mut comments, mut problems) = (Comments::default(), Vec::new());
        let text = source.text();
        if !text.contains(MARK) {
            return (comments, problems);
        }
        let mut end = 0;
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            end += line.len();
            let Some((before, order)) = line.split_once(MARK) else {
                continue;
            };
            let Some(code) = before.trim_end().strip_suffix('%') else {
                continue;
            };
            let start = end - order.len() - MARK.len();
            let span = source.span(start, start + MARK.len() + order.trim_end().len());
            let stands_alone = code.trim_end_matches('%').trim().is_empty();
            let lines = if stands_alone {
                next_item(&text[end..], number + 1)
            } else {
                number..=number
            };
            problems.extend(comments.add(order, lines, span));
        }
        (comments, problems)
    }

    /// Takes in what follows the mark. A second `%` begins a remark.
    fn add(&mut self, order: &str, lines: RangeInclusive<usize>, span: Span) -> Vec<Diagnostic> {
        let order = order
            .split('%')
            .next()
            .unwrap_or_default()
            .replace(',', " ");
        let words = Vec::from_iter(order.split_whitespace());
        let mut choices = LintChoices::default();
        let (chosen, names) = match words.as_slice() {
            ["allow", names @ ..] if !names.is_empty() => (&mut choices.allowed, names),
            ["warn", names @ ..] if !names.is_empty() => (&mut choices.warned, names),
            ["allow-file", names @ ..] if !names.is_empty() => {
                (&mut self.whole_file.allowed, names)
            }
            ["warn-file", names @ ..] if !names.is_empty() => (&mut self.whole_file.warned, names),
            _ => {
                let form =
                    "write allow, warn, allow-file or warn-file, and then the names of lints";
                return vec![Diagnostic::warning(span, "This comment has no effect.").note(form)];
            }
        };
        let mut problems = Vec::new();
        for name in names {
            if Lint::names().contains(name) {
                chosen.push(name.to_string());
            } else {
                let warning = Diagnostic::warning(span, format!("There is no lint {name}."));
                problems.push(warning.suggest(name, Lint::names()));
            }
        }
        self.local.push(Local { lines, choices });
        problems
    }

    /// Whether a lint is on at a place of the file, if the comments say.
    pub fn verdict(&self, lint: Lint, at: Span) -> Option<bool> {
        for Local { lines, choices } in self.local.iter().rev() {
            let Some(is_on) = choices.verdict(lint) else {
                continue;
            };
            let line = at.position()?.line;
            // In a signature file each line is an item, though no full stop ends it.
            let covers = match lint {
                Lint::Indentation => line == *lines.start(),
                _ => lines.contains(&line),
            };
            if covers {
                return Some(is_on);
            }
        }
        self.whole_file.verdict(lint)
    }
}

/// The lines of the first item of `text`, which begins on line `first`.
fn next_item(text: &str, first: usize) -> RangeInclusive<usize> {
    let is_empty = |line: &&str| line.trim().is_empty() || line.trim_start().starts_with('%');
    let start = first + text.lines().take_while(is_empty).count();
    let mut end = 0;
    for (line, number) in text.split_inclusive('\n').zip(first..) {
        end += line.len();
        if line.contains('.') && ends_a_term(&text[..end]) {
            return start..=number;
        }
    }
    start..=usize::MAX
}
