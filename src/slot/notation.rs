//! The notation that all files share: entries `Head < Body`, each from column 1, in Cambridge Polish.

use crate::syntax::{Diagnostic, Source, Span};
use pest::Parser;
use std::rc::Rc;

#[derive(pest_derive::Parser)]
#[grammar = "slot/notation.pest"]
struct Tokens;

/// An atom, or a list in brackets.
#[derive(Clone, Debug)]
pub struct Form {
    pub span: Span,
    /// Empty for a list.
    pub text: Rc<str>,
    pub items: Option<Vec<Form>>,
}

/// The forms before the first `<`, and those after each.
pub struct Entry {
    pub head: Vec<Form>,
    pub bodies: Vec<Vec<Form>>,
    pub span: Span,
}

impl Form {
    /// The first atom of a list and the rest; for an atom, itself and nothing.
    pub fn call(&self) -> (&str, &[Form]) {
        match self.items.as_deref() {
            Some([first, rest @ ..]) => (&first.text, rest),
            _ => (&self.text, &[]),
        }
    }

    /// The text of a form that must be an atom.
    pub fn atom(&self) -> Result<Rc<str>, Diagnostic> {
        self.items
            .is_none()
            .then(|| self.text.clone())
            .ok_or_else(|| self.error("An atom was expected here."))
    }

    /// The value of a form that must be a number.
    pub fn number(&self) -> Result<f64, Diagnostic> {
        number(&self.text).ok_or_else(|| self.error("A number was expected here."))
    }

    /// An error at this form.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }
}

/// The number that a text is. Words such as `inf` are none.
pub fn number(text: &str) -> Option<f64> {
    text.contains(|c: char| c.is_ascii_digit())
        .then(|| text.parse().ok())
        .flatten()
}

/// The texts of forms that must be atoms.
pub fn atoms(forms: &[Form]) -> Result<Vec<Rc<str>>, Diagnostic> {
    forms.iter().map(Form::atom).collect()
}

/// A curly apostrophe is a straight one here, as it is in a sentence.
fn unescaped(text: &str) -> Rc<str> {
    let mut chars = text.chars().map(|c| if c == '’' { '\'' } else { c });
    std::iter::from_fn(|| {
        chars.next().map(|c| {
            if c == '\\' {
                chars.next().unwrap_or(c)
            } else {
                c
            }
        })
    })
    .collect::<String>()
    .into()
}

/// The entries of a file, in which lists may be nested `most_depth` deep.
pub fn entries(source: Source, most_depth: usize) -> Vec<Result<Entry, Diagnostic>> {
    const LONGEST_LINE: usize = 4 << 20;
    let mut start = 0;
    for line in source.text().split('\n') {
        if line.len() > LONGEST_LINE {
            return vec![Err(Diagnostic::error(
                source.span(start, start),
                "This line is longer than 4 MiB.",
            ))];
        }
        start += line.len() + 1;
    }
    let mut groups: Vec<Vec<(Rule, Span)>> = Vec::new();
    for token in Tokens::parse(Rule::file, &source.text())
        .into_iter()
        .flatten()
        .flat_map(|file| file.into_inner())
    {
        let span = source.span(token.as_span().start(), token.as_span().end());
        match (token.as_rule(), groups.last_mut()) {
            (Rule::EOI, _) => {}
            (Rule::head, _) => groups.push(Vec::new()),
            (kind, Some(group)) => group.push((kind, span)),
            (kind, None) => groups.push(vec![(kind, span)]),
        }
    }
    groups
        .iter()
        .filter(|group| !group.is_empty())
        .map(|group| entry(group, most_depth))
        .collect()
}

fn entry(tokens: &[(Rule, Span)], most_depth: usize) -> Result<Entry, Diagnostic> {
    let mut sections = Vec::new();
    let mut current = Vec::new();
    let mut open = Vec::<(Span, Vec<Form>)>::new();
    for &(kind, span) in tokens {
        match kind {
            Rule::open if open.len() >= most_depth => {
                return Err(Diagnostic::error(
                    span,
                    format!("Stopped at the limit of {most_depth} levels of nesting."),
                )
                .note("to raise it: --limit depth=N"));
            }
            Rule::open => open.push((span, std::mem::take(&mut current))),
            Rule::close => {
                let (start, outer) = open
                    .pop()
                    .ok_or_else(|| Diagnostic::error(span, "This bracket closes nothing."))?;
                let list = Form {
                    span: start.to(span),
                    text: "".into(),
                    items: Some(std::mem::replace(&mut current, outer)),
                };
                if list.call().0 != "#" {
                    current.push(list);
                }
            }
            Rule::less if open.is_empty() => sections.push(std::mem::take(&mut current)),
            _ => current.push(Form {
                span,
                text: unescaped(&span.text()),
                items: None,
            }),
        }
    }
    if let Some((span, _)) = open.last() {
        return Err(Diagnostic::error(*span, "This bracket is never closed.")
            .note("a line that continues an entry must begin with a blank"));
    }
    sections.push(current);
    let head = sections.remove(0);
    let span = tokens[0].1;
    if head.is_empty() {
        Err(Diagnostic::error(
            span,
            "An entry begins with its head, in column 1.",
        ))
    } else {
        Ok(Entry {
            head,
            bodies: sections,
            span,
        })
    }
}
