//! PETFSG-II as the session sees it.

use super::commands;
use super::variants::GrammarVariants;
use crate::conventions::Conventions;
use crate::dialect::petfsg_symbols::PetfsgNotation;
use crate::dialect::project;
use crate::grammar::{Grammar, Rule};
use crate::render::Printed;
use crate::render::text;
use crate::render::{Medium, Sheet};
use crate::session::builtin::Definition;
use crate::session::symbols::Notation;
use crate::session::{FrontEnd, GrammarFile, Name, Session, Variants};
use crate::solve::Fault;
use crate::solve::Wanted;
use crate::syntax::OperatorTable;
use crate::syntax::Term;

/// The front end of PETFSG-II.
pub struct Petfsg2;

/// The modules of the original system.
const MODULES: &str = "compiler main_petfsg grammar fs_handling fs_display chart html database cgi_parameters \
    this_prolog this_application sicstus swi start_up_petfsg operators";

impl FrontEnd for Petfsg2 {
    fn names(&self) -> &'static [Name] {
        &[Name {
            name: "petfsg2",
            title: "PETFSG-II",
            project: project!("apps/sample": "grammar.pl", "application_procedures.pl", "make_sample.pl", "tests.tsv"),
        }]
    }

    fn conventions(&self) -> Option<&'static Conventions> {
        Some(super::CONVENTIONS)
    }

    fn builtins(&self) -> Vec<Definition> {
        commands::BUILTINS.into()
    }

    fn compilers(&self) -> &'static [&'static str] {
        &["compile_grammar"]
    }

    fn notation(&self) -> &'static dyn Notation {
        &PetfsgNotation { has_paths: false }
    }

    fn is_item(&self, words: &[&str]) -> bool {
        let has = |word| words.contains(&word);
        matches!(
            words,
            [
                "declaration" | "lexrule" | "initial_symbol" | "leaf_symbol" | "infl_reg",
                ..
            ]
        ) || has("is_short_for")
            || has(">>>") && words[0] != ">>>"
            || has("===>")
    }

    fn operators(&self) -> &'static OperatorTable {
        super::OPERATORS
    }

    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault> {
        let paths = files.iter().map(|file| file.path.clone());
        let (programs, grammars): (Vec<_>, Vec<_>) =
            paths.partition(|path| path.ends_with("application_procedures.pl"));
        for path in &programs {
            session.consult_path(path)?;
        }
        commands::compile_petfsg2(session, &grammars)
    }

    fn stands_for(&self, session: &Session, stem: &str, specification: &Term) -> bool {
        let is_library = matches!(specification.parts(), Some(("library", [_])));
        // A user's own grammar.pl or chart.pl is not the system's.
        MODULES.split(' ').any(|module| module == stem)
            && (is_library || stem != "grammar" && session.find_file(specification).is_err())
    }

    fn root(&self, session: &Session, description: &Term) -> Result<Option<Rule>, Fault> {
        Ok(Some(super::items::root(
            &*session.grammar()?,
            "the root description",
            description,
        )?))
    }

    fn variants(&self, session: &Session) -> Option<Box<dyn Variants>> {
        let operators = session.prolog.operators.borrow().clone();
        Some(Box::new(GrammarVariants::new(
            session.grammar().ok()?,
            operators,
        )?))
    }

    fn run_printing_hooks(
        &self,
        session: &Session,
        _: &Grammar,
        sheet: &mut Sheet,
        medium: Medium,
    ) -> Result<(), Fault> {
        if sheet.terms.is_empty() || !session.defines("dsp_prolog_term", 4) {
            return Ok(());
        }
        print_terms(session, sheet, medium)
            .map_err(|fault| fault.within(Default::default(), || "dsp_prolog_term/4".into()))
    }
}

/// Has `dsp_prolog_term/4` print the terms of a sheet, all in one goal since they share variables.
fn print_terms(session: &Session, sheet: &mut Sheet, medium: Medium) -> Result<(), Fault> {
    let mut columns = vec![0; sheet.terms.len()];
    for root in sheet
        .roots
        .iter()
        .filter(|_| matches!(medium, Medium::Terminal | Medium::TextPage))
    {
        for (term, column) in text::draw(sheet, *root, &mut |_| {}) {
            columns[term] = column;
        }
    }
    let pairs = sheet
        .terms
        .iter()
        .zip(columns)
        .map(|(term, column)| Term::new("-", [term.clone(), Term::int(column)]));
    let goal = Term::new("$display_terms", [Term::list(pairs), Term::int(0)]);
    let (solved, output) = session.printing_for(medium, || {
        session.solutions(&Term::new("\\+", [Term::new("\\+", [goal])]), Wanted::First)
    });
    solved?;
    for (printed, piece) in sheet
        .printed
        .iter_mut()
        .zip(output.split_inclusive(['\u{6}', '\u{15}']))
    {
        if let Some(text) = piece.strip_suffix('\u{6}') {
            *printed = Printed {
                text: text.into(),
                is_markup: true,
            };
        }
    }
    Ok(())
}
