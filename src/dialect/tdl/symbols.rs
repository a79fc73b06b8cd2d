//! The names in a TDL file, for an editor. Unlike the reader, this takes unfinished definitions too.

use super::compiler::Instance;
use super::syntax::Environment;
use super::{front_end, instances, reader};
use crate::render::Medium;
use crate::session::Session;
use crate::session::symbols::{Kind, Mention, Notation, Role, Symbol, describe_loaded};
use crate::solve::{Description, Fault};
use crate::syntax::{Atom, Span, has_extension};
use std::ops::Range;
use std::path::Path;

/// The notation of TDL.
pub struct TdlNotation;

/// What the definitions of an environment are.
pub fn kind_in(environment: Environment) -> Kind {
    match environment {
        Environment::Types => Kind::Type,
        Environment::Instances(Some(status)) if status.name().ends_with("rule") => Kind::Rule,
        Environment::Instances(_) => Kind::Entry,
    }
}

fn is_configuration(path: &Path) -> bool {
    path.ends_with("script") || path.to_string_lossy().ends_with("config.tdl")
}

fn is_letter(letter: char) -> bool {
    !letter.is_whitespace() && !"!\"#$%&'(),./:;<=>[]^|".contains(letter)
}

impl Notation for TdlNotation {
    fn owns(&self, path: &Path, _: &str) -> bool {
        has_extension(path, "tdl") || is_configuration(path)
    }

    fn mentions(&self, path: &Path, text: &str, contents: Option<Kind>) -> Vec<Mention> {
        let kind = match contents {
            Some(kind) => kind,
            None if !has_extension(path, "tdl") => return Vec::new(),
            None if is_configuration(path) => Kind::Unnamed,
            None => Kind::Type,
        };
        Scanner::scan(text, kind).mentions
    }

    fn is_letter(&self, letter: char) -> bool {
        is_letter(letter)
    }

    fn expected(&self, before: &str) -> &'static [Kind] {
        // What a name would be taken for, if it were typed here.
        let probe = format!("{before}x");
        match Scanner::scan(&probe, Kind::Type).mentions.last() {
            Some(last) if last.at.end == probe.len() => last.kinds,
            _ => &[],
        }
    }

    fn is_part(&self, path: &Path, _: &str) -> bool {
        !is_configuration(path)
    }

    fn check_part(&self, session: &Session, path: &Path) -> Result<(), Fault> {
        for statement in reader::read(session.read_source(path)?, &session.limits()) {
            if let Err(problem) = statement {
                session.report(problem);
            }
        }
        Ok(())
    }

    fn describe(&self, session: &Session, symbol: &Symbol, item: Span) -> Result<String, Fault> {
        let (grammar, name) = (session.grammar()?, Atom::new(&symbol.name));
        let signature = &grammar.signature;
        let facts = describe_loaded(session, symbol, item)?;
        let instance = match (symbol.kind, signature.find_type(name)) {
            (Kind::Entry | Kind::Rule, _) => {
                Instance::read_again(item, signature, &front_end::names(session)?)?
            }
            (Kind::Type, Some(ty)) if signature.is_constrained(ty) => Instance {
                name,
                span: item,
                description: Description::Type(ty),
            },
            _ => return Ok(facts),
        };
        let recipe = instance.recipe(&grammar);
        let structure = session
            .with_machine(|grammar, machine| instances::solve(grammar, machine, &recipe))??;
        let panel = session.structure_panel(&grammar, &structure, Medium::Terminal)?;
        Ok(format!("{facts}\n{}", panel.text(false)))
    }
}

/// The length of a text up to and with the first `end` that has no backslash before it.
fn length_through(text: &str, from: usize, end: &str) -> usize {
    let mut letters = text[from..].char_indices();
    while let Some((at, letter)) = letters.next() {
        if text[from + at..].starts_with(end) {
            return from + at + end.len();
        }
        if letter == '\\' {
            letters.next();
        }
    }
    text.len()
}

/// The names and signs of a text, without its comments, strings, tags and affixes.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let name_end = |from: usize| {
            let end = rest[from..].find(|letter| !is_letter(letter));
            end.map_or(rest.len(), |end| from + end)
        };
        let (length, is_token) = match first {
            ';' | '%' => (rest.find('\n').unwrap_or(rest.len()), false),
            '#' if rest.starts_with("#|") => (length_through(rest, 2, "|#"), false),
            '"' if rest.starts_with("\"\"\"") => (length_through(rest, 3, "\"\"\""), false),
            '"' => (length_through(rest, 1, "\""), false),
            '^' => (length_through(rest, 1, "$"), false),
            // The patterns of an affix may go on over several lines.
            '(' => (length_through(rest, 1, ")"), false),
            '#' | '\'' => (name_end(1), false),
            ':' if matches!(rest.as_bytes().get(1), Some(b'=' | b'+' | b'<')) => (2, true),
            ':' => (name_end(1), true),
            _ if is_letter(first) => (name_end(0), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        if is_token {
            tokens.push(start..start + length);
        }
        start += length;
    }
    tokens
}

#[derive(Default)]
struct Scanner {
    mentions: Vec<Mention>,
    /// The brackets that are open in the present definition.
    open: Vec<char>,
    /// The index of that definition's name among the mentions.
    definition: Option<usize>,
    /// What `:begin` has made the definitions, the innermost last.
    environments: Vec<Kind>,
}

impl Scanner {
    fn scan(text: &str, outer: Kind) -> Scanner {
        let tokens = tokens(text);
        let token = |index: usize| tokens.get(index).map_or("", |at| &text[at.clone()]);
        let mut scanner = Scanner::default();
        for (index, at) in tokens.iter().enumerate() {
            let (before, after) = (token(index.wrapping_sub(1)), token(index + 1));
            match token(index) {
                "[" => scanner.open.push('['),
                "<" => scanner.open.push('<'),
                "]" | ">" => drop(scanner.open.pop()),
                keyword if keyword.eq_ignore_ascii_case(":begin") => {
                    scanner.begin(after, token(index + 2), token(index + 3))
                }
                keyword if keyword.eq_ignore_ascii_case(":end") => drop(scanner.environments.pop()),
                name if name.starts_with(is_letter) && before != ":status" => {
                    let mention = Mention::new(name.to_lowercase(), at.clone(), &[Kind::Type]);
                    scanner.name(mention, before, after, outer);
                }
                _ => {}
            }
            if let Some(definition) = scanner.definition {
                scanner.mentions[definition].item.end = at.end;
            }
            if token(index) == "." && scanner.open.is_empty() {
                scanner.definition = None;
            }
        }
        scanner
    }

    fn begin(&mut self, environment: &str, keyword: &str, status: &str) {
        let status = (keyword == ":status").then(|| Atom::new(status));
        self.environments
            .push(kind_in(match environment.eq_ignore_ascii_case(":type") {
                true => Environment::Types,
                false => Environment::Instances(status),
            }));
    }

    fn name(&mut self, mut mention: Mention, before: &str, after: &str, outer: Kind) {
        let kind = self.environments.last().copied().unwrap_or(outer);
        if matches!(after, ":=" | ":<" | ":+") {
            // This ends a definition whose brackets were never closed.
            self.open.clear();
            self.definition = Some(self.mentions.len());
            mention.define(kind, mention.at.clone());
            if after == ":+" {
                mention.role = Role::Declaration;
            }
        } else if self.open.last() == Some(&'[') && matches!(before, "[" | "," | ".") {
            mention.kinds = &[Kind::Feature];
            if kind == Kind::Type && self.open.len() == 1 && before != "." {
                mention.role = Role::Declaration;
                mention.carrier = self.definition.map(|name| self.mentions[name].name.clone());
            }
        } else if kind == Kind::Unnamed {
            mention.kinds = &[Kind::Type, Kind::Entry, Kind::Rule, Kind::Feature];
        }
        self.mentions.push(mention);
    }
}
