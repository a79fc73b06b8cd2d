//! ALE and TRALE as the session sees them.

use super::home::{load_trale_file, theory_clause};
use super::loading::{consult_theory, enter_trale, finish_theory};
use super::portray::portray;
use super::state::{state, theory};
use super::variants::TheoryVariants;
use super::{commands, sentences};
use crate::conventions::Conventions;
use crate::dialect::project;
use crate::grammar::{Grammar, Rule};
use crate::render::{Medium, Sheet};
use crate::session::builtin::Definition;
use crate::session::symbols::Notation;
use crate::session::{FrontEnd, GrammarFile, Name, Parsed, Sentence, Session, Variants};
use crate::solve::Fault;
use crate::syntax::Term;
use crate::syntax::{OperatorTable, words_in};
use std::path::{Path, PathBuf};

/// The front end of ALE and TRALE.
pub struct Trale;

impl FrontEnd for Trale {
    fn names(&self) -> &'static [Name] {
        &[
            Name {
                name: "trale",
                title: "TRALE",
                project: project!("grammars/trale-english": "theory.pl", "signature", "macros.pl", "relations.pl",
                    "principles.pl", "rules.pl", "lexicon.pl", "lexical_rules.pl", "test_items.pl"),
            },
            Name {
                name: "ale",
                title: "ALE, which is read as TRALE is",
                project: project!("grammars/ale-small": "grammar.pl", "tests.tsv"),
            },
            Name {
                name: "trale-starter",
                title: "TRALE, with a beginner's project",
                project: project!("grammars/trale-starter": "signature", "theory.pl", "lexicon.pl", "test_items.pl"),
            },
        ]
    }

    fn conventions(&self) -> Option<&'static Conventions> {
        Some(super::CONVENTIONS)
    }

    fn builtins(&self) -> Vec<Definition> {
        commands::all()
    }

    fn notation(&self) -> &'static dyn Notation {
        &super::symbols::TraleNotation
    }

    fn choose(&self, files: &[PathBuf]) -> Option<Vec<PathBuf>> {
        let theory = files.iter().find(|file| file.ends_with("theory.pl"))?;
        Some(vec![theory.clone()])
    }

    fn compilers(&self) -> &'static [&'static str] {
        &["compile_gram", "compile_sig"]
    }

    fn is_item(&self, words: &[&str]) -> bool {
        let has = |word| words.contains(&word);
        let is_declaration = matches!(
            words,
            ["signature" | "hidden_feat" | "root_symbol", "(", ..]
                | [_, "sub" | "intro", "[", ..]
                | [_, "cons", _, ..]
        );
        let is_rule = has("===>") && has(">") && !has("where") && !has("<>");
        is_declaration || is_rule || ["--->", "~~>", "*>", "**>", "+++>"].into_iter().any(has)
    }

    fn is_grammar(&self, session: &Session, path: &Path) -> Result<bool, Fault> {
        is_theory_in_parts(session, path)
    }

    fn operators(&self) -> &'static OperatorTable {
        super::OPERATORS
    }

    fn enter(&self, session: &Session) {
        enter_trale(session);
    }

    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault> {
        let paths = Vec::from_iter(files.iter().map(|file| file.path.clone()));
        state(session).opened.replace(paths.clone());
        consult_theory(session, "compile_gram", &paths, true)
    }

    fn stands_for(&self, _: &Session, stem: &str, _: &Term) -> bool {
        matches!(stem, "ale" | "ale_swi" | "trale")
    }

    fn load_extension(&self, session: &Session, specification: &Term) -> bool {
        load_trale_file(session, specification)
    }

    fn note_clause(&self, session: &Session, clause: &Term) {
        if state(session).is_active.get() {
            super::lints::note_clause(session, clause);
        }
    }

    fn keep_clause(&self, session: &Session, clause: &Term) -> Option<Term> {
        state(session)
            .is_active
            .get()
            .then(|| theory_clause(session, clause))
    }

    fn finish(&self, session: &Session) -> Result<(), Fault> {
        finish_theory(session)
    }

    fn sentence(&self, session: &Session, text: &str) -> Result<Sentence, Fault> {
        sentences::sentence(session, text)
    }

    fn root(&self, session: &Session, description: &Term) -> Result<Option<Rule>, Fault> {
        theory(session)?.root(&*session.grammar()?, description, &session.limits())
    }

    fn takes_descriptions(&self) -> bool {
        true
    }

    fn variants(&self, session: &Session) -> Option<Box<dyn Variants>> {
        let theory = theory(session).ok()?;
        Some(Box::new(TheoryVariants {
            text: theory.text.get()?.clone(),
            grammar: session.grammar().ok()?,
            theory,
        }))
    }

    fn heading(&self, parsed: &Parsed) -> String {
        let mut heading = String::from("STRING:\n0");
        for (word, vertex) in parsed.parse.chart.tokens.iter().zip(1..) {
            heading += &format!(" {word} {vertex}");
        }
        heading
            + if parsed.parse.roots.is_empty() {
                "\nno parse\n"
            } else {
                "\n"
            }
    }

    fn structure_label(&self) -> &'static str {
        "CATEGORY:\n"
    }

    fn run_printing_hooks(
        &self,
        session: &Session,
        grammar: &Grammar,
        sheet: &mut Sheet,
        medium: Medium,
    ) -> Result<(), Fault> {
        let has_hooks = session.defines("portray_fs", 10) || session.defines("portray_ineq", 11);
        if medium != Medium::Terminal || !has_hooks {
            return Ok(());
        }
        portray(session, sheet, &grammar.signature)
            .map_err(|fault| fault.within(Default::default(), || "a printing hook".into()))
    }

    fn rule_texts(
        &self,
        session: &Session,
        rule: &Rule,
        is_lexical: bool,
        namesakes: usize,
    ) -> Result<Vec<String>, Fault> {
        commands::rule_goals::rule_texts(session, rule, is_lexical, namesakes)
    }

    fn show_satisfiers(&self, session: &Session, ty: &Term) -> Result<bool, Fault> {
        session.console().say("MOST GENERAL SATISFIER:");
        let filled = std::mem::replace(&mut session.look().borrow_mut().filled, true);
        let satisfiable = commands::queries::mgsat(session, ty);
        session.look().borrow_mut().filled = filled;
        satisfiable
    }
}

/// A theory may do nothing but consult its parts.
fn is_theory_in_parts(session: &Session, path: &Path) -> Result<bool, Fault> {
    let text = session.read_source(path)?.text();
    let parts = consulted_by(&text)
        .into_iter()
        .flat_map(|name| [name.into(), format!("{name}.pl")]);
    let mut sources = parts.filter_map(|name| session.read_source(&path.parent()?.join(name)).ok());
    Ok(session.exists(&path.with_file_name("signature"))
        || sources.any(|part| session.classify(&part.text()).is_of(&Trale)))
}

/// The names of the files that a program consults by its directives.
fn consulted_by(text: &str) -> Vec<&str> {
    let is_consult = |words: &Vec<&str>| {
        matches!(
            words.as_slice(),
            [":-" | "?-", "[" | "consult" | "ensure_loaded", ..]
        )
    };
    let is_name = |word: &&str| {
        word.contains(char::is_alphanumeric) && !matches!(*word, "consult" | "ensure_loaded")
    };
    words_in(text)
        .filter(is_consult)
        .flatten()
        .filter(is_name)
        .map(|name| name.trim_matches('\''))
        .collect()
}
