//! Declarations of types and features, checked and compiled to a signature.

use super::completion::{TooManyJoins, add_joins};
use super::signature::{Lists, TypeInfo};
use super::{Signature, Type};
use crate::conventions::{Conventions, ListForm, ListNames};
use crate::syntax::{Atom, Diagnostic, Span};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The place, among the declared types, of the one that holds Prolog terms. `bot` comes before it.
const TERM_TYPE: usize = 1;

/// The declarations of a grammar, in any order.
pub struct Hierarchy {
    pub(super) conventions: &'static Conventions,
    pub(super) types: IndexMap<Atom, Declared>,
    pub(super) features: Vec<Appropriateness>,
    pub(super) excused: FxHashSet<Atom>,
}

#[derive(Default)]
pub(super) struct Declared {
    pub span: Span,
    /// Each supertype, with the place where this type was put below it.
    pub parents: BTreeMap<usize, Span>,
    /// Where it was declared extensional, if it was.
    pub extensional: Option<Span>,
}

pub(super) struct Appropriateness {
    pub carrier: Atom,
    pub feature: Atom,
    pub restriction: Atom,
    pub span: Span,
}

/// What came of compiling a hierarchy.
pub struct Compilation {
    /// If there are errors, the signature is fit only for finding more of them.
    pub signature: Result<Signature, TooManyJoins>,
    pub errors: Vec<Diagnostic>,
}

impl Hierarchy {
    /// The types that every grammar with these conventions has.
    pub fn new(conventions: &'static Conventions) -> Hierarchy {
        let mut hierarchy = Hierarchy {
            conventions,
            types: IndexMap::new(),
            features: Vec::new(),
            excused: FxHashSet::default(),
        };
        let nowhere = Span::default();
        let bot = Atom::new(conventions.types.top);
        let term = Atom::new(conventions.types.term_type);
        hierarchy.declare(bot, nowhere);
        hierarchy.add_feature(term, "$ term".into(), bot, nowhere);
        hierarchy.types[TERM_TYPE].extensional = Some(nowhere);
        match conventions.types.lists {
            ListForm::Wrapped(list) => {
                hierarchy.add_feature(list.into(), "$ items".into(), bot, nowhere)
            }
            ListForm::BuiltIn(list, names) => {
                let list = Atom::new(list);
                let cons = Atom::new(names.cons);
                hierarchy.add_subtype(list, names.empty.into(), nowhere);
                hierarchy.add_subtype(list, cons, nowhere);
                hierarchy.add_feature(cons, names.head.into(), bot, nowhere);
                hierarchy.add_feature(cons, names.tail.into(), list, nowhere);
            }
            ListForm::Declared(_) => {}
        }
        hierarchy
    }

    /// Whether a type of this name has been declared.
    pub fn contains(&self, name: Atom) -> bool {
        self.types.contains_key(&name)
    }

    /// The names of the types declared so far.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.types.keys().map(|name| name.name())
    }

    /// Declares a type. Until it is given a supertype, it is directly below the most general one.
    pub fn declare(&mut self, name: Atom, span: Span) -> usize {
        let entry = self.types.entry(name);
        let index = entry.index();
        entry.or_insert(Declared {
            span,
            ..Declared::default()
        });
        index
    }

    /// Declares both types, the second as an immediate subtype of the first.
    pub fn add_subtype(&mut self, parent: Atom, child: Atom, span: Span) {
        let parent = self.declare(parent, span);
        let child = self.declare(child, span);
        self.types[child].parents.entry(parent).or_insert(span);
    }

    /// Makes a feature appropriate to a type, or narrows its value there.
    pub fn add_feature(&mut self, carrier: Atom, feature: Atom, restriction: Atom, span: Span) {
        self.declare(carrier, span);
        self.features.push(Appropriateness {
            carrier,
            feature,
            restriction,
            span,
        });
    }

    /// Declares a type extensional.
    pub fn add_extensional(&mut self, name: Atom, span: Span) {
        let index = self.declare(name, span);
        self.types[index].extensional = Some(span);
    }

    /// Has no fault reported that concerns the type or feature of this name. A reader calls this
    /// when it has reported a declaration that it could not take in, so that one mistake gives one error.
    pub fn excuse(&mut self, name: Atom) {
        self.excused.insert(name);
    }

    /// Whether faults that concern this name go unreported.
    pub fn is_excused(&self, name: Atom) -> bool {
        self.excused.contains(&name)
    }

    /// The signature of a hierarchy that needs no completion, or the first thing that is wrong with it.
    pub fn compile(&self) -> Result<Signature, Diagnostic> {
        let Compilation { signature, errors } = self.complete(0);
        match errors.into_iter().next() {
            Some(error) => Err(error),
            None => signature
                .map_err(|TooManyJoins| Diagnostic::plain("Two types have no unique join.")),
        }
    }

    /// The signature with a type added for each missing join, up to `most_joins` of them, and all
    /// that is wrong with the declarations.
    pub fn complete(&self, most_joins: usize) -> Compilation {
        let mut errors = Vec::new();
        let declared = self.order_types(&mut errors);
        self.check_extensional(&declared, &mut errors);
        let signature =
            add_joins(declared, most_joins).map(|types| self.signature_of(types, &mut errors));
        Compilation { signature, errors }
    }

    fn check_extensional(&self, types: &[TypeInfo], errors: &mut Vec<Diagnostic>) {
        for info in types {
            if let Some(span) = self.types[&info.name].extensional
                && let Some(child) = info.children.first()
                && !self.excused.contains(&info.name)
            {
                let message = format!("The extensional type {} has subtypes.", info.name);
                let child = types[child.index()].name;
                let error = Diagnostic::error(span.or(self.types[&child].span), message);
                errors.push(error.note(format!("{child} is one of them")));
            }
        }
    }

    fn signature_of(&self, types: Vec<TypeInfo>, errors: &mut Vec<Diagnostic>) -> Signature {
        let type_names: FxHashMap<Atom, Type> = types
            .iter()
            .zip(0..)
            .map(|(info, number)| (info.name, Type(number)))
            .collect();
        let mut signature = Signature {
            conventions: self.conventions,
            term_type: type_names[&self.types.keys()[TERM_TYPE]],
            wrapped_list: None,
            lists: None,
            constrained: vec![false; types.len()],
            type_names,
            types,
            features: Vec::new(),
            feature_names: Default::default(),
            joins: Vec::new(),
            recent_joins: Default::default(),
            slot_numbers: Vec::new(),
            arities: Vec::new(),
            masks: Vec::new(),
        };
        signature.tabulate_joins();
        self.lay_out_features(&mut signature, errors);
        match self.conventions.types.lists {
            ListForm::Wrapped(list) => signature.wrapped_list = signature.find_type(list.into()),
            ListForm::BuiltIn(_, names) | ListForm::Declared(names) => {
                signature.lists = find_lists(&signature, names)
            }
        }
        signature
    }

    /// Where a type was first mentioned. An added join is nowhere.
    pub(super) fn span_of(&self, signature: &Signature, ty: Type) -> Span {
        self.types
            .get(&signature.type_name(ty))
            .map_or(Span::default(), |declared| declared.span)
    }

    /// Where a declared type was put directly below another.
    pub(super) fn span_of_link(&self, signature: &Signature, parent: Type, child: Type) -> Span {
        let parent = self.types.get_index_of(&signature.type_name(parent));
        let declared = &self.types[&signature.type_name(child)];
        parent
            .and_then(|parent| declared.parents.get(&parent))
            .map_or(declared.span, |span| *span)
    }
}

/// The types and features of lists, if the signature has them.
fn find_lists(signature: &Signature, names: ListNames) -> Option<Lists> {
    let head = signature.find_feature(names.head.into())?;
    let cons = signature.find_type(names.cons.into());
    Some(Lists {
        empty: signature.find_type(names.empty.into())?,
        cons: cons.unwrap_or(signature.introducer(head)),
        head,
        tail: signature.find_feature(names.tail.into())?,
    })
}

/// Names as a sentence lists them: `a, b and c`. Of many, only the first few are given.
pub(super) fn listed(names: impl IntoIterator<Item = Atom>) -> String {
    const MOST_LISTED: usize = 6;
    let names: Vec<&str> = names.into_iter().map(|name| name.name()).collect();
    match names.as_slice() {
        many if many.len() > MOST_LISTED => {
            format!(
                "{} and {} more",
                many[..MOST_LISTED].join(", "),
                many.len() - MOST_LISTED
            )
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        one => one.concat(),
    }
}
