//! `===` and `denotes`: their arguments are terms in the store, taken as they are bound now.

use crate::grammar::Grammar;
use crate::syntax::{Diagnostic, Span, Term, deep};
use crate::tfs::{Cell, Clash, Content, Node, Store, Type};

/// Why an equation does not hold.
pub enum Mismatch {
    /// Its sides contradict each other, which `denotes` takes for an answer.
    Contradiction(Diagnostic),
    /// A side means nothing.
    Error(Diagnostic),
}

/// How many parts a side of an equation may have.
const MOST_PARTS: usize = 100_000;

/// Makes the two sides one.
pub fn equate(
    grammar: &Grammar,
    store: &mut Store,
    left: Node,
    right: Node,
) -> Result<(), Mismatch> {
    let (mut path, mut evaluator) = (
        Vec::new(),
        Evaluator {
            grammar,
            store,
            budget: MOST_PARTS,
        },
    );
    let (left, right) = (
        evaluator.value(left, &mut path)?,
        evaluator.value(right, &mut Vec::new())?,
    );
    let declared = path
        .last()
        .and_then(|name: &String| store.signature.find_feature(name.as_str().into()));
    let declared = declared.and_then(|feature| {
        store
            .signature
            .restriction(store.signature.introducer(feature), feature)
    });
    if declared
        .zip(store.type_of(right))
        .is_some_and(|(declared, given)| store.signature.join(declared, given).is_none())
    {
        return Err(Mismatch::Contradiction(Diagnostic::plain(format!(
            "Wrong value for feature ({}).",
            path[path.len() - 1]
        ))));
    }
    if store.unify(right, left) {
        Ok(())
    } else {
        Err(Mismatch::Contradiction(failure(
            &store.clash(&[left]),
            &path,
        )))
    }
}

/// What contradicts what, in the words of PETFSG-I.
pub fn contradiction(clash: &Clash) -> String {
    if clash.of_lists {
        "lists of different lengths".into()
    } else {
        clash.headline()
    }
}

/// The message for a clash that lies beyond `path`.
pub fn failure(clash: &Clash, path: &[String]) -> Diagnostic {
    let what = contradiction(clash);
    let steps: String = path
        .iter()
        .chain(&clash.path)
        .map(|step| format!(":{step}"))
        .collect();
    Diagnostic::plain(format!("Failure: {what} at <* {steps}>."))
}

/// The structure that one side of an equation stands for.
pub fn evaluate(grammar: &Grammar, store: &mut Store, term: Node) -> Result<Node, Diagnostic> {
    let evaluated = Evaluator {
        grammar,
        store,
        budget: MOST_PARTS,
    }
    .value(term, &mut Vec::new());
    evaluated.map_err(|(Mismatch::Contradiction(problem) | Mismatch::Error(problem))| problem)
}

struct Evaluator<'a, 's> {
    grammar: &'a Grammar,
    store: &'a mut Store<'s>,
    /// Ends the evaluation of a cyclic term.
    budget: usize,
}

impl Evaluator<'_, '_> {
    fn written(&self, node: Node) -> Term {
        self.store.extract(node, &mut Default::default())
    }

    fn value(&mut self, term: Node, path: &mut Vec<String>) -> Result<Node, Mismatch> {
        let (signature, term) = (self.store.signature, self.store.resolve(term));
        let unknown = |this: &Self| {
            Mismatch::Error(Diagnostic::plain(format!(
                "Unknown entity, cannot evaluate ({}).",
                this.written(term)
            )))
        };
        self.budget = self.budget.checked_sub(1).ok_or_else(|| {
            Mismatch::Error(Diagnostic::plain(format!(
                "A side of an equation is cyclic, or has more than {MOST_PARTS} parts."
            )))
        })?;
        match self.store.content(term) {
            Content::Typed(_) => Ok(term),
            Content::Constant(cell) => {
                let name = cell
                    .as_atom()
                    .filter(|name| !matches!(name.name(), "§" | "[]"))
                    .ok_or_else(|| unknown(self))?;
                Ok(self.store.push(Cell::leaf(
                    signature
                        .known_type(name, Span::default())
                        .map_err(Mismatch::Error)?,
                )))
            }
            Content::Compound(name, arity) => match (name.name(), arity, signature.wrapped_list) {
                ("<>", 1, _) => Ok(self.store.wrap(signature.term_type, term.argument(0))),
                ("$", 1, Some(list)) => {
                    let (items, mut rest) = self.store.list_items(term.argument(0));
                    if !matches!(self.store.type_of(rest), Some(Type::BOT))
                        && !self.written(rest).is("[]")
                    {
                        return Err(unknown(self));
                    }
                    for item in items.into_iter().rev() {
                        let item = deep(|| self.value(item, &mut Vec::new()))?;
                        rest = self
                            .store
                            .compound(".".into(), [item, rest].map(Cell::link));
                    }
                    Ok(self.store.wrap(list, rest))
                }
                ("nfs", 1, _) => {
                    let (name, named) = (self.written(term.argument(0)), &self.grammar.named);
                    let unknown = || {
                        Diagnostic::plain(format!("Unknown fs name ({name})."))
                            .suggest(&name.to_string(), named.keys().map(|name| name.name()))
                    };
                    Ok(self
                        .store
                        .thaw(
                            name.as_atom()
                                .and_then(|name| named.get(&name))
                                .ok_or_else(|| Mismatch::Error(unknown()))?,
                        )
                        .item(0))
                }
                (":", 2, _) => {
                    let start = deep(|| self.value(term.argument(0), path))?;
                    self.written(term.argument(1))
                        .operands(":")
                        .into_iter()
                        .try_fold(start, |node, feature| self.step(node, feature, path))
                }
                _ => Err(unknown(self)),
            },
        }
    }

    fn step(
        &mut self,
        node: Node,
        feature: &Term,
        path: &mut Vec<String>,
    ) -> Result<Node, Mismatch> {
        let name = match (feature.as_atom(), feature.as_var()) {
            (Some(name), _) => name,
            (_, Some(_)) => {
                return Err(Mismatch::Error(Diagnostic::plain(
                    "Unexpected variable where feature name was expected.",
                )));
            }
            _ => {
                return Err(Mismatch::Error(Diagnostic::plain(format!(
                    "Unknown feature ({feature})."
                ))));
            }
        };
        path.push(name.to_string());
        let known = self
            .store
            .signature
            .known_feature(name, Span::default())
            .map_err(Mismatch::Error)?;
        self.store.feature(node, known).ok_or_else(|| {
            let error = Diagnostic::plain(format!("Type does not allow feature ({name})."));
            Mismatch::Contradiction(
                error.note(format!("the object is {}", self.store.clash(&[]).left)),
            )
        })
    }
}
