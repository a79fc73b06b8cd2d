//! What a dialect tells the session. Nothing else in this folder knows any dialect.

use super::builtin::Definition;
use super::results::rule_results;
use super::symbols::{Notation, PlainProlog};
use super::{Labeller, MrsWriter, Parsed, Sentence, Session, Variants};
use crate::chart::split_sentence;
use crate::conventions::Conventions;
use crate::grammar::{Grammar, Rule};
use crate::render::{Branch, Medium, Sheet};
use crate::solve::{Fault, Procedures};
use crate::syntax::{OperatorTable, Term};
use std::any::Any;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// The dialects of a session, in the order in which they are asked whether a file is theirs.
pub type FrontEnds = &'static [&'static dyn FrontEnd];

/// The names and texts of the files of a small working project.
pub type Project = &'static [(&'static str, &'static str)];

/// A name that `--dialect` takes.
pub struct Name {
    pub name: &'static str,
    pub title: &'static str,
    /// What `petfsg new` writes.
    pub project: Project,
}

/// What a Prolog file is, by its contents.
#[derive(Clone, Copy)]
pub enum FileKind {
    /// A program that compiles a grammar.
    Script,
    Grammar(&'static dyn FrontEnd),
    /// Prolog with no sign of a grammar in it.
    Program,
}

impl FileKind {
    /// Whether the file is a grammar of this dialect.
    pub fn is_of(self, dialect: &dyn FrontEnd) -> bool {
        matches!(self, FileKind::Grammar(found) if found.names()[0].name == dialect.names()[0].name)
    }
}

/// One of the files that a grammar is loaded from.
pub struct GrammarFile {
    pub path: PathBuf,
    /// Whether it shows no sign of a grammar.
    pub is_program: bool,
}

/// A dialect. It has no state of its own: that is in [`Session::state`].
///
/// Only [`FrontEnd::names`] and [`FrontEnd::load`] are needed. The methods under "The loaded
/// grammar" are called on the front end whose application is loaded, and the others on all.
#[allow(unused_variables)]
pub trait FrontEnd: Sync {
    /// The names of the dialect.
    fn names(&self) -> &'static [Name];

    /// What the core must know of its grammars, if they are compiled for the chart.
    fn conventions(&self) -> Option<&'static Conventions> {
        None
    }

    /// Its prompt commands and other predicates.
    fn builtins(&self) -> Vec<Definition> {
        Vec::new()
    }

    /// How an editor finds the names in its files.
    fn notation(&self) -> &'static dyn Notation {
        &PlainProlog
    }

    // Detection

    /// The files that `paths` stand for, if their names alone show them to be a grammar of this dialect.
    fn claim(&self, paths: &[PathBuf]) -> Option<Vec<PathBuf>> {
        None
    }

    /// Those of a folder's files that stand for it, if their names show which.
    fn choose(&self, files: &[PathBuf]) -> Option<Vec<PathBuf>> {
        None
    }

    /// The predicates by which a script compiles a grammar.
    fn compilers(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether the words of a clause show it to be an item of this dialect.
    fn is_item(&self, words: &[&str]) -> bool {
        false
    }

    /// Whether a file without items is a grammar of this dialect all the same.
    fn is_grammar(&self, session: &Session, path: &Path) -> Result<bool, Fault> {
        Ok(false)
    }

    // Loading

    /// The operators that its files are read under.
    fn operators(&self) -> &'static OperatorTable {
        &[]
    }

    /// Makes ready for its files, once its operators are in force.
    fn enter(&self, session: &Session) {}

    /// Compiles files, and installs the grammar.
    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault>;

    /// Whether the built-in system stands for a file of the original one, whose name has this stem.
    fn stands_for(&self, session: &Session, stem: &str, specification: &Term) -> bool {
        false
    }

    /// Does what loading an optional part of the original system would; false if the file is none.
    fn load_extension(&self, session: &Session, specification: &Term) -> bool {
        false
    }

    /// Whether a file that is consulted is to be read by [`FrontEnd::load`] instead.
    fn consults(&self, session: &Session, path: &Path) -> bool {
        false
    }

    /// Is shown each term of a consulted file as it was written.
    fn note_clause(&self, session: &Session, clause: &Term) {}

    /// A consulted clause as it is to be kept, if this dialect has a say in that.
    fn keep_clause(&self, session: &Session, clause: &Term) -> Option<Term> {
        None
    }

    /// Compiles what has been consulted and not compiled yet. A grammar is about to be used.
    fn finish(&self, session: &Session) -> Result<(), Fault> {
        Ok(())
    }

    /// If what this dialect has loaded is no application, what to tell a command that needs one.
    fn why_no_application(&self, session: &Session) -> Option<&'static str> {
        None
    }

    // Queries

    /// The operators of those commands that can be typed before the dialect is in use.
    fn query_operators(&self) -> &'static OperatorTable {
        &[]
    }

    /// A query and a term with some of its variables in plain Prolog, if they need translating.
    fn translate_query(
        &self,
        session: &Session,
        goal: &Term,
        template: &Term,
    ) -> Option<Result<(Term, Term), Fault>> {
        None
    }

    /// The way back, for an answer.
    fn in_notation(&self, session: &Session, term: &Term) -> Option<Term> {
        None
    }

    // The loaded grammar

    /// Defines the predicates that hooks may call on the store.
    fn add_primitives(
        &self,
        session: &Session,
        procedures: &mut Procedures,
        grammar: &Arc<Grammar>,
    ) {
    }

    /// Running text as words and a root.
    fn sentence(&self, session: &Session, text: &str) -> Result<Sentence, Fault> {
        let grammar = session.grammar()?;
        Ok(Sentence::new(
            split_sentence(&grammar, text),
            grammar.root.clone(),
        ))
    }

    /// The root for a description in the grammar's own notation; nothing if any edge meets it.
    fn root(&self, session: &Session, description: &Term) -> Result<Option<Rule>, Fault> {
        Err(Fault::plain("This grammar takes no root description."))
    }

    /// Whether commands such as `rec/2` take a description, in which a variable stands for anything.
    fn takes_descriptions(&self) -> bool {
        false
    }

    /// What compiles the grammar again with a value changed, if that can be done.
    fn variants(&self, session: &Session) -> Option<Box<dyn Variants>> {
        None
    }

    /// What writes the MRS of an analysis, if the grammar has any.
    fn mrs_writer(&self, session: &Session) -> Result<Option<Arc<dyn MrsWriter>>, Fault> {
        Ok(super::commands::mrs::mrs_paths(session)?
            .map(|paths| Arc::new(paths) as Arc<dyn MrsWriter>))
    }

    /// What gives the nodes of trees their category labels, if the grammar has any.
    fn labeller(&self, session: &Session) -> Result<Option<Rc<dyn Labeller>>, Fault> {
        super::labels::declared_labels(session)
    }

    /// What is printed before the analyses of a sentence.
    fn heading(&self, parsed: &Parsed) -> String {
        let words = parsed.parse.chart.tokens.join(" ");
        match parsed.parse.roots.is_empty() {
            true => format!("{words}: no parse\n"),
            false => format!("{words}: {}\n", parsed.parse.told_parses()),
        }
    }

    /// What is printed before the structure of an analysis.
    fn structure_label(&self) -> &'static str {
        ""
    }

    /// Has the grammar's own hooks print their parts of a sheet.
    fn run_printing_hooks(
        &self,
        session: &Session,
        grammar: &Grammar,
        sheet: &mut Sheet,
        medium: Medium,
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// What `rule/1` prints of a rule. `namesakes` earlier ones have their name from the same clause.
    fn rule_texts(
        &self,
        session: &Session,
        rule: &Rule,
        is_lexical: bool,
        namesakes: usize,
    ) -> Result<Vec<String>, Fault> {
        rule_results(session, rule, is_lexical)
    }

    /// Prints the end of `show_type/1`; false if nothing can be of the type.
    fn show_satisfiers(&self, session: &Session, ty: &Term) -> Result<bool, Fault> {
        Ok(true)
    }
}

/// A grammar that is not compiled for the chart, and parses by itself.
pub trait OwnParser: Any {
    /// The grammar's name.
    fn name(&self) -> &str;

    /// Parses running text.
    fn parse(&self, session: &Session, text: &str) -> Result<OwnParse, Fault>;

    /// Does what `rec/1` does: parses and prints.
    fn recognise(&self, session: &Session, sentence: &Term) -> Result<bool, Fault>;

    /// The solutions of `rec/2`.
    fn solutions(&self, session: &Session, goal: &Term) -> Result<Vec<Term>, Fault>;
}

/// What an [`OwnParser`] makes of a sentence.
pub struct OwnParse {
    /// How many complete analyses there are.
    pub count: usize,
    /// The first of them, the best first.
    pub analyses: Vec<OwnAnalysis>,
    /// Why there are none, if so.
    pub reasons: Vec<String>,
    /// How many phrases were built.
    pub edges: usize,
}

/// One analysis of an [`OwnParse`].
pub struct OwnAnalysis {
    /// The tree in a fixed-width font.
    pub tree_text: String,
    /// The tree on one line.
    pub brackets: String,
    pub branch: Branch,
    /// What a profile keeps in the place of a feature structure.
    pub structure: serde_json::Value,
}
