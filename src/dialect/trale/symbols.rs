//! The names in a theory's files and in its signature file, for an editor.

use super::signature_file::{Grammar, Rule, name, read_signature_file};
use crate::prolog::most_general;
use crate::session::Session;
use crate::session::symbols::Kind::{Entry, Feature, Macro, Predicate, Relation, Type};
use crate::session::symbols::{
    Clause, Kind, Mention, Notation, Role, Symbol, clauses, describe_loaded, is_in_comment,
};
use crate::solve::Fault;
use crate::syntax::{Span, Term};
use pest::Parser;
use pest::iterators::Pair;
use std::path::Path;

/// The notation of ALE and TRALE.
pub struct TraleNotation;

/// The operators of items, with what the words before them define.
const DEFINERS: [(&[&str], Kind); 6] = [
    (&["macro", ":=", ":==", "::="], Macro),
    (&["if", "+++>"], Relation),
    (&["--->", "~~>"], Entry),
    (&["rule", "lex_rule", "##"], Kind::Rule),
    (&["sub", "intro"], Type),
    (&["*>", "cons", "forall"], Kind::Unnamed),
];

impl Notation for TraleNotation {
    fn owns(&self, path: &Path, text: &str) -> bool {
        path.ends_with("signature") || is_signature(text)
    }

    fn mentions(&self, _: &Path, text: &str, _: Option<Kind>) -> Vec<Mention> {
        if is_signature(text) {
            return in_signature(text);
        }
        clauses(text).flat_map(|clause| in_item(&clause)).collect()
    }

    fn expected(&self, before: &str) -> &'static [Kind] {
        if is_in_comment(before) {
            return &[];
        }
        let line = before.rsplit('\n').next().unwrap_or_default();
        match (is_signature(before), before.trim_end().chars().last()) {
            (true, Some(':' | '&')) => &[Type],
            (true, _) if line.trim().is_empty() => &[Type],
            (true, _) => &[Feature],
            (false, Some('@')) => &[Macro],
            (false, Some(':')) => &[Type, Feature, Relation],
            (false, _) => &[Type, Feature, Relation, Predicate],
        }
    }

    fn is_part(&self, path: &Path, text: &str) -> bool {
        let has_types = |clause: Clause| {
            clause.text(0) == "signature" || clause.operator(&["sub", "intro"]).is_some()
        };
        self.owns(path, text) || !clauses(text).any(has_types)
    }

    fn check_part(&self, session: &Session, path: &Path) -> Result<(), Fault> {
        let source = session.read_source(path)?;
        if !self.owns(path, &source.text()) {
            return session.check_syntax(path);
        }
        for problem in read_signature_file(source).problems {
            session.report(problem);
        }
        Ok(())
    }

    fn describe(&self, session: &Session, symbol: &Symbol, item: Span) -> Result<String, Fault> {
        if symbol.kind != Macro {
            return describe_loaded(session, symbol, item);
        }
        let call = most_general((symbol.name.as_str().into(), symbol.arity));
        let show = || session.run(&Term::new("macro", [call]));
        let (solved, printed) = session.console().capture(show);
        solved.map(|_| printed)
    }
}

fn is_signature(text: &str) -> bool {
    let start = Grammar::parse(Rule::preamble, text).map_or(0, |pairs| pairs.as_str().len());
    let rest = text[start..].strip_prefix("type_hierarchy");
    rest.is_some_and(|rest| !rest.starts_with('('))
}

fn in_signature(text: &str) -> Vec<Mention> {
    let range = |pair: &Pair<Rule>| pair.as_span().start()..pair.as_span().end();
    let of_type = |pair: &Pair<Rule>| Mention::new(name(pair).name(), range(pair), &[Type]);
    let file = Grammar::parse(Rule::file, text).into_iter().flatten();
    let mut mentions = Vec::new();
    for line in file.flat_map(Pair::into_inner) {
        let (item, mut is_again, mut carrier) = (range(&line), false, None);
        for part in line.into_inner() {
            match part.as_rule() {
                Rule::again => is_again = true,
                Rule::name => {
                    let mut ty = of_type(&part);
                    if !is_again {
                        ty.define(Type, item.clone());
                    }
                    carrier = Some(ty.name.clone());
                    mentions.push(ty);
                }
                Rule::feature => {
                    let declaration = range(&part);
                    let names = part
                        .into_inner()
                        .filter(|pair| pair.as_rule() == Rule::name);
                    let mut names = Vec::from_iter(names.map(|pair| of_type(&pair)));
                    names[0].define(Feature, declaration);
                    names[0].carrier = carrier.clone();
                    mentions.append(&mut names);
                }
                _ => {}
            }
        }
    }
    mentions
}

/// The index of the operator that makes a clause an item, and what that defines.
fn definer(clause: &Clause) -> Option<(usize, Kind)> {
    let found = DEFINERS
        .iter()
        .filter_map(|(operators, kind)| Some((clause.operator(operators)?, *kind)));
    found.min_by_key(|(index, _)| *index)
}

fn in_item(clause: &Clause) -> Vec<Mention> {
    let definer = definer(clause);
    let intro = clause.operator(&["intro"]);
    let cons = clause.operator(&["cons"]);
    let is_empty_category = clause.text(0) == "empty";
    let is_description = definer.is_some() || is_empty_category;
    let head = clause.head().filter(|_| !is_description);
    let mut mentions = Vec::new();
    match definer {
        Some((operator, Kind::Unnamed)) => mentions.push(clause.unnamed(operator)),
        None if is_empty_category => mentions.push(clause.unnamed(clause.words.len())),
        _ => {}
    }

    // The term after `a_` names nothing of the grammar's.
    let mut next = 0;
    for (index, word) in clause.words.iter().enumerate() {
        if index < next {
            continue;
        }
        if word.text == "a_" {
            let last = match word.arity {
                0 => clause.words.get(index + 1).unwrap_or(word).last,
                _ => word.last,
            };
            next = last + 1;
            continue;
        }
        let kinds = kinds_at(clause, index, is_description);
        let Some(mut mention) = clause.mention(index, kinds) else {
            continue;
        };
        let is_in_list = word.depth > 0 && cons.is_none_or(|cons| index < cons);
        match definer {
            Some((operator, _)) if index == operator => continue,
            Some((operator, Entry)) if index < operator => {
                mention.define(Entry, clause.range.clone())
            }
            Some((_, kind)) if index == 0 && kind != Kind::Unnamed => {
                mention.define(kind, clause.range.clone())
            }
            Some((_, Type)) if is_in_list && intro.is_none_or(|intro| index < intro) => {
                mention.role = Role::Declaration
            }
            Some((_, Type)) if is_in_list && kinds == [Feature] => {
                let value = clause.words.get(index + 2).unwrap_or(word);
                mention.define(Feature, word.at.start..value.at.end);
                mention.carrier = clause.words[0].name.map(String::from);
            }
            None if head == Some(index) => mention.define(Predicate, clause.range.clone()),
            _ => {}
        }
        mentions.push(mention);
    }
    mentions
}

/// What a name can be, by the tokens beside it.
fn kinds_at(clause: &Clause, index: usize, is_description: bool) -> &'static [Kind] {
    let is_feature = matches!(clause.text(index + 1), ":" | ":@" | "<<<")
        || matches!(clause.before(index), "<<<" | ">>>")
        || index == 2 && clause.text(0) == "hidden_feat";
    if clause.before(index).ends_with('@') && clause.before(index) != "=@" {
        return &[Macro];
    }
    if is_feature {
        return &[Feature];
    }
    match (is_description, clause.words[index].arity) {
        (true, 0) => &[Type, Relation, Feature, Predicate],
        (true, _) => &[Relation, Predicate],
        (false, 0) => &[Predicate, Type, Feature],
        (false, _) => &[Predicate, Relation],
    }
}
