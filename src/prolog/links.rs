//! Where a call leads if its own module does not define the predicate.
//!
//! The answer is a link: a clause that passes the call on. Links are made again when the program
//! changes, and the engine and the store run them like any other clause.

use super::database::{Database, Key};
use super::goals::{is_protected, most_general};
use super::library::LIBRARY;
use super::modules::user;
use crate::syntax::{Atom, Diagnostic, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The module with the copies of those library predicates that `user` has replaced.
const LIBRARY_COPIES: &str = "$library";

/// The hooks that the prelude calls.
const HOOKS: [(&str, usize); 2] = [("portray", 1), ("term_expansion", 2)];

/// What stands in for a definition.
#[derive(Clone, PartialEq)]
pub(super) enum Link {
    To(Term),
    /// The library's predicate of the same name.
    LibraryCopy,
}

/// What a call comes to.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// A predicate of the program.
    Defined(Key),
    /// The same, but one that the caller has no right to: its module does not export it to there.
    Private(Key),
    /// The library's or the engine's predicate of this name, if they have one.
    BuiltIn(Key),
}

/// What linking needs, and what it has done.
#[derive(Default)]
pub(super) struct Links {
    /// By their own names, the predicates of all modules that have or have had a definition.
    namesakes: FxHashMap<Key, Vec<Key>>,
    /// How many of the called predicates are linked as they should be.
    done: usize,
    warned: FxHashSet<Key>,
    warnings: Vec<Diagnostic>,
}

impl Links {
    /// Notes that `key`, whose own name is `own`, may be about to get a definition.
    pub fn note_definition(&mut self, own: Key, key: Key) {
        let known = self.namesakes.entry(own).or_default();
        if !known.contains(&key) {
            known.push(key);
        }
        self.outdate();
    }

    /// Has all links checked before they are next used.
    pub fn outdate(&mut self) {
        self.done = 0;
    }
}

impl Database {
    /// Declares the module of a file, and forgets what it imported before.
    pub fn declare_module(&mut self, module: Atom, file: Atom, exports: Vec<Key>) {
        let imports = std::mem::take(&mut self.modules.imports);
        let others = imports
            .into_iter()
            .filter(|(key, _)| module == user() || self.modules.origin(*key).0 != module);
        self.modules.imports = others.collect();
        self.modules.by_file.insert(file, module);
        self.modules.exports.insert(module, exports);
        self.links.outdate();
    }

    /// Makes a predicate of `from` visible in `into`. A warning says if that hides another import.
    pub fn import(&mut self, into: Atom, name: Key, from: Atom) -> Option<String> {
        let (key, source) = (self.modules.key(into, name), self.modules.key(from, name));
        if key == source {
            return None;
        }
        self.modules.called.insert(key);
        self.links.outdate();
        self.version += 1;
        let earlier = self.modules.imports.insert(key, source)?;
        let is_same = earlier == source || self.has_same_meaning(earlier, source);
        let other = self.modules.origin(earlier).0;
        (!is_same).then(|| {
            format!(
                "{}/{} is now imported from {from}, and no longer from {other}.",
                name.0, name.1
            )
        })
    }

    fn has_same_meaning(&self, one: Key, other: Key) -> bool {
        self.definition_of(one)
            .is_some_and(|found| Some(found) == self.definition_of(other))
    }

    /// Takes in a `meta_predicate` declaration of one predicate; false if it is not one.
    pub fn declare_meta(&mut self, module: Atom, declaration: &Term) -> bool {
        self.links.outdate();
        self.modules.declare_meta(module, declaration)
    }

    /// The predicate of the program that a call of `key` comes to.
    pub fn definition_of(&self, key: Key) -> Option<Key> {
        match self.meaning(key) {
            Meaning::Defined(found) | Meaning::Private(found) => Some(found),
            Meaning::BuiltIn(_) => None,
        }
    }

    /// Whether the library, Rust or the engine is known to have a predicate.
    pub fn is_system(&self, key: Key) -> bool {
        let has_clauses = LIBRARY
            .definitions
            .get(&key)
            .is_some_and(|definition| !definition.clauses.is_empty());
        has_clauses || self.is_builtin(key) || is_protected(key)
    }

    /// A module's own definition comes first, then what it imports, the library, what `user` sees,
    /// and last the one module that defines the predicate, if there is just one.
    pub(super) fn meaning(&self, key: Key) -> Meaning {
        let (module, own) = self.modules.origin(key);
        if let Some(found) = self.own_or_imported(key) {
            return Meaning::Defined(found);
        }
        // A program may replace a hook from any module, and nobody but the system calls one.
        let is_hook = module == user() && LIBRARY.hooks.contains(&own);
        if self.is_system(own) && !is_hook {
            return Meaning::BuiltIn(own);
        }
        if let Some(found) = self.own_or_imported(own) {
            return Meaning::Defined(found);
        }
        let mut definitions = self
            .links
            .namesakes
            .get(&own)
            .into_iter()
            .flatten()
            .filter(|key| self.has(**key));
        match (definitions.next(), definitions.next()) {
            (Some(only), None) if !self.modules.asserted.contains(&key) => Meaning::Private(*only),
            _ => Meaning::BuiltIn(own),
        }
    }

    /// Follows imports to a definition. Modules may import a name from each other in a circle.
    pub(super) fn own_or_imported(&self, key: Key) -> Option<Key> {
        let chain = std::iter::successors(Some(key), |key| self.modules.imports.get(key).copied());
        chain
            .take(self.modules.exports.len() + 2)
            .find(|key| self.has(*key))
    }

    /// Brings the links of all predicates that goals name up to date.
    pub fn link(&mut self) {
        if !self.modules.are_used() {
            return;
        }
        for (name, arity) in HOOKS
            .into_iter()
            .chain(LIBRARY.hooks.iter().map(|key| (key.0.name(), key.1)))
        {
            self.modules.called.insert((name.into(), arity));
        }
        while let Some(&key) = self.modules.called.get_index(self.links.done) {
            let link = self.link_for(key);
            self.set_link(key, link);
            self.links.done += 1;
        }
    }

    fn link_for(&mut self, key: Key) -> Option<Link> {
        let (target, meta_arguments) = match self.meaning(key) {
            Meaning::Defined(found) => (found, self.modules.meta_arguments.get(&found).cloned()),
            Meaning::Private(found) => {
                self.warn_of_private(key, found);
                (found, self.modules.meta_arguments.get(&found).cloned())
            }
            Meaning::BuiltIn(own)
                if own != key && self.is_system(own) && self.definition_of(own).is_some() =>
            {
                let copy = self.modules.key(LIBRARY_COPIES.into(), own);
                self.set_link(copy, Some(Link::LibraryCopy));
                (copy, LIBRARY.meta_arguments.get(&own).cloned())
            }
            Meaning::BuiltIn(own) => (own, LIBRARY.meta_arguments.get(&own).cloned()),
        };
        let module = self.modules.origin(key).0;
        (target != key).then(|| {
            Link::To(link_clause(
                module,
                key,
                target,
                &meta_arguments.unwrap_or_default(),
            ))
        })
    }

    fn set_link(&mut self, key: Key, link: Option<Link>) {
        if self
            .predicates
            .get(&key)
            .and_then(|predicate| predicate.link.as_ref())
            == link.as_ref()
        {
            return;
        }
        self.version += 1;
        let predicate = self.predicates.entry(key).or_default();
        predicate.link = link;
        if !predicate.is_defined() {
            predicate.sent = None;
            predicate.outdate();
            self.supply.unsent.insert(key);
        }
        self.supply.forget_targets();
    }

    /// Says once that a goal reaches into another module.
    pub(super) fn warn_of_private(&mut self, caller: Key, found: Key) {
        let ((from, (name, arity)), (home, _)) =
            (self.modules.origin(caller), self.modules.origin(found));
        if self.links.warned.insert(caller) {
            let first = self.predicates[&found].clauses.first();
            let span = first.map_or(Span::default(), |(_, clause)| clause.head_and_body().0.span);
            let message =
                format!("{name}/{arity} is used in {from}, which does not import it from {home}.");
            let note = format!(
                "only {home} defines it, so that is taken; export it, or call it as {home}:{name}"
            );
            self.links
                .warnings
                .push(Diagnostic::warning(span, message).note(note));
        }
    }

    /// What linking has found doubtful since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.links.warnings)
    }
}

/// The clause by which `key` calls `target`, and tells it that its goal arguments are from `module`.
fn link_clause(module: Atom, key: Key, target: Key, meta_arguments: &[usize]) -> Term {
    let head = most_general(key);
    let mut arguments = head.arguments().to_vec();
    let mut body = Vec::new();
    for &place in meta_arguments {
        arguments[place] = Term::var((key.1 + place) as u32);
        let given = head.arguments()[place].clone();
        body.push(Term::new(
            "$qualified",
            [Term::atom(module), given, arguments[place].clone()],
        ));
    }
    let call = Term::new(target.0, arguments);
    Term::new(
        ":-",
        [
            head,
            body.into_iter()
                .rfold(call, |rest, goal| Term::new(",", [goal, rest])),
        ],
    )
}
