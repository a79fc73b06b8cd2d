//! Compiling PETFSG-I grammars, and `===` and `denotes` for the engine and for the store.

use super::Builtin::{Command, Relation};
use super::{Table, count_argument, done};
use crate::dialect::petfsg1::{Compiler, Evaluated, Mismatch, equate, is_redefinable};
use crate::dialect::{Application, Dialect};
use crate::grammar::Grammar;
use crate::session::Session;
use crate::session::journal::directive;
use crate::solve::{Fault, Procedures};
use crate::syntax::{Atom, Diagnostic, Severity, Term};
use crate::tfs::{Node, Store};
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const BUILTINS: Table = &[
    (
        "prepare_compilation",
        0,
        Command(|session, _| {
            session.prepare_compilation();
            Ok(true)
        }),
    ),
    (
        "expand_lexicon",
        1,
        Command(|session, a| {
            done(session.expand_petfsg1(count_argument(&a[0], "The number of cycles")?)?)
        }),
    ),
    (
        "redefine_predicate",
        1,
        Command(|session, a| done(session.redefine(&a[0])?)),
    ),
    (
        "===",
        2,
        Relation(|session, goal| equation(session, goal, true)),
    ),
    (
        "denotes",
        2,
        Relation(|session, goal| equation(session, goal, false)),
    ),
];

/// What the redefined predicates are filed under.
const REDEFINED: &str = "(redefine_predicate)";

/// The state of PETFSG-I between commands.
#[derive(Default)]
pub struct Petfsg1 {
    /// The compiler, except while it is at work.
    compiler: RefCell<Option<Compiler>>,
    /// Whether an item is being compiled, in which a failure of `===` is an error.
    is_strict: Cell<bool>,
    pub is_expanded: Cell<bool>,
}

/// Defines `===` and `denotes` on the store. At parse time a failure of `===` prints a warning,
/// which is for the engine to do.
pub fn add_equations(session: &Session, procedures: &mut Procedures, grammar: &Arc<Grammar>) {
    for (name, must_hold) in [("===", true), ("denotes", false)] {
        let (grammar, is_strict) = (grammar.clone(), session.petfsg1.is_strict.get());
        let primitive =
            move |store: &mut Store, a: &[Node]| match equate(&grammar, store, a[0], a[1]) {
                Ok(()) => Ok(true),
                Err(Mismatch::Contradiction(_)) if !must_hold => Ok(false),
                Err(Mismatch::Contradiction(_)) if !is_strict => Err(Fault::Declined),
                Err(Mismatch::Contradiction(problem) | Mismatch::Error(problem)) => {
                    Err(problem.into())
                }
            };
        procedures.add_primitive(name, 2, Arc::new(primitive));
    }
}

fn equation(session: &Session, goal: &Term, must_hold: bool) -> Result<Vec<Term>, Fault> {
    let grammar = session.grammar()?;
    let mut store = Store::new(&grammar.signature);
    let Some(goal) = store.import(goal).map(|goal| store.resolve(goal)) else {
        return Ok(Vec::new());
    };
    match equate(&grammar, &mut store, goal.argument(0), goal.argument(1)) {
        Ok(()) => return Ok(vec![store.export(goal)]),
        Err(Mismatch::Contradiction(_)) if !must_hold => {}
        Err(Mismatch::Contradiction(problem)) if !session.petfsg1.is_strict.get() => session
            .report(Diagnostic {
                severity: Severity::Warning,
                ..problem
            }),
        Err(Mismatch::Contradiction(problem) | Mismatch::Error(problem)) => {
            return Err(problem.into());
        }
    }
    Ok(Vec::new())
}

impl Session {
    pub(in crate::session) fn prepare_compilation(&self) {
        self.enter_dialect(Dialect::Petfsg1);
        self.record(&Term::new(":-", [Term::atom("prepare_compilation")]));
        self.petfsg1.compiler.replace(Some(Compiler::default()));
        self.petfsg1.is_expanded.set(false);
        self.application.take();
        self.latest.take();
        self.prolog
            .database
            .borrow_mut()
            .remove_files(|file| file.name().starts_with(REDEFINED));
    }

    /// Whether `compile_grammar/1` is to go on with a PETFSG-I grammar.
    pub(super) fn is_compiling_petfsg1(&self) -> bool {
        self.petfsg1.compiler.borrow().is_some()
    }

    fn install_petfsg1(&self, mut grammar: Grammar, file: &Path) {
        grammar.token_hook = self
            .defines("token_description", 3)
            .then(|| "token_description".into());
        grammar.lookup_hook = self
            .defines("report_look_up", 2)
            .then(|| "report_look_up".into());
        let (name, directory) = (grammar.name, file.parent().unwrap_or(file).into());
        self.install(Application {
            name,
            directory,
            grammars: vec![Arc::new(grammar)],
            interface: Default::default(),
            theory: None,
        });
    }

    /// Adds the items of a file to the grammar.
    pub(in crate::session) fn compile_petfsg1(&self, file: &PathBuf) -> Result<(), Fault> {
        self.enter_dialect(Dialect::Petfsg1);
        self.petfsg1.compiler.borrow_mut().get_or_insert_default();
        self.recording(directive("compile_grammar", &[file]), false, || {
            self.read_file(file, &mut |item| match item.parts() {
                Some((":-" | "?-", [goal])) => {
                    self.publish(file).and_then(|()| self.take_directive(goal))
                }
                _ => self.compile_item(item, file).map_err(|fault| match fault {
                    Fault::Error(problem) => problem
                        .note(format!(
                            "The item ending on line {} was ignored.",
                            item.span.last_line().unwrap_or_default()
                        ))
                        .into(),
                    other => other,
                }),
            })?;
            self.with_compiler(|compiler| Ok(compiler.start(name_of(file)).map(drop)?))?;
            self.publish(file)
        })
    }

    fn with_compiler<R>(
        &self,
        work: impl FnOnce(&mut Compiler) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let mut compiler = self
            .petfsg1
            .compiler
            .take()
            .ok_or_else(|| Fault::plain("No PETFSG-I grammar has been compiled."))?;
        let result = work(&mut compiler);
        self.petfsg1.compiler.replace(Some(compiler));
        result
    }

    /// Makes the grammar as it is so far the loaded one.
    fn publish(&self, file: &Path) -> Result<(), Fault> {
        self.with_compiler(|compiler| {
            compiler
                .grammar
                .clone()
                .into_iter()
                .for_each(|grammar| self.install_petfsg1(grammar, file));
            Ok(())
        })
    }

    fn compile_item(&self, item: &Term, file: &Path) -> Result<(), Fault> {
        if let Some(("redefine_predicate", [clause])) = item.parts() {
            return self.redefine(clause);
        }
        self.with_compiler(|compiler| {
            if let Some(problems) = compiler.declare(item) {
                problems
                    .into_iter()
                    .for_each(|problem| self.report(problem));
                return Ok(());
            }
            let grammar = compiler.start(name_of(file))?;
            let is_current = |loaded: Arc<Grammar>| {
                Arc::ptr_eq(&loaded.signature, &grammar.signature)
                    && loaded.named.len() == grammar.named.len()
            };
            self.petfsg1.is_strict.set(true);
            if !self.grammar().is_ok_and(is_current)
                || !self.grammar()?.lexicon.entries().is_empty()
                || !self.grammar()?.rules.is_empty()
            {
                // Conditions need the types and the named structures, and no more.
                self.install_petfsg1(
                    Grammar {
                        named: grammar.named.clone(),
                        ..Grammar::new(grammar.name, grammar.signature.clone())
                    },
                    file,
                );
            }
            let evaluated: Result<Evaluated, Fault> =
                self.with_machine(|grammar, machine| compiler.evaluate(grammar, machine, item));
            self.petfsg1.is_strict.set(false);
            evaluated.map(|evaluated| compiler.add(evaluated))
        })
    }

    fn redefine(&self, clause: &Term) -> Result<(), Fault> {
        let head = clause.head_and_body().0;
        let Some((name, arguments)) = head.parts().filter(|_| is_redefinable(clause)) else {
            return Err(Diagnostic::error(
                head.span,
                format!("Not a redefinable predicate ({head})."),
            )
            .into());
        };
        let selection = if name == "fs_output_form" {
            arguments[0].to_string()
        } else {
            String::new()
        };
        let (load, mut database) = (
            self.loading
                .new_load(&format!("{REDEFINED} {name} {selection}")),
            self.prolog.database.borrow_mut(),
        );
        database.remove_files(|file| file == load.file);
        database.declare_multifile((name.into(), arguments.len()));
        Ok(database.add(clause, load).map(drop)?)
    }

    pub(in crate::session) fn expand_petfsg1(&self, cycles: usize) -> Result<(), Fault> {
        let directive = Term::new(":-", [Term::new("expand_lexicon", [Term::int(cycles)])]);
        let file = self.application()?.directory.join("grammar");
        self.petfsg1.is_expanded.set(true);
        self.with_compiler(|compiler| {
            compiler
                .grammar
                .iter_mut()
                .try_for_each(|grammar| self.expand_lexicon(grammar, Some(cycles), &|_| {}))
        })?;
        self.record(&directive);
        self.publish(&file)
    }
}

fn name_of(file: &Path) -> Atom {
    Atom::new(&file.file_stem().unwrap_or_default().to_string_lossy())
}
