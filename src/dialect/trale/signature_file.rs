//! TRALE's signature file, in which subtypes are indented.

use super::signature::Declarations;
use crate::syntax::{Atom, Diagnostic, Operators, Source, Span, Term, read_term, stray, unquote};
use indexmap::IndexMap;
use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "dialect/trale/signature.pest"]
pub(super) struct Grammar;

/// A type above the line in hand.
struct Open {
    column: usize,
    ty: Atom,
    /// Whether wrong indentation, of its line or one above, leaves its place in doubt.
    is_astray: bool,
    /// Which of the reader's blocks has the lines directly below it, once there is one.
    block: Option<usize>,
}

/// The lines directly below one line.
struct Block {
    parent: Atom,
    /// How much further they are indented than it.
    step: usize,
    first: (Atom, Span),
    lines: usize,
}

/// The lines that a type has had.
#[derive(Default)]
struct Occurrences {
    count: usize,
    /// The latest with `&`.
    marked: Option<Span>,
    /// Whether one without `&` has given it a supertype.
    is_placed: bool,
}

struct Reader {
    source: Source,
    declarations: Declarations,
    open: Vec<Open>,
    blocks: Vec<Block>,
    occurrences: IndexMap<Atom, Occurrences>,
}

/// The declarations of a signature file, with all that is wrong with its lines.
pub fn read_signature_file(source: Source) -> Declarations {
    let mut reader = Reader {
        source,
        declarations: Declarations::new(),
        open: Vec::new(),
        blocks: Vec::new(),
        occurrences: IndexMap::new(),
    };
    match Grammar::parse(Rule::file, &source.text()) {
        Ok(file) => {
            for part in file.flat_map(Pair::into_inner) {
                reader.read(part);
            }
            reader.check_marks();
            reader.check_steps();
        }
        Err(_) => reader.refuse_file(),
    }
    reader.declarations
}

pub(super) fn name(pair: &Pair<Rule>) -> Atom {
    match pair.as_str() {
        quoted if quoted.starts_with('\'') => Atom::new(&unquote(quoted).unwrap_or_default()),
        bare => Atom::new(bare),
    }
}

impl Reader {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.source
            .span(pair.as_span().start(), pair.as_span().end())
    }

    fn read(&mut self, part: Pair<Rule>) {
        match part.as_rule() {
            Rule::line => self.read_line(part),
            Rule::junk => self.refuse(&part, "type_hierarchy has a line to itself"),
            Rule::unread => {
                let message =
                    "The signature has ended at a full stop, so the rest of the file is not read.";
                self.declarations.warn(self.span(&part), message.into());
            }
            _ => {}
        }
    }

    /// Once the first line is right, any text matches the grammar.
    fn refuse_file(&mut self) {
        let text = self.source.text();
        let start = Grammar::parse(Rule::preamble, &text).map_or(0, |pairs| pairs.as_str().len());
        let line = text[start..].lines().next().unwrap_or("");
        self.syntax_error(
            start,
            line,
            "a signature begins with the line type_hierarchy",
        );
    }

    /// Reports text that cannot be read. What it may have declared is not missed later.
    fn refuse(&mut self, text: &Pair<Rule>, expected: &str) {
        self.syntax_error(text.as_span().start(), text.as_str(), expected);
        self.excuse_words(text.as_str());
    }

    fn excuse_words(&mut self, text: &str) {
        for word in text.split(|c: char| !c.is_alphanumeric() && c != '_') {
            self.declarations.hierarchy.excuse(Atom::new(word));
        }
    }

    fn syntax_error(&mut self, start: usize, text: &str, expected: &str) {
        let (span, message) = match text
            .char_indices()
            .find(|(_, c)| !c.is_ascii() && !c.is_alphanumeric())
        {
            Some((at, odd)) => (
                self.source.span(start + at, start + at + odd.len_utf8()),
                stray(odd),
            ),
            None => (
                self.source
                    .span(start, start + text.find([' ', '\t']).unwrap_or(text.len())),
                expected.into(),
            ),
        };
        self.declarations
            .problems
            .push(Diagnostic::error(span, format!("Syntax error: {message}.")));
    }

    /// How far a line is indented. Odd spaces, which are reported as such, count like plain ones.
    fn column(&self, line: &Pair<Rule>) -> usize {
        let text = self.source.text();
        let before = text[..line.as_span().start()]
            .rsplit('\n')
            .next()
            .unwrap_or("");
        let indentation = before
            .chars()
            .chain(line.as_str().chars().take_while(|c| c.is_whitespace()));
        indentation.fold(0, |column, c| {
            if c == '\t' {
                column / 8 * 8 + 8
            } else {
                column + 1
            }
        })
    }

    fn read_line(&mut self, line: Pair<Rule>) {
        let (column, text) = (self.column(&line), line.as_str());
        let mut parts = line.into_inner().peekable();
        let is_marked = parts
            .next_if(|part| part.as_rule() == Rule::again)
            .is_some();
        let Some(head) = parts.next() else { return };
        let at = self.span(&head);
        let is_misnamed = head.as_rule() == Rule::misnamed;
        let ty = if is_misnamed {
            Atom::new(head.as_str())
        } else {
            name(&head)
        };

        let closed = self
            .open
            .split_off(self.open.partition_point(|above| above.column < column));
        let mut is_astray = is_misnamed || self.open.last().is_some_and(|parent| parent.is_astray);
        if is_misnamed {
            self.refuse(
                &head,
                "a line begins with a type, whose name is letters, digits and _, or is quoted",
            );
        } else if let Some(sister) = closed
            .first()
            .filter(|sister| sister.column != column && !sister.is_astray)
        {
            let error = Diagnostic::error(
                at,
                format!("Inconsistent indentation: {ty} lines up with no type above it."),
            );
            let columns = format!(
                "it is indented by {column}, and {} by {}",
                sister.ty, sister.column
            );
            self.declarations.problems.push(error.note(columns));
            is_astray = true;
        }
        if is_astray {
            self.excuse_words(text);
        }
        self.declarations.hierarchy.declare(ty, at);
        if !is_astray {
            self.place(ty, at, is_marked);
            self.add_to_block(ty, at, column);
        }
        self.open.push(Open {
            column,
            ty,
            is_astray,
            block: None,
        });
        if is_misnamed {
            return;
        }

        let mut features = Vec::new();
        for part in parts {
            match part.as_rule() {
                Rule::feature => features.extend(self.feature(part)),
                _ => self.refuse(
                    &part,
                    "a line has a type, and then features of the form feature:type",
                ),
            }
        }
        self.declarations.add_features(ty, &features);
    }

    /// Puts a type below the innermost open one.
    fn place(&mut self, ty: Atom, at: Span, is_marked: bool) {
        let is_new = self
            .open
            .last()
            .is_some_and(|parent| self.declarations.add_subtype(parent.ty, ty, at));
        let occurrences = self.occurrences.entry(ty).or_default();
        occurrences.count += 1;
        if is_marked {
            occurrences.marked = Some(at);
        } else if is_new && std::mem::replace(&mut occurrences.is_placed, true) {
            self.declarations.warn(
                at,
                format!("{ty} has a second supertype; write &{ty} if that is meant."),
            );
        }
    }

    fn add_to_block(&mut self, ty: Atom, at: Span, column: usize) {
        let Some(parent) = self.open.last_mut() else {
            return;
        };
        let block = *parent.block.get_or_insert(self.blocks.len());
        if block == self.blocks.len() {
            self.blocks.push(Block {
                parent: parent.ty,
                step: column - parent.column,
                first: (ty, at),
                lines: 0,
            });
        }
        self.blocks[block].lines += 1;
    }

    /// A line that has slipped to the right becomes the only subtype of its sister, and is not
    /// indented by the step that most of the file has.
    fn check_steps(&mut self) {
        let mut counts: IndexMap<usize, usize> = IndexMap::new();
        for block in &self.blocks {
            *counts.entry(block.step).or_default() += 1;
        }
        let Some((&usual, _)) = counts
            .iter()
            .find(|(_, count)| **count * 2 > self.blocks.len())
        else {
            return;
        };
        for Block {
            parent,
            step,
            first: (ty, at),
            lines,
        } in &self.blocks
        {
            if *lines == 1 && *step != usual {
                let message = format!(
                    "{ty} is indented out of step, which makes it the only subtype of {parent}."
                );
                let steps =
                    format!("it is {step} further in than {parent}, and the usual step is {usual}");
                self.declarations
                    .out_of_step
                    .push(Diagnostic::warning(*at, message).note(steps));
            }
        }
    }

    fn feature(&mut self, pair: Pair<Rule>) -> Option<(Atom, Term, Span)> {
        let whole = self.span(&pair);
        let mut sides = pair.into_inner();
        let (feature, value) = (sides.next()?, sides.next()?);
        let restriction = match value.as_rule() {
            Rule::atom => read_term(
                "restriction",
                value.as_str(),
                &Operators::standard().with(super::OPERATORS),
            ),
            _ => Ok(Term::atom(name(&value))),
        };
        let restriction = restriction.unwrap_or_else(|error| {
            self.declarations
                .problems
                .push(Diagnostic::error(self.span(&value), error.message));
            Term::atom("bot")
        });
        Some((name(&feature), restriction.at(self.span(&value)), whole))
    }

    /// A type that has `&` on its only line is probably misspelt there.
    fn check_marks(&mut self) {
        let Declarations {
            hierarchy,
            problems,
            ..
        } = &mut self.declarations;
        for (&ty, occurrences) in &self.occurrences {
            if let Occurrences {
                count: 1,
                marked: Some(at),
                ..
            } = *occurrences
                && !hierarchy.is_excused(ty)
            {
                let warning = Diagnostic::warning(
                    at,
                    format!("{ty} is marked with &, but occurs nowhere else."),
                );
                problems.push(warning.suggest(ty.name(), hierarchy.names()));
            }
        }
    }
}
