//! What a syntax error probably comes from, and where to read on so that it costs no other item.

use super::lexer::{Token, tokens};
use super::reader::{Parser, Tokens};
use super::{Atom, Diagnostic, Fixity, Span, Term};

/// A slip that has been recognised.
pub(super) struct Mended {
    pub problem: Diagnostic,
    /// The item as it was probably meant.
    pub item: Option<Term>,
    /// The byte at which reading goes on.
    pub resume: usize,
}

/// Each guess reads the tokens again, so a longer term is not guessed at.
const MOST_TOKENS: usize = 5_000;
/// How many lines before an error may be taken for the start of the next item.
const MOST_GUESSES: usize = 8;

impl Parser<'_> {
    /// Recognises a slip by which an item ends too late or too early. Reading stopped at token `failed`.
    pub(super) fn mend(&self, text: &str, failed: usize) -> Option<Mended> {
        if self.tokens.len() > MOST_TOKENS {
            return None;
        }
        let failed = failed.min(self.tokens.len() - 1);
        if let Some(mended) = self.open_string(text, failed) {
            return Some(mended);
        }
        if matches!(self.tokens[failed].0, Token::End) {
            return self.stop_in_brackets(text);
        }
        let margin = indentation(text, self.tokens[0].1.start).unwrap_or(0);
        let is_at_margin = |index: &usize| {
            indentation(text, self.tokens[*index].1.start).is_some_and(|width| width <= margin)
        };
        (1..=failed)
            .rev()
            .filter(is_at_margin)
            .take(MOST_GUESSES)
            .find_map(|next| self.missing_stop(text, next, failed))
    }

    /// The slip, if another item begins at token `next`.
    fn missing_stop(&self, text: &str, next: usize, failed: usize) -> Option<Mended> {
        let mut rest = self.over(self.tokens[next..].to_vec());
        let following = rest.clause().ok();
        if following.is_none() && next + rest.next <= failed {
            return None;
        }
        let has_comma = matches!(self.tokens[next - 1].0, Token::Punctuation(b','));
        let mut own = self.tokens[..next - usize::from(has_comma)].to_vec();
        let end = own.last()?.1.end;
        own.push((Token::End, end..end));
        let priority = following.as_ref().map_or(0, |term| self.priority(term));
        let (last, after) = (self.span(next - 1), self.span(next - 1).end());
        let resume = self.tokens[next].1.start;
        let (problem, item) = match self.over(own).clause() {
            // What follows is a part of a body, and no item.
            Ok(item) if self.priority(&item) > 1000 && is_part(priority) => return None,
            Ok(item) if has_comma => (
                Diagnostic::error(last, "Syntax error: this comma should be a full stop."),
                Some(item),
            ),
            Ok(item) => (
                Diagnostic::error(after, "Syntax error: a full stop is missing here."),
                Some(item),
            ),
            Err(_) if next == failed && !has_comma && priority > 1000 => (
                Diagnostic::error(after, "Syntax error: this item is not finished."),
                None,
            ),
            Err(_) => return None,
        };
        let problem = match self.glued(text, next - 1) {
            Some(hint) => problem.note(hint),
            None => problem,
        };
        let line = self.span(next).position()?.line;
        Some(Mended {
            problem: problem.note(format!("the next item seems to begin on line {line}")),
            item,
            resume,
        })
    }

    /// A full stop inside brackets, which the text after it closes.
    fn stop_in_brackets(&self, text: &str) -> Option<Mended> {
        let stop = self.tokens.len() - 1;
        let rest = tokens(text, self.tokens[stop].1.end);
        if depth(&self.tokens) <= 0 || rest.len() > MOST_TOKENS {
            return None;
        }
        let resume = rest.last()?.1.end;
        let mut joined = self.tokens.clone();
        joined[stop].0 = Token::Punctuation(b',');
        joined.extend(rest);
        Some(Mended {
            item: Some(self.over(joined).clause().ok()?),
            problem: early_stop(self.span(stop)),
            resume,
        })
    }

    /// Text in double quotes may go over lines, so one that is left open takes in the next items.
    fn open_string(&self, text: &str, failed: usize) -> Option<Mended> {
        for (token, bytes) in &self.tokens[..=failed] {
            if !matches!(token, Token::DoubleQuoted(_)) {
                continue;
            }
            let mut resume = bytes.start;
            for line in text[bytes.clone()].split_inclusive('\n') {
                resume += line.len();
                if line.ends_with('\n') && line.trim_end().ends_with('.') {
                    let quote = self.source.span(bytes.start, bytes.start + 1);
                    let message = "Syntax error: this \" is not closed before the item ends.";
                    return Some(Mended {
                        problem: Diagnostic::error(quote, message),
                        item: None,
                        resume,
                    });
                }
            }
        }
        None
    }

    /// A warning for a fact that has become the head of the directive below it.
    pub(super) fn captured_directive(&self, text: &str, term: &Term) -> Option<Diagnostic> {
        term.infix(":-")?;
        let neck = self
            .tokens
            .iter()
            .position(|(_, bytes)| &text[bytes.clone()] == ":-")?;
        let start = self.tokens[neck].1.start;
        let gap = &text[self.tokens[neck.checked_sub(1)?].1.end..start];
        if !gap.ends_with('\n') || !has_blank_line(gap) {
            return None;
        }
        let warning = Diagnostic::warning(
            self.span(neck - 1).end(),
            "A full stop seems to be missing here.",
        );
        Some(warning.note("the directive below is read as the body of this clause"))
    }

    /// What may be behind an error at token `failed`.
    pub(super) fn hint(&self, text: &str, failed: usize) -> Option<String> {
        let failed = failed.min(self.tokens.len() - 1);
        let glued = (failed.saturating_sub(1)..=failed).find_map(|index| self.glued(text, index));
        if glued.is_some() {
            return glued;
        }
        match self.tokens[failed].0 {
            Token::Mistake(_) => None,
            _ if depth(&self.tokens) >= 0 => None,
            _ => Some("this item closes more brackets than it opens".into()),
        }
    }

    /// Advice if a token is two signs that have run together, as in `num:@sg`.
    fn glued(&self, text: &str, index: usize) -> Option<String> {
        const LONGEST: usize = 12;
        let (token, bytes) = &self.tokens[index];
        let name = &text[bytes.clone()];
        let is_operator = |name: &str, fixity| {
            Atom::existing(name).is_some_and(|name| self.operators.get(name, fixity).is_some())
        };
        if !matches!(token, Token::Name(_))
            || name.len() > LONGEST
            || !name.bytes().all(|byte| byte.is_ascii_punctuation())
            || is_operator(name, Fixity::Infix)
            || is_operator(name, Fixity::Prefix)
        {
            return None;
        }
        let (first, second) =
            (1..name.len())
                .rev()
                .map(|at| name.split_at(at))
                .find(|(first, second)| {
                    *second == "."
                        || is_operator(first, Fixity::Infix) && is_operator(second, Fixity::Prefix)
                })?;
        Some(format!(
            "{name} is read as one name; put a blank between {first} and {second}"
        ))
    }

    /// The priority of a term's main operator, or 0.
    fn priority(&self, term: &Term) -> u16 {
        let operator = match term.indicator() {
            Some((name, 2)) if name.name() == "," => return 1000,
            Some((name, 2)) => self.operators.get(name, Fixity::Infix),
            Some((name, 1)) => self.operators.get(name, Fixity::Prefix),
            _ => None,
        };
        operator.map_or(0, |operator| operator.priority)
    }
}

/// Whether a main operator of this priority is one of goals and descriptions, such as `>` or `,`.
fn is_part(priority: u16) -> bool {
    matches!(priority, 1..=700 | 1000)
}

/// The error for the full stop `stop`, if `term`, which follows it, looks like the rest of its item.
pub(super) fn cut_off(
    text: &str,
    stop: Span,
    gap: std::ops::Range<usize>,
    term: &Term,
) -> Option<Diagnostic> {
    let is_part = |term: &Term| matches!(term.parts(), Some((">" | "===" | "=", [_, _])));
    let is_indented = indentation(text, gap.end) != Some(0);
    let is_rest = match term.parts()? {
        ("," | ";", [first, _]) => is_indented || is_part(first),
        _ => is_part(term),
    };
    (is_rest && (is_indented || !has_blank_line(&text[gap]))).then(|| early_stop(stop))
}

fn early_stop(stop: Span) -> Diagnostic {
    Diagnostic::error(stop, "Syntax error: this full stop ends the item early.")
        .note("what follows belongs to the same item; did you mean a comma?")
}

/// How many more brackets the tokens open than they close.
fn depth(tokens: &Tokens) -> isize {
    let step = |(token, _): &(Token, _)| match token {
        Token::Punctuation(b'(' | b'[' | b'{') => 1,
        Token::Punctuation(b')' | b']' | b'}') => -1,
        _ => 0,
    };
    tokens.iter().map(step).sum()
}

/// The number of blanks before a byte, if nothing else stands before it in its line.
fn indentation(text: &str, byte: usize) -> Option<usize> {
    let before = text[..byte].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then_some(byte - before.len())
}

/// Whether the layout between two tokens has an empty line in it.
fn has_blank_line(gap: &str) -> bool {
    gap.split_inclusive('\n')
        .skip(1)
        .any(|line| line.ends_with('\n') && line.trim().is_empty())
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Operators, Quotes, Reader, Source};

    /// Each term that is read, and the place and the notes of each problem.
    fn read(text: &str) -> Vec<String> {
        let operators = Operators::standard().with(&[(1150, "xfx", "--->"), (375, "fx", "@")]);
        let mut reader = Reader::new(Source::new("t", text));
        let mut found = Vec::new();
        while let Some(read) = reader.read_item(&operators, Quotes::Atom) {
            found.push(match read {
                Ok(term) => term.subterms().nth(1).unwrap().to_string(),
                Err(problem) => problem.span.location().unwrap(),
            });
        }
        found
    }

    #[test]
    fn a_slip_at_the_end_of_an_item_costs_no_item() {
        assert_eq!(
            read("f(a)\n\nf(b)\nf(c)."),
            ["t:1:5", "a", "t:3:5", "b", "c"]
        );
        assert_eq!(read("a ---> a,\nb ---> b."), ["t:1:9", "a", "b"]);
        assert_eq!(read(":- a,\n:- b."), ["t:1:5", "a", "b"]);
    }

    #[test]
    fn a_stop_in_brackets_is_one_error() {
        assert_eq!(read("f(a.\n  a).\nf(b)."), ["t:1:4", "a", "b"]);
    }

    #[test]
    fn an_open_quote_or_bracket_costs_only_its_item() {
        assert_eq!(read("f(\"a).\nf(\"b\")."), ["t:1:3", "b"]);
        assert_eq!(read("f(a,-.\nb ---> b."), ["t:1:7", "b"]);
    }

    #[test]
    fn a_missing_comma_is_no_missing_stop() {
        assert_eq!(read("a --->\nb > c\nd > e.\nf(g)."), ["t:3:1", "g"]);
    }
}
