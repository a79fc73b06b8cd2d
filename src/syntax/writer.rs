//! Terms to text.

use super::{Atom, Fixity, Kind, Operators, Term, deep};
use std::fmt;

/// How terms are written.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub operators: &'a Operators,
    /// Whether atoms get the quotes that reading them back needs.
    pub quoted: bool,
    /// Whether `'$VAR'(0)` is written `A`.
    pub numbered: bool,
}

impl<'a> Style<'a> {
    /// As `writeq/1`, but with `'$VAR'` terms left alone.
    pub fn quoted(operators: &'a Operators) -> Style<'a> {
        Style {
            operators,
            quoted: true,
            numbered: false,
        }
    }

    /// As `write/1`.
    pub fn plain(operators: &'a Operators) -> Style<'a> {
        Style {
            operators,
            quoted: false,
            numbered: true,
        }
    }

    /// The text of a term.
    pub fn write(self, term: &Term) -> String {
        self.write_operand(term, 1200)
    }

    /// The text of a term, in brackets if its priority is above `most`.
    pub fn write_operand(self, term: &Term, most: u16) -> String {
        let mut writer = Writer {
            style: self,
            text: String::new(),
        };
        writer.term(term, most);
        writer.text
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Style::quoted(Operators::standard()).write(self))
    }
}

fn is_symbol(c: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(c)
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Appends `name` in quotes.
pub fn write_atom(name: &str, text: &mut String) {
    text.push('\'');
    for c in name.chars() {
        match c {
            '\'' => text.push_str("\\'"),
            '\\' => text.push_str("\\\\"),
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            c if c.is_control() || c.is_whitespace() && c != ' ' => {
                text.push_str(&format!("\\x{:x}\\", c as u32))
            }
            c => text.push(c),
        }
    }
    text.push('\'');
}

fn needs_quotes(name: &str) -> bool {
    let is_letter =
        |c: char| c.is_ascii_lowercase() || ('\u{df}'..'\u{2b0}').contains(&c) && c.is_lowercase();
    let word = name.starts_with(is_letter) && name.chars().all(|c| is_word(c) && c < '\u{2b0}');
    let symbols =
        !name.is_empty() && name.chars().all(is_symbol) && name != "." && !name.starts_with("/*");
    !(word || symbols || matches!(name, "[]" | "{}" | "!" | ";"))
}

struct Writer<'a> {
    style: Style<'a>,
    text: String,
}

impl Writer<'_> {
    /// Appends a token, after a blank if it would otherwise run into the one before.
    fn token(&mut self, token: &str) {
        if let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next())
            && (is_symbol(last) && is_symbol(first)
                || is_word(last) && is_word(first)
                || first == '\'' && (last == '\'' || last.is_ascii_digit()))
        {
            self.text.push(' ');
        }
        self.text.push_str(token);
    }

    fn atom(&mut self, name: Atom) {
        if self.style.quoted && needs_quotes(name.name()) {
            let mut quoted = String::new();
            write_atom(name.name(), &mut quoted);
            self.token(&quoted);
        } else {
            self.token(name.name());
        }
    }

    fn term(&mut self, term: &Term, most: u16) {
        match &term.kind {
            Kind::Var(id, name) if name.name() == "_" => self.token(&format!("_{id}")),
            Kind::Var(_, name) | Kind::Big(name) => self.token(name.name()),
            Kind::Int(value) => self.token(&value.to_string()),
            Kind::Float(value) => {
                let text = format!("{value:?}");
                self.token(&if text.contains('.') {
                    text
                } else {
                    text.replace('e', ".0e")
                });
            }
            Kind::Atom(name) => self.atom(*name),
            Kind::Compound(name, _) => deep(|| self.compound(term, *name, most)),
        }
    }

    fn operand(&mut self, term: &Term, most: u16) {
        let is_operator = term
            .as_atom()
            .is_some_and(|name| self.style.operators.contains(name));
        self.bracketed(is_operator && self.style.quoted, |writer| {
            writer.term(term, most)
        });
    }

    fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        if needed {
            self.text.push('(');
        }
        inside(self);
        if needed {
            self.text.push(')');
        }
    }

    fn sequence<'t>(&mut self, items: impl IntoIterator<Item = &'t Term>) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            self.term(item, 999);
        }
    }

    fn compound(&mut self, term: &Term, name: Atom, most: u16) {
        let operator = |fixity| self.style.operators.get(name, fixity);
        match (name.name(), term.arguments()) {
            (".", [_, _]) => {
                let (items, tail) = term.items_and_tail();
                self.text.push('[');
                self.sequence(items);
                if !tail.is("[]") {
                    self.text.push('|');
                    self.term(tail, 999);
                }
                self.text.push(']');
            }
            ("{}", [inner]) => {
                self.text.push('{');
                self.term(inner, 1200);
                self.text.push('}');
            }
            ("$VAR", [number])
                if let Some(number) = number.as_count().filter(|_| self.style.numbered) =>
            {
                let letter = char::from(b'A' + (number % 26) as u8);
                self.token(&if number < 26 {
                    letter.into()
                } else {
                    format!("{letter}{}", number / 26)
                });
            }
            (text, [left, right]) if let Some(infix) = operator(Fixity::Infix) => {
                self.bracketed(infix.priority > most, |writer| {
                    writer.operand(left, infix.left);
                    let blank = if text.starts_with(is_word) { " " } else { "" };
                    writer.text.push_str(blank);
                    if text == "," {
                        writer.text.push(',')
                    } else {
                        writer.atom(name)
                    }
                    writer.text.push_str(blank);
                    writer.operand(right, infix.right);
                });
            }
            (_, [inner]) if let Some(prefix) = operator(Fixity::Prefix) => {
                self.bracketed(prefix.priority > most, |writer| {
                    writer.atom(name);
                    let at = writer.text.len();
                    writer.operand(inner, prefix.right);
                    // Without a blank, `-(a,b)` has two arguments and `-1` is a number.
                    // After a word, a sign could be read as an infix operator.
                    if name.name().ends_with(is_word)
                        && writer.text[at..].starts_with(|c| is_symbol(c) || c == ';')
                    {
                        writer.text.insert_str(at, " (");
                        writer.text.push(')');
                    } else if writer.text[at..]
                        .starts_with(|c: char| c == '(' || c.is_ascii_digit())
                    {
                        writer.text.insert(at, ' ');
                    }
                });
            }
            (_, [inner]) if let Some(postfix) = operator(Fixity::Postfix) => {
                self.bracketed(postfix.priority > most, |writer| {
                    writer.operand(inner, postfix.left);
                    writer.atom(name);
                });
            }
            (_, arguments) => {
                self.atom(name);
                self.bracketed(true, |writer| writer.sequence(arguments));
            }
        }
    }
}
