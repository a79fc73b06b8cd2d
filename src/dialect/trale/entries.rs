//! Compiling a theory's entries and empty categories.

use super::alike::{Instance, Shapes};
use super::items::{Items, ignored};
use super::lexical::{entry, form_of};
use super::theory::{Target, Theory};
use super::tree_extensions::{self, TreeFeatures};
use crate::grammar::{Grammar, Rule, Vocabulary};
use crate::solve::{Fault, Limit, Limits, Program};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::Signature;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// An entry or an empty category whose description has yet to be solved.
pub struct Pending {
    pub form: Option<Atom>,
    pub is_word: bool,
    pub span: Span,
    pub code: Code,
}

/// What the solutions of an item come from.
pub enum Code {
    Own(Rule),
    /// The rule of its shape. The item is compiled only if it has to be solved or explained by itself.
    Shared(Instance, Term),
}

/// The entries and empty categories of a theory, in their order.
pub struct Entries {
    pub pending: Vec<Pending>,
    /// The rule of each shape; none if its entries have their own.
    pub shapes: FxHashMap<usize, Option<Rule>>,
    pub vocabulary: Arc<Vocabulary>,
    pub compiler: Arc<EntryCompiler>,
}

/// All that entries are compiled against.
pub struct EntryCompiler {
    theory: Arc<Theory>,
    signature: Arc<Signature>,
    program: Arc<Program>,
    compiled_macros: FxHashSet<Atom>,
    tree: TreeFeatures,
    limits: Limits,
}

impl EntryCompiler {
    /// Compiles the macros that entries can call rather than copy.
    pub fn new(
        theory: &Arc<Theory>,
        grammar: &Grammar,
        tree: TreeFeatures,
        limits: Limits,
    ) -> EntryCompiler {
        let mut compiler = EntryCompiler {
            theory: theory.clone(),
            signature: grammar.signature.clone(),
            program: grammar.program.clone(),
            compiled_macros: FxHashSet::default(),
            tree,
            limits,
        };
        compiler.compiled_macros = compiler.target().compile_macros(&limits);
        compiler
    }

    fn target(&self) -> Target<'_> {
        Target {
            theory: &self.theory,
            signature: &self.signature,
            program: &self.program,
        }
    }

    fn expand(&self, item: &Term) -> Result<Term, Fault> {
        // A goal may wait for a description, and a compiled one cannot be waited for.
        let is_goal = |part: &Term| part.infix("goal").is_some();
        let macros = &self.theory.macros;
        if item.arguments().iter().any(is_goal) {
            macros.expand(item, &self.limits)
        } else {
            macros.expand_except(item, &self.compiled_macros, &self.limits)
        }
    }

    /// The rule without daughters whose solutions are the item's structures.
    pub fn rule(&self, item: &Term) -> Result<Rule, Fault> {
        let expanded = self.expand(item)?;
        Ok(entry(self.target(), &expanded, self.tree, &mut Vec::new())?)
    }

    /// The rule of a shape, unless there is something to be said of each entry.
    fn rule_of_shape(&self, shape: &Term) -> Option<Rule> {
        let expanded = self.expand(shape).ok()?;
        // A goal that waits is shown with the place where it is written, which is each entry's own.
        if expanded.subterms().any(|term| term.infix("when").is_some()) {
            return None;
        }
        let mut warnings = Vec::new();
        let rule = entry(self.target(), &expanded, self.tree, &mut warnings).ok()?;
        warnings.is_empty().then_some(rule)
    }

    fn own(&self, item: &Term, warnings: &mut Vec<Diagnostic>) -> Result<Pending, Fault> {
        let expanded = self.expand(item)?;
        let rule = entry(self.target(), &expanded, self.tree, warnings)?;
        pending(&expanded, Code::Own(rule))
    }
}

fn pending(item: &Term, code: Code) -> Result<Pending, Fault> {
    let (form, span) = form_of(item)?;
    Ok(Pending {
        form,
        is_word: item.infix("~~>").is_none(),
        span,
        code,
    })
}

impl Items {
    /// Compiles each entry and empty category, and of many entries that are alike only their shape.
    pub(super) fn compile_entries(&mut self, compiler: EntryCompiler) -> Result<Entries, Fault> {
        const KINDS: [&str; 4] = ["--->", tree_extensions::ENTRY, "~~>", "empty"];
        let most_apart = self.limits.get(Limit::Alike);
        let found = Shapes::of(&self.terms, &compiler.signature, most_apart);
        let mut instances = found.instances.into_iter();
        let mut shapes = FxHashMap::default();
        let mut entries = Vec::new();
        for item in &self.terms {
            // A word that comes from a macro is known only once that is expanded.
            let instance = instances.next().flatten().filter(|_| form_of(item).is_ok());
            if item.parts().is_none_or(|(name, _)| !KINDS.contains(&name)) {
                continue;
            }
            self.interrupt.check()?;
            let instance = instance.filter(|instance| {
                let compile = || compiler.rule_of_shape(&instance.with_holes(item));
                shapes
                    .entry(instance.shape)
                    .or_insert_with(compile)
                    .is_some()
            });
            let compiled = match instance {
                Some(instance) => pending(item, Code::Shared(instance, item.clone())),
                None => compiler.own(item, &mut self.problems),
            };
            match compiled {
                Ok(entry) => entries.push(entry),
                Err(fault) => {
                    let problem = fault.at(item.span).recover()?;
                    self.problems.push(problem.note(ignored(item)));
                }
            }
        }
        Ok(Entries {
            pending: entries,
            shapes,
            vocabulary: found.vocabulary,
            compiler: Arc::new(compiler),
        })
    }
}
