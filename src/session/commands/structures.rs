//! What the prelude asks about structures.

use crate::session::Session;
use crate::session::builtin::Builtin::Relation;
use crate::session::builtin::{Table, answer_with, arguments, atom_argument, type_argument};
use crate::solve::Fault;
use crate::syntax::Term;
use crate::tfs::Cell;
use crate::tfs::Store;

pub const BUILTINS: Table = &[
    ("$feature_carrier", 2, Relation(feature_carrier)),
    ("$type_join", 3, Relation(type_join)),
];

/// `'$type_join'(+Type1, +Type2, -Join)`: fails if they have no common subtype.
fn type_join(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let signature = &session.grammar()?.signature;
    let a = arguments(goal);
    let join = signature.join(
        type_argument(signature, &a[0])?,
        type_argument(signature, &a[1])?,
    );
    let name = join.map(|join| Term::atom(signature.type_name(join)));
    Ok(Vec::from_iter(name.map(|name| answer_with(goal, &name))))
}

/// `'$feature_carrier'(+Feature, -Carrier-Value)`: the most general structure with the feature, and its value.
fn feature_carrier(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let grammar = session.grammar()?;
    let name = atom_argument(&arguments(goal)[0], "A feature in path_value/3")?;
    let mut store = Store::new(&grammar.signature);
    let carrier = store.fresh();
    let value = store.feature(
        carrier,
        grammar.signature.known_feature(name, Default::default())?,
    );
    let pair = value.map(|value| store.compound("-".into(), [carrier, value].map(Cell::link)));
    Ok(pair
        .map(|pair| answer_with(goal, &store.export(pair)))
        .into_iter()
        .collect())
}
