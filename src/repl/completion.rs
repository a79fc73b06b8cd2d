//! What the Tab key offers: commands, words, rules, types and features.

use crate::session::Session;
use crate::syntax::Term;
use rustyline::completion::Completer;

/// Completes names from the session as it is when the key is pressed.
pub struct Names<'s>(pub &'s Session);

/// Where the name before `position` begins, and the names that it may be the start of.
pub fn complete(session: &Session, line: &str, position: usize) -> (usize, Vec<String>) {
    let before = line[..position].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
    let (start, is_argument) = (
        &line[before.len()..position],
        before.contains(['(', '[', '"']),
    );
    let mut names: Vec<&str> = Vec::new();
    if !is_argument || !before.contains(['[', '"']) {
        names.extend(session.prolog.database.borrow().names());
    }
    if let Some(grammar) = session.grammar().ok().filter(|_| !before.trim().is_empty()) {
        let signature = &grammar.signature;
        names.extend(
            grammar
                .lexicon
                .spellings(true)
                .chain(grammar.lexicon.spellings(false))
                .map(|(form, _)| form),
        );
        if !before.contains(['[', '"']) {
            names.extend(
                signature
                    .declared_types()
                    .map(|ty| signature.type_name(ty).name()),
            );
            names.extend(
                signature
                    .features()
                    .map(|feature| signature.feature_name(feature).name()),
            );
            names.extend(
                grammar
                    .rules
                    .iter()
                    .chain(grammar.lexical_rules.iter().map(|lexical| &lexical.rule))
                    .map(|rule| rule.name.name()),
            );
        }
    }
    names.retain(|name| name.starts_with(start));
    names.sort_unstable();
    names.dedup();
    let is_quoted = before.matches('"').count() % 2 == 1 || before.ends_with('\'');
    (
        before.len(),
        names
            .into_iter()
            .map(|name| {
                if is_quoted {
                    name.into()
                } else {
                    Term::atom(name).to_string()
                }
            })
            .collect(),
    )
}

impl Completer for Names<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(complete(self.0, line, position))
    }
}

impl rustyline::hint::Hinter for Names<'_> {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names<'_> {}
impl rustyline::validate::Validator for Names<'_> {}
impl rustyline::Helper for Names<'_> {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Options;

    #[test]
    fn completes_commands_words_and_types() {
        let session = Session::new(Options::default(), crate::dialect::front_ends(), &[]);
        session.open_sample().unwrap();
        let offers = |line: &str| complete(&session, line, line.len()).1;
        assert_eq!(offers("relo"), ["reload"]);
        assert!(offers("rec([kim,wal").contains(&"walks".into()));
        assert!(offers("show_type(ver").contains(&"verb".into()));
    }
}
