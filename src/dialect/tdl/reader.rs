//! From the text of a TDL file to statements. A bad one is reported, and the rest are read.

use super::syntax::{
    Affix, Conjunction, Definition, Environment, Kind, Statement, Tail, Value, name, unescaped,
};
use crate::solve::{Limit, Limits};
use crate::syntax::{Atom, Diagnostic, Source, Span};
use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "dialect/tdl/tdl.pest"]
struct Tdl;

/// The stack that one level of brackets may need, in bytes.
const STACK_PER_LEVEL: usize = 32 << 10;

/// The statements of a file, and what is wrong with the others.
pub fn read(source: Source, limits: &Limits) -> Vec<Result<Statement, Diagnostic>> {
    let text = source.text();
    let (depth, deepest) = nesting(&text);
    if let Err(Ok(problem)) = limits
        .check(Limit::Depth, depth)
        .map_err(|fault| fault.recover())
    {
        return vec![Err(problem.or_at(source.span(deepest, deepest + 1)))];
    }
    let stack = (depth + 16) * STACK_PER_LEVEL;
    stacker::maybe_grow(stack, 2 * stack, || statements(source, &text))
}

/// The definition that was once read at `span`.
pub fn definition_at(span: Span) -> Option<Definition> {
    let source = span.source()?;
    let text = span.text();
    let reader = Reader {
        source,
        offset: span.start(),
    };
    let stack = (nesting(&text).0 + 16) * STACK_PER_LEVEL;
    stacker::maybe_grow(stack, 2 * stack, || {
        let pair = Tdl::parse(Rule::definition, &text).ok()?.next()?;
        Some(reader.definition(pair.into_inner().collect(), span))
    })
}

/// At least as many levels of brackets as any definition has, and the place of the innermost.
fn nesting(text: &str) -> (usize, usize) {
    let (mut depth, mut deepest) = (0usize, (0, 0));
    for (at, pair) in text.as_bytes().windows(2).enumerate() {
        match pair {
            b":=" => depth = 0,
            [b'[' | b'<' | b'/', _] | b"#|" => depth += 1,
            [b']' | b'>', _] | b"|#" => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max((depth, at));
    }
    deepest
}

fn statements(source: Source, text: &str) -> Vec<Result<Statement, Diagnostic>> {
    let mut read = Vec::new();
    let mut offset = 0;
    loop {
        let spacing = Tdl::parse(Rule::spacing, &text[offset..])
            .ok()
            .and_then(|mut pairs| pairs.next());
        offset += spacing.map_or(0, |spacing| spacing.as_span().end());
        if offset == text.len() {
            return read;
        }
        let reader = Reader { source, offset };
        match Tdl::parse(Rule::statement, &text[offset..]) {
            Ok(pairs) => {
                for pair in pairs {
                    offset = reader.offset + pair.as_span().end();
                    read.push(Ok(reader.statement(pair)));
                }
            }
            Err(error) => {
                let next = next_statement(text, offset);
                read.push(Err(reader.problem(&error, &text[offset..next])));
                let defined = Tdl::parse(Rule::name, &text[offset..])
                    .into_iter()
                    .flatten();
                read.extend(defined.map(|defined| Ok(Statement::Spoiled(name(defined.as_str())))));
                offset = next;
            }
        }
    }
}

/// The start of the first line after `offset` that looks as if it began a statement.
fn next_statement(text: &str, mut offset: usize) -> usize {
    for (number, line) in text[offset..].split_inclusive('\n').enumerate() {
        let code = line.split([';', '"']).next().unwrap_or(line).trim_start();
        let defines = [":=", ":+", ":<"]
            .iter()
            .any(|operator| code.find(operator).is_some_and(|at| at > 0));
        let is_keyword = [":begin", ":end", ":include", "%("]
            .iter()
            .any(|keyword| code.starts_with(keyword));
        if number > 0 && (defines || is_keyword) {
            break;
        }
        offset += line.len();
    }
    offset
}

/// Turns the pairs of one statement into values.
struct Reader {
    source: Source,
    /// Where the statement begins in the file.
    offset: usize,
}

impl Reader {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.source.span(
            self.offset + pair.as_span().start(),
            self.offset + pair.as_span().end(),
        )
    }

    /// `text` is the bad statement, up to the next.
    fn problem(&self, error: &Error<Rule>, text: &str) -> Diagnostic {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let wanted = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
            ErrorVariant::CustomError { .. } => &[],
        };
        let mut expected: Vec<&str> = wanted
            .iter()
            .filter_map(|rule| expectation(*rule))
            .collect();
        expected.sort_unstable();
        expected.dedup();
        // What is missing at the end of a statement is marked there, and not in the next.
        let code_end = |line: &str| line.split(';').next().unwrap_or(line).trim_end().len();
        let mut end = 0;
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            if code_end(line) > 0 {
                end = start + code_end(line);
            }
            start += line.len();
        }
        let at = self.offset + at.min(end);
        let message = match expected.as_slice() {
            _ if text.starts_with("#|") => "This comment has no end.".into(),
            [] => "This is no statement of TDL.".into(),
            expected => format!("Syntax error: {} was expected here.", expected.join(" or ")),
        };
        Diagnostic::error(self.source.span(at, at), message)
    }

    fn statement(&self, pair: Pair<Rule>) -> Statement {
        let (span, rule) = (self.span(&pair), pair.as_rule());
        let parts: Vec<Pair<Rule>> = pair.into_inner().collect();
        match rule {
            Rule::begin if parts[0].as_rule() == Rule::types => {
                Statement::Begin(Environment::Types)
            }
            Rule::begin => {
                let status = parts[0].clone().into_inner().next();
                Statement::Begin(Environment::Instances(
                    status.map(|status| name(status.as_str())),
                ))
            }
            Rule::end => Statement::End(span),
            Rule::include => Statement::Include(unquoted(parts[0].as_str()), span),
            Rule::letter_set => {
                let letters = unescaped(parts[1].as_str()).to_lowercase();
                Statement::LetterSet(parts[0].as_str().into(), letters.chars().collect())
            }
            _ => Statement::Definition(self.definition(parts, span)),
        }
    }

    fn definition(&self, parts: Vec<Pair<Rule>>, span: Span) -> Definition {
        let mut definition = Definition {
            name: name(parts[0].as_str()),
            span,
            is_addendum: false,
            affix: None,
            body: Vec::new(),
        };
        for part in parts {
            match part.as_rule() {
                Rule::adds => definition.is_addendum = true,
                Rule::affix => definition.affix = Some(self.affix(part)),
                Rule::body => definition.body = self.conjunction(part),
                _ => {}
            }
        }
        definition
    }

    fn affix(&self, pair: Pair<Rule>) -> Affix {
        let mut affix = Affix {
            is_prefix: false,
            patterns: Vec::new(),
        };
        for part in pair.into_inner() {
            affix.is_prefix |= part.as_rule() == Rule::prefix;
            let span = self.span(&part);
            if let [stem, word] = Vec::from_iter(part.into_inner()).as_slice() {
                affix
                    .patterns
                    .push(([stem, word].map(|side| side.as_str().into()), span));
            }
        }
        affix
    }

    fn conjunction(&self, pair: Pair<Rule>) -> Conjunction {
        let mut values = Vec::new();
        for term in pair.into_inner() {
            let span = self.span(&term);
            let kind = match term.as_rule() {
                Rule::name => Kind::Type(name(term.as_str())),
                Rule::tag => Kind::Tag(name(term.as_str())),
                Rule::string => Kind::Text(Atom::new(&unquoted(term.as_str()))),
                Rule::symbol => Kind::Text(Atom::new(&term.as_str()[1..])),
                Rule::regex => Kind::Pattern,
                Rule::default => Kind::Default,
                Rule::list => self.list(term),
                Rule::difference_list => Kind::DifferenceList(self.items(term)),
                Rule::matrix => {
                    values.extend(term.into_inner().flat_map(|pair| self.pair(pair)));
                    continue;
                }
                _ => continue,
            };
            values.push(Value { kind, span });
        }
        values
    }

    fn pair(&self, pair: Pair<Rule>) -> Conjunction {
        let mut parts = pair.into_inner();
        let Some((path, value)) = parts.next().zip(parts.next()) else {
            return Vec::new();
        };
        let mut inner = self.conjunction(value);
        for feature in path.into_inner().rev() {
            let kind = Kind::Feature(name(feature.as_str()), inner);
            inner = vec![Value {
                kind,
                span: self.span(&feature),
            }];
        }
        inner
    }

    fn items(&self, list: Pair<Rule>) -> Vec<Conjunction> {
        let items = list
            .into_inner()
            .filter(|part| part.as_rule() == Rule::conjunction);
        items.map(|item| self.conjunction(item)).collect()
    }

    fn list(&self, list: Pair<Rule>) -> Kind {
        let mut tail = Tail::Closed;
        for part in list.clone().into_inner() {
            match part.as_rule() {
                Rule::ellipsis => tail = Tail::Open,
                Rule::rest => tail = Tail::Rest(self.items(part).pop().unwrap_or_default()),
                _ => {}
            }
        }
        Kind::List(self.items(list), tail)
    }
}

/// As in ACE, a backslash stays in the string unless a quote follows it.
fn unquoted(string: &str) -> String {
    string[1..string.len() - 1].replace("\\\"", "\"")
}

/// What a message calls a rule of the grammar.
fn expectation(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::stop => "a full stop",
        Rule::comma => "a comma",
        Rule::close_matrix => "]",
        Rule::close_list => ">",
        Rule::close_difference_list => "!>",
        Rule::defines | Rule::adds => ":=",
        Rule::name | Rule::path | Rule::pair => "a name",
        Rule::body | Rule::conjunction | Rule::matrix | Rule::list => "a value",
        Rule::types | Rule::instances => ":type or :instance",
        Rule::pattern | Rule::side => "a pattern such as (* s)",
        _ => return None,
    })
}
