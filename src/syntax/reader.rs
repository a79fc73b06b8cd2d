//! Tokens to terms. Reads what SICStus read, and goes on at the next full stop after a mistake.
//!
//! Beyond ISO Prolog: an operator may be an operand, an argument may have any priority, and
//! a prefix operator may stand where its priority is too high.

use super::lexer::{Token, tokens};
use super::mending::cut_off;
use super::{Atom, Diagnostic, Fixity, Kind, Operators, Source, Span, Term, atom, deep};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::Range;
use std::sync::Arc;

/// What text in double quotes is read as.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub enum Quotes {
    #[default]
    Codes,
    Chars,
    Atom,
}

/// Reads the terms of a source one by one, so that each may change the operators for the next.
pub struct Reader {
    source: Source,
    text: Arc<str>,
    position: usize,
    /// The item that a slip has just been reported in, as it was probably meant.
    mended: Option<Term>,
    /// The bytes of the latest item, and where the one before it ended.
    latest: Range<usize>,
    previous_end: usize,
    is_latest_lost: bool,
}

impl Reader {
    /// A reader at the start of `source`, past any `#!` line.
    pub fn new(source: Source) -> Reader {
        let text = source.text();
        let position = if text.starts_with("#!") {
            text.find('\n').unwrap_or(text.len())
        } else {
            0
        };
        Reader {
            source,
            text,
            position,
            mended: None,
            latest: 0..0,
            previous_end: 0,
            is_latest_lost: false,
        }
    }

    /// A reader at the start of a span, unless that points nowhere.
    pub fn at(span: Span) -> Option<Reader> {
        let reader = Reader::new(span.source()?);
        reader.text.is_char_boundary(span.start()).then(|| Reader {
            position: span.start(),
            ..reader
        })
    }

    /// The next term, or `None` at the end of the text.
    pub fn read(
        &mut self,
        operators: &Operators,
        quotes: Quotes,
    ) -> Option<Result<Term, Diagnostic>> {
        let mut parser = self.next_parser(operators, quotes)?;
        let read = parser.clause();
        Some(read.map_err(|error| parser.with_hint(&self.text, error)))
    }

    /// The next item of a file. If its full stop is missing or misplaced, the problem comes first,
    /// and then the item as it was probably meant.
    pub fn read_item(
        &mut self,
        operators: &Operators,
        quotes: Quotes,
    ) -> Option<Result<Term, Diagnostic>> {
        if let Some(item) = self.mended.take() {
            return Some(Ok(item));
        }
        let mut parser = self.next_parser(operators, quotes)?;
        let read = parser.clause();
        let failed = match read {
            Ok(_) => parser.misplaced_prefix,
            Err(_) => Some(parser.next),
        };
        if let Some(mended) = failed.and_then(|failed| parser.mend(&self.text, failed)) {
            self.position = mended.resume;
            self.latest.end = mended.resume;
            self.is_latest_lost = mended.item.is_none();
            self.mended = mended.item;
            return Some(Err(mended.problem));
        }
        self.is_latest_lost = read.is_err();
        Some(match read {
            Ok(term) if let Some(warning) = parser.captured_directive(&self.text, &term) => {
                self.mended = Some(term);
                Err(warning)
            }
            read => read.map_err(|error| parser.with_hint(&self.text, error)),
        })
    }

    fn next_parser<'a>(&mut self, operators: &'a Operators, quotes: Quotes) -> Option<Parser<'a>> {
        let tokens = tokens(&self.text, self.position);
        self.position = tokens.last()?.1.end;
        self.previous_end = self.latest.end;
        self.latest = tokens[0].1.start..self.position;
        Some(Parser {
            source: self.source,
            operators,
            quotes,
            tokens,
            next: 0,
            names: IndexSet::default(),
            misplaced_prefix: None,
        })
    }

    /// The latest item, if a syntax error has left nothing of it.
    pub fn lost_item(&self) -> Option<Span> {
        self.is_latest_lost
            .then(|| self.source.span(self.latest.start, self.latest.end))
    }

    /// The error to give if the latest item, `term`, is refused and looks like the rest of the one before.
    pub fn early_stop(&self, term: &Term) -> Option<Diagnostic> {
        let end = self.previous_end;
        if !self.text[..end].ends_with('.') {
            return None;
        }
        let stop = self.source.span(end - 1, end);
        cut_off(&self.text, stop, end..self.latest.start, term)
    }

    /// The text that has not been read yet.
    pub fn rest(&self) -> &str {
        &self.text[self.position..]
    }
}

/// Reads a text that holds one term, with or without a full stop. Messages call it `name`.
pub fn read_term(name: &str, text: &str, operators: &Operators) -> Result<Term, Diagnostic> {
    let source = Source::new(
        name,
        &if super::ends_a_term(text) {
            text.into()
        } else {
            format!("{text}\n.")
        },
    );
    let mut reader = Reader::new(source);
    let term = reader
        .read(operators, Quotes::Codes)
        .unwrap_or(Err(Diagnostic::plain(format!("{name} is empty"))))?;
    match reader.read(operators, Quotes::Codes) {
        None => Ok(term),
        Some(more) => Err(Diagnostic::error(
            more?.span,
            "Syntax error: one term was expected, but here is a second.",
        )),
    }
}

pub(super) type Tokens = Vec<(Token, Range<usize>)>;

pub(super) struct Parser<'a> {
    pub source: Source,
    pub operators: &'a Operators,
    quotes: Quotes,
    pub tokens: Tokens,
    /// The token in hand; after an error, the one at which reading stopped.
    pub next: usize,
    /// The first operator after a comma that should begin an item, as `:-` does.
    misplaced_prefix: Option<usize>,
    /// Variables in order of appearance; the number tells the anonymous ones apart.
    names: IndexSet<(Atom, usize), FxBuildHasher>,
}

/// Whether `,` and `|` end the term or join its parts.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Argument,
    Free,
}

type Parsed<T> = Result<T, Diagnostic>;

impl Parser<'_> {
    /// A parser like this one for other tokens.
    pub fn over(&self, tokens: Tokens) -> Self {
        Parser {
            tokens,
            next: 0,
            names: IndexSet::default(),
            misplaced_prefix: None,
            ..*self
        }
    }

    fn with_hint(&self, text: &str, mut error: Diagnostic) -> Diagnostic {
        error.notes.extend(self.hint(text, self.next));
        error
    }

    pub fn clause(&mut self) -> Parsed<Term> {
        for (index, (token, _)) in self.tokens.iter().enumerate() {
            if let Token::Mistake(mistake) = token {
                self.next = index;
                return Err(Diagnostic::error(
                    self.span(index),
                    format!("Syntax error: {mistake}."),
                ));
            }
        }
        let term = self.term(1200, Place::Free)?;
        match self.peek(0) {
            Some(Token::End) => Ok(term),
            _ => Err(self.expected("an operator or a full stop")),
        }
    }

    fn peek(&self, ahead: usize) -> Option<&Token> {
        self.tokens.get(self.next + ahead).map(|(token, _)| token)
    }

    pub fn span(&self, index: usize) -> Span {
        let bytes = &self.tokens[index.min(self.tokens.len() - 1)].1;
        self.source.span(bytes.start, bytes.end)
    }

    fn since(&self, first: usize) -> Span {
        self.span(first).to(self.span(self.next - 1))
    }

    /// Whether token `index` follows the one before it with no blank between.
    fn touches(&self, index: usize) -> bool {
        self.tokens
            .get(index)
            .is_some_and(|(_, bytes)| bytes.start == self.tokens[index - 1].1.end)
    }

    fn opens_arguments(&self, index: usize) -> bool {
        self.touches(index) && matches!(self.tokens[index].0, Token::Punctuation(b'('))
    }

    fn take(&mut self, sign: u8) -> bool {
        let found = matches!(self.peek(0), Some(Token::Punctuation(found)) if *found == sign);
        self.next += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let span = self.span(self.next);
        let found = match self.peek(0) {
            None => "the text ends".into(),
            Some(Token::End) => "the full stop comes first".into(),
            Some(Token::Name(name)) if self.operators.get(*name, Fixity::Infix).is_some() => {
                format!("the priority of {name} does not let it stand here")
            }
            Some(_) => format!(
                "here is {}",
                span.text().chars().take(40).collect::<String>()
            ),
        };
        Diagnostic::error(
            span,
            format!("Syntax error: {what} was expected, but {found}."),
        )
    }

    fn close(&mut self, sign: u8, opened: usize) -> Parsed<()> {
        if self.take(sign) {
            return Ok(());
        }
        let error = self.expected(&format!("a comma, an operator or {}", char::from(sign)));
        Err(match self.span(opened).position() {
            Some(at) => error.note(format!(
                "the bracket was opened at line {}, column {}",
                at.line, at.column
            )),
            None => error,
        })
    }

    fn term(&mut self, most: u16, place: Place) -> Parsed<Term> {
        let first = self.next;
        let (mut left, mut priority) = deep(|| self.operand(most, place))?;
        loop {
            let name = match self.peek(0) {
                Some(Token::Name(name) | Token::QuotedName(name)) if *name != atom!(",") => *name,
                Some(Token::Punctuation(b',')) if place == Place::Free => atom!(","),
                Some(Token::Punctuation(b'|')) if place == Place::Free => atom!(";"),
                _ => return Ok(left),
            };
            let fits = |fixity| {
                self.operators
                    .get(name, fixity)
                    .filter(|op| op.priority <= most && priority <= op.left)
            };
            let postfix = fits(Fixity::Postfix);
            let infix = fits(Fixity::Infix).filter(|_| postfix.is_none() || self.starts_operand(1));
            let Some(operator) = infix.or(postfix) else {
                return Ok(left);
            };
            self.next += 1;
            left = match infix {
                Some(_) => Term::new(name, [left, deep(|| self.term(operator.right, place))?]),
                None => Term::new(name, [left]),
            }
            .at(self.since(first));
            priority = operator.priority;
        }
    }

    /// Whether the token `ahead` begins an operand, rather than continuing the term before it.
    fn starts_operand(&self, ahead: usize) -> bool {
        let mut starts = true;
        let mut ahead = ahead;
        // In a run of infix operators, operands and operators alternate from its far end.
        loop {
            match self.peek(ahead) {
                Some(Token::Name(name))
                    if self.operators.get(*name, Fixity::Infix).is_some()
                        && self.operators.get(*name, Fixity::Prefix).is_none()
                        && ahead < 8 =>
                {
                    if self.opens_arguments(self.next + ahead + 1) {
                        return starts;
                    }
                    starts = !starts;
                    ahead += 1;
                }
                None | Some(Token::End | Token::Punctuation(b')' | b']' | b'}' | b',' | b'|')) => {
                    return !starts;
                }
                Some(_) => return starts,
            }
        }
    }

    fn operand(&mut self, most: u16, place: Place) -> Parsed<(Term, u16)> {
        let first = self.next;
        let token = self.peek(0).cloned();
        self.next += 1;
        let term = match token {
            Some(Token::Number(value)) => value.into(),
            Some(Token::Variable(name)) => {
                let key = (name, if name == atom!("_") { first } else { 0 });
                Kind::Var(self.names.insert_full(key).0 as u32, name).into()
            }
            Some(Token::DoubleQuoted(text)) => match self.quotes {
                Quotes::Codes => Term::codes(&text),
                Quotes::Chars => Term::chars(&text),
                Quotes::Atom => Term::atom(text.as_str()),
            },
            Some(Token::BackQuoted(text)) => Term::codes(&text),
            Some(Token::Punctuation(b'(')) => {
                let inner = self.term(1200, Place::Free)?;
                self.close(b')', first)?;
                return Ok((inner, 0));
            }
            Some(Token::Punctuation(b'[')) if self.take(b']') => self.named(atom!("[]"))?,
            Some(Token::Punctuation(b'{')) if self.take(b'}') => self.named(atom!("{}"))?,
            Some(Token::Punctuation(b'[')) => {
                let items = self.arguments()?;
                let tail = if self.take(b'|') {
                    self.term(1200, Place::Argument)?
                } else {
                    Term::atom(atom!("[]"))
                };
                self.close(b']', first)?;
                let span = tail.span.or(self.span(self.next - 1));
                Term::list_with_tail(items, tail.at(span))
            }
            Some(Token::Punctuation(b'{')) => {
                let inner = self.term(1200, Place::Free)?;
                self.close(b'}', first)?;
                Term::new(atom!("{}"), [inner])
            }
            Some(Token::Name(name)) if !self.opens_arguments(self.next) => {
                return self.prefixed(name, most, place);
            }
            Some(Token::Name(name) | Token::QuotedName(name)) => self.named(name)?,
            _ => {
                self.next = first;
                return Err(self.expected("a term"));
            }
        };
        Ok((term.at(self.since(first)), 0))
    }

    /// An atom, or a compound term if a bracket touches the name.
    fn named(&mut self, name: Atom) -> Parsed<Term> {
        let opened = self.next;
        if !self.opens_arguments(opened) {
            return Ok(Term::atom(name));
        }
        self.next += 1;
        let arguments = self.arguments()?;
        self.close(b')', opened)?;
        Ok(Term::new(name, arguments))
    }

    fn arguments(&mut self) -> Parsed<Vec<Term>> {
        let mut arguments = vec![self.term(1200, Place::Argument)?];
        while self.take(b',') {
            arguments.push(self.term(1200, Place::Argument)?);
        }
        Ok(arguments)
    }

    /// Whether a word that is a prefix operator is meant as an atom, as in `gen:(a,b)` or `lex-1`.
    fn is_left_operand(&self, word: Atom) -> bool {
        let Some(Token::Name(next)) = self.peek(0) else {
            return false;
        };
        let is_sign = !next.name().starts_with(char::is_alphabetic)
            && self.operators.get(*next, Fixity::Infix).is_some();
        // After a blank, only a colon is lenient: `dynamic =(a,b)` has the operand `=(a,b)`.
        let is_feature = *next == atom!(":") && self.opens_arguments(self.next + 1);
        word.name().starts_with(char::is_alphabetic)
            && is_sign
            && (self.touches(self.next) || is_feature)
    }

    /// What begins with a bare name: a negative number, a prefix operator's term, or an atom.
    fn prefixed(&mut self, name: Atom, most: u16, place: Place) -> Parsed<(Term, u16)> {
        let first = self.next - 1;
        if name == atom!("-")
            && self.touches(self.next)
            && let Some(Token::Number(value)) = self.peek(0)
        {
            let negative = match value {
                Kind::Float(value) => Kind::Float(-value),
                Kind::Int(value) => Kind::Int(-value),
                _ => super::lexer::number(&format!("-{}", Term::from(value.clone())))
                    .unwrap_or(value.clone()),
            };
            self.next += 1;
            return Ok((Term::from(negative).at(self.since(first)), 0));
        }
        match self.operators.get(name, Fixity::Prefix) {
            Some(operator) if self.starts_operand(0) && !self.is_left_operand(name) => {
                if operator.priority > most.max(1100)
                    && first > 0
                    && matches!(self.tokens[first - 1].0, Token::Punctuation(b','))
                {
                    self.misplaced_prefix.get_or_insert(first);
                }
                let operand = self.term(operator.right.min(most), place)?;
                Ok((
                    Term::new(name, [operand]).at(self.since(first)),
                    operator.priority.min(most),
                ))
            }
            _ => Ok((Term::atom(name).at(self.span(first)), 0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Style;

    fn canonical(text: &str) -> String {
        let operators = Operators::standard().with(&[
            (1150, "xfx", "rule"),
            (540, "fx", "nfs <>"),
            (1100, "fx", "rule"),
        ]);
        match read_term("t", text, &operators) {
            Ok(term) => Style::quoted(&Operators::default()).write(&term),
            Err(error) => error.message,
        }
    }

    #[test]
    fn reads_what_strict_readers_reject() {
        assert_eq!(canonical("multifile rule/2"), "multifile(/(rule,2))");
        assert_eq!(canonical("[act=nfs, nfs np]"), "[=(act,nfs),nfs(np)]");
        assert_eq!(canonical("f(a:-b, c)"), "f(:-(a,b),c)");
        assert_eq!(
            canonical("[nfs:(a,b), nfs-1]"),
            "[:(nfs,','(a,b)),-(nfs,1)]"
        );
        assert_eq!(canonical("§:head"), ":('§',head)");
        assert_eq!(canonical("x = \\+ a"), "=(x,\\+(a))");
        assert_eq!(canonical("t: <>a-b"), ":(t,<>(-(a,b)))");
        assert_eq!(canonical("a. % no newline"), "a");
    }

    #[test]
    fn reads_numbers_and_escapes() {
        assert_eq!(
            canonical("[0'a, 0''', 0' , 0x1F, 2'101, -3, - 3, 1.5e2]"),
            "[97,39,32,31,5,-3,-(3),150.0]"
        );
        assert_eq!(canonical("'a\\x41\\b''\\n'"), "'aAb\\'\\n'");
        assert_eq!(canonical("\"ab\""), "[97,98]");
        assert_eq!(canonical("-99999999999999999999"), "-99999999999999999999");
    }

    #[test]
    fn goes_on_after_a_mistake() {
        let mut reader = Reader::new(Source::new("t.pl", "a(b.\nc(’d’).\ne."));
        let mut next = || reader.read(Operators::standard(), Quotes::Codes).unwrap();
        assert_eq!(next().unwrap_err().span.location().unwrap(), "t.pl:1:4");
        assert!(next().unwrap_err().message.contains("curly quote"));
        assert!(next().unwrap().is("e"));
    }

    #[test]
    fn depth_does_not_overflow_the_stack() {
        let text = format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000));
        assert_eq!(canonical(&text), text);
    }
}
