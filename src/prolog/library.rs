//! The predicates of `prelude/`, which the engine is given only when a program mentions them.

use super::Key;
use super::modules::{meta_arguments, user};
use crate::syntax::{Atom, Operators, Quotes, Reader, Source, Term};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

macro_rules! prelude {
    ($($name:literal),*) => {
        &[$((concat!("prelude/", $name), include_str!(concat!("../../prelude/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = prelude![
    "lists.pl",
    "control.pl",
    "meta.pl",
    "arithmetic.pl",
    "terms.pl",
    "ordsets.pl",
    "database.pl",
    "tables.pl",
    "globals.pl",
    "text.pl",
    "streams.pl",
    "input.pl",
    "characters.pl",
    "errors.pl",
    "aggregate.pl",
    "structures.pl",
    "debug.pl",
    "format.pl",
    "flags.pl",
    "coroutines.pl",
    "petfsg2.pl",
    "morphology.pl",
    "trale.pl",
    "gulp.pl"
];
const ON_THE_STORE: &[(&str, &str)] = prelude!["store.pl"];

/// A predicate of the library. One without clauses is dynamic.
#[derive(Default)]
pub struct Definition {
    pub clauses: Vec<Term>,
    /// The library of Scryer's that the clauses call.
    pub borrowed_from: Option<Term>,
}

/// Predicates by name and arity.
#[derive(Default)]
pub struct Library {
    pub definitions: IndexMap<Key, Definition>,
    pub arities: FxHashMap<Atom, Vec<usize>>,
    /// The arguments of each meta-predicate that need their module, for those written in Rust too.
    pub meta_arguments: FxHashMap<Key, Vec<usize>>,
    /// The predicates that are only defaults for what a program may define.
    pub hooks: Vec<Key>,
}

/// What programs may call.
pub static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::read(FILES));
/// What the store needs beside that, or in its place.
pub static STORE_LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::read(ON_THE_STORE));

impl Library {
    fn read(files: &[(&'static str, &'static str)]) -> Library {
        let mut library = Library::default();
        for (name, text) in files {
            let mut reader = Reader::new(Source::built_in(name, text));
            while let Some(term) = reader.read(Operators::standard(), Quotes::Codes) {
                library.add(
                    term.unwrap_or_else(|error| {
                        panic!("the prelude is part of the program: {error}")
                    }),
                );
            }
        }
        for (name, arity) in library.definitions.keys() {
            library.arities.entry(*name).or_default().push(*arity);
        }
        library
    }

    fn add(&mut self, term: Term) {
        let Some((":-", [directive])) = term.parts() else {
            if let Some(key) = term.head_and_body().0.indicator() {
                self.definitions
                    .entry(key)
                    .or_default()
                    .clauses
                    .push(term.clone());
            }
            return;
        };
        let Some((kind, [.., subjects])) = directive.parts() else {
            return;
        };
        if kind == "meta_predicate" {
            for declaration in subjects.operands(",") {
                self.meta_arguments.extend(
                    declaration
                        .indicator()
                        .map(|key| (key, meta_arguments(declaration))),
                );
            }
            return;
        }
        for (_, key) in super::indicators(user(), subjects).unwrap_or_default() {
            if kind == "hooks" {
                self.hooks.push(key);
                continue;
            }
            let definition = self.definitions.entry(key).or_default();
            if let Some((library, _)) = directive.infix("borrow") {
                definition.clauses.push(borrowing(library, key));
                definition.borrowed_from = Some(library.clone());
            }
        }
    }
}

/// The clause that calls a predicate of one of Scryer's libraries with its first argument unpacked.
fn borrowing(library: &Term, key @ (name, arity): Key) -> Term {
    let plain = Term::var(arity as u32);
    let call = Term::new(
        name,
        [plain.clone()]
            .into_iter()
            .chain((1..arity as u32).map(Term::var)),
    );
    let body = [
        Term::new("$unpacked", [Term::var(0), plain]),
        Term::new(":", [library.clone(), call]),
    ];
    Term::new(
        ":-",
        [super::goals::most_general(key), Term::new(",", body)],
    )
}
