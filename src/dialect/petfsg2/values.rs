//! Value terms to feature structures (section 2.5 of the manual).

use super::retracing::Definitions;
use crate::grammar::Grammar;
use crate::syntax::{Atom, Diagnostic, Style, Term, deep};
use crate::tfs::{Cell, Feature, Node, Store, Type, Variables};
use rustc_hash::FxHashMap;

/// Evaluates the value terms of one grammar item, which is the scope of their variables.
pub struct Evaluator<'g> {
    pub store: Store<'g>,
    grammar: &'g Grammar,
    named: FxHashMap<Atom, Node>,
    prolog: Variables,
    /// The way from the value term's root to the node in hand.
    path: Vec<String>,
    /// While an item is being retraced, where the named structures are defined.
    pub definitions: Option<&'g Definitions>,
}

/// The innermost `Feature:Value` around a term, if the term describes that value itself.
#[derive(Clone, Copy)]
struct Context<'t> {
    pair: &'t Term,
    feature: Feature,
}

type Evaluated<T> = Result<T, Diagnostic>;

impl<'g> Evaluator<'g> {
    /// An evaluator with no variables yet.
    pub fn new(grammar: &'g Grammar) -> Evaluator<'g> {
        Evaluator {
            store: Store::new(&grammar.signature),
            grammar,
            named: FxHashMap::default(),
            prolog: Variables::default(),
            path: Vec::new(),
            definitions: None,
        }
    }

    /// The most general structure that a value term describes.
    pub fn value(&mut self, term: &Term) -> Evaluated<Node> {
        let node = self.store.fresh();
        self.describe(node, term, None).map(|()| node)
    }

    /// The goal `call_prolog([P, V1, ...])` for `[P, A1, ...]`.
    pub fn call(&mut self, call: &Term) -> Evaluated<Option<Node>> {
        let items = call.items().unwrap_or_default();
        let Some((procedure, arguments)) = items.split_first() else {
            return Ok(None);
        };
        let mut cells = vec![Cell::link(self.store.build(procedure, &mut self.prolog))];
        for argument in arguments {
            cells.push(Cell::link(self.value(argument)?));
        }
        let list = self.store.list(cells);
        Ok(Some(
            self.store
                .compound("call_prolog".into(), [Cell::link(list)]),
        ))
    }

    fn describe(&mut self, node: Node, term: &Term, context: Option<Context>) -> Evaluated<()> {
        let signature = self.store.signature;
        let error = |message: String| Diagnostic::error(term.span, message);
        let other = match term.parts() {
            None if term.as_var().is_some() => {
                return Err(
                    error("Prolog variable where value term was expected.".into())
                        .note("PETFSG variables begin with x"),
                );
            }
            Some(("[]", []) | (".", [_, _])) if let Some(parts) = term.items() => {
                return parts
                    .into_iter()
                    .try_for_each(|part| deep(|| self.describe(node, part, context)));
            }
            Some((":", [name, value])) if let Some(feature) = name.as_atom() => {
                let known = signature.known_feature(feature, name.span)?;
                let Some(slot) = self.store.feature(node, known) else {
                    let (found, carrier) = (
                        self.store.clash(&[]).left,
                        signature.type_name(signature.introducer(known)),
                    );
                    let error = Diagnostic::error(
                        name.span,
                        format!("Object does not allow feature ({feature})."),
                    );
                    return Err(error.note(format!(
                        "{feature} belongs to {carrier}, but the object{} is {found}",
                        self.place(&[])
                    )));
                };
                self.store
                    .note_at(name.span, node, Cell::leaf(signature.introducer(known)));
                return self.inside(
                    feature.to_string(),
                    slot,
                    value,
                    Some(Context {
                        pair: term,
                        feature: known,
                    }),
                );
            }
            Some(("{}", [] | [_]) | ("^", [_, _])) => return self.list(node, term, context),
            Some(("<>", [inner])) => {
                self.add_type(node, signature.term_type, term, context)?;
                let built = self.store.build(inner, &mut self.prolog);
                self.store.wrap(signature.term_type, built)
            }
            Some(("nfs", [name])) if let Some(value) = self.definition(name) => {
                // Its variables are its own.
                let outer = (
                    std::mem::take(&mut self.named),
                    std::mem::take(&mut self.prolog),
                );
                let described = deep(|| self.describe(node, &value, context));
                (self.named, self.prolog) = outer;
                return described;
            }
            Some(("nfs", [name])) => {
                let known = || self.grammar.named.keys().map(|name| name.name());
                let unknown = || {
                    Diagnostic::error(name.span, format!("Unknown fs name ({name})."))
                        .suggest(&name.span.text(), known())
                };
                let named = self
                    .grammar
                    .named
                    .get(&super::identifier(name, "a feature structure name")?);
                self.store.thaw(named.ok_or_else(unknown)?).item(0)
            }
            Some((name, [])) if name.starts_with('x') => {
                *self.named.entry(name.into()).or_insert(node)
            }
            Some((name, [])) => {
                return self.add_type(
                    node,
                    signature.known_type(name.into(), term.span)?,
                    term,
                    context,
                );
            }
            _ => {
                return Err(error(format!(
                    "Unknown entity, cannot evaluate ({}).",
                    written(term)
                )));
            }
        };
        self.check_restriction(
            self.store.type_of(other).unwrap_or(Type::BOT),
            term,
            context,
        )?;
        if self.store.unify(node, other) {
            Ok(())
        } else {
            Err(self.contradiction(node, term, context))
        }
    }

    /// The value term that a name stands for, if an item is being retraced.
    fn definition(&self, name: &Term) -> Option<Term> {
        self.definitions?.value_of(name.as_atom()?)
    }

    fn inside(
        &mut self,
        step: String,
        node: Node,
        term: &Term,
        context: Option<Context>,
    ) -> Evaluated<()> {
        self.path.push(step);
        deep(|| self.describe(node, term, context))?;
        self.path.pop();
        Ok(())
    }

    fn list(&mut self, mut node: Node, term: &Term, context: Option<Context>) -> Evaluated<()> {
        let Some(lists) = self.store.signature.lists else {
            return Ok(());
        };
        let (mut items, mut rest) = (Vec::new(), term);
        while let Some((head, tail)) = rest.infix("^") {
            items.push(head);
            rest = tail;
        }
        let ends = matches!(rest.parts(), Some(("{}", [] | [_])));
        items.extend(
            rest.arguments()
                .iter()
                .filter(|_| ends)
                .flat_map(|inside| inside.operands(",")),
        );
        for (index, item) in items.into_iter().enumerate() {
            self.add_type(node, lists.cons, term, context)?;
            if let Some((head, tail)) = self
                .store
                .feature(node, lists.head)
                .zip(self.store.feature(node, lists.tail))
            {
                self.inside(format!("LI({})", index + 1), head, item, None)?;
                node = tail;
            }
        }
        if ends {
            self.add_type(node, lists.empty, term, context)
        } else {
            self.describe(node, rest, None)
        }
    }

    fn add_type(
        &mut self,
        node: Node,
        ty: Type,
        term: &Term,
        context: Option<Context>,
    ) -> Evaluated<()> {
        self.check_restriction(ty, term, context)?;
        if self.store.add_type(node, ty) {
            self.store.note_at(term.span, node, Cell::leaf(ty));
            Ok(())
        } else {
            Err(self.contradiction(node, term, context))
        }
    }

    fn check_restriction(&self, ty: Type, term: &Term, context: Option<Context>) -> Evaluated<()> {
        let Some(Context { feature, .. }) = context else {
            return Ok(());
        };
        let signature = self.store.signature;
        match signature.restriction(signature.introducer(feature), feature) {
            Some(restriction) if signature.join(ty, restriction).is_none() => {
                let (feature, restriction) = (
                    signature.feature_name(feature),
                    signature.type_name(restriction),
                );
                let error =
                    Diagnostic::error(term.span, format!("Wrong value for feature ({feature})."));
                Err(error.note(format!(
                    "the value of {feature} is declared to be {restriction}"
                )))
            }
            _ => Ok(()),
        }
    }

    /// " at path", for the node in hand and `further` steps from it.
    fn place(&self, further: &[String]) -> String {
        let path = [self.path.as_slice(), further].concat().join(":");
        if path.is_empty() {
            path
        } else {
            format!(" at {path}")
        }
    }

    fn contradiction(&self, node: Node, term: &Term, context: Option<Context>) -> Diagnostic {
        let clash = self.store.clash(&[node]);
        let expression = context
            .map(|context| context.pair)
            .filter(|pair| pair.arguments()[1] == *term)
            .unwrap_or(term);
        let message = format!(
            "Failure: {} in \"{}\"{}.",
            clash.headline(),
            written(expression),
            self.place(&clash.path)
        );
        Diagnostic::error(expression.span, message)
    }
}

/// A term as a message quotes it.
pub fn written(term: &Term) -> String {
    let operators = crate::syntax::Operators::standard().with(super::OPERATORS);
    crate::syntax::abridged(&Style::plain(&operators).write(term), 80)
}
