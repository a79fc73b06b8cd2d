//! Commands that show the signature, and predicates that ask about it.

use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, arguments, type_argument};
use crate::solve::Fault;
use crate::syntax::Term;
use crate::tfs::{Feature, Signature, Type};

pub const BUILTINS: Table = &[
    ("show_type", 1, Command(show_type)),
    (
        "types",
        0,
        Command(|session, _| {
            session.console().print(&type_tree(
                &session.grammar()?.signature,
                Type::BOT,
                usize::MAX,
            ));
            Ok(true)
        }),
    ),
    (
        "show_approp",
        1,
        Command(|session, a| {
            about_type(session, a, |s, ty| {
                format!(
                    "{} {}\n",
                    s.type_name(ty),
                    appropriateness(s, ty, false).join(" ")
                )
            })
        }),
    ),
    (
        "show_subtypes",
        1,
        Command(|session, a| about_type(session, a, |signature, ty| type_tree(signature, ty, 1))),
    ),
    (
        "show_all_subtypes",
        1,
        Command(|session, a| {
            about_type(session, a, |signature, ty| {
                type_tree(signature, ty, usize::MAX)
            })
        }),
    ),
    (
        "show_supertypes",
        1,
        Command(|session, a| about_type(session, a, supertypes)),
    ),
    (
        "show_all_supertypes",
        1,
        Command(|session, a| about_type(session, a, all_supertypes)),
    ),
    (
        "type",
        1,
        Relation(|session, goal| {
            table(session, goal, |signature, types| {
                types[0]
                    .iter()
                    .map(|ty| vec![name(signature, *ty)])
                    .collect()
            })
        }),
    ),
    (
        "extensional",
        1,
        Relation(|session, goal| {
            table(session, goal, |s, types| {
                types[0]
                    .iter()
                    .filter(|ty| s.is_extensional(**ty))
                    .map(|ty| vec![name(s, *ty)])
                    .collect()
            })
        }),
    ),
    (
        "sub_type",
        2,
        Relation(|session, goal| {
            table(session, goal, |s, types| {
                pairs(types)
                    .filter(|(a, b)| s.subsumes(*a, *b))
                    .map(|(a, b)| vec![name(s, a), name(s, b)])
                    .collect()
            })
        }),
    ),
    (
        "unify_type",
        3,
        Relation(|session, goal| {
            table(session, goal, |s, types| {
                pairs(types)
                    .filter_map(|(a, b)| Some([a, b, s.join(a, b)?].map(|ty| name(s, ty)).into()))
                    .collect()
            })
        }),
    ),
    (
        "feature",
        1,
        Relation(|session, goal| {
            table(session, goal, |s, _| {
                s.features()
                    .map(|feature| vec![Term::atom(s.feature_name(feature))])
                    .collect()
            })
        }),
    ),
    (
        "introduce",
        2,
        Relation(|session, goal| {
            table(session, goal, |s, _| {
                s.features()
                    .map(|f| vec![Term::atom(s.feature_name(f)), name(s, s.introducer(f))])
                    .collect()
            })
        }),
    ),
    (
        "approp",
        3,
        Relation(|session, goal| table(session, goal, approp)),
    ),
    (
        "approps",
        3,
        Relation(|session, goal| table(session, goal, approps)),
    ),
    (
        "maximal",
        1,
        Relation(|session, goal| table(session, goal, maximal)),
    ),
];

/// `feature:type` for each feature of a type, or only for those that it introduces or narrows.
pub fn appropriateness(signature: &Signature, ty: Type, only_new: bool) -> Vec<String> {
    let is_new = |slot: &&crate::tfs::FeatureSlot| {
        signature
            .parents(ty)
            .iter()
            .all(|up| signature.restriction(*up, slot.feature) != Some(slot.restriction))
    };
    let slots = signature
        .slots(ty)
        .iter()
        .filter(|slot| !signature.is_built_in(slot.feature) && (!only_new || is_new(slot)));
    slots
        .map(|slot| {
            format!(
                "{}:{}",
                signature.feature_name(slot.feature),
                signature.type_name(slot.restriction)
            )
        })
        .collect()
}

/// The types down to `depth` levels below `top`, indented. A type met before is marked `&`.
pub fn type_tree(signature: &Signature, top: Type, depth: usize) -> String {
    let lines = signature
        .outline(top)
        .into_iter()
        .filter(|row| row.depth <= depth)
        .map(|row| {
            let features = if row.is_repeat {
                Vec::new()
            } else {
                appropriateness(signature, row.ty, true)
            };
            let line = format!(
                "{}{}{} {}",
                "  ".repeat(row.depth),
                if row.is_repeat { "&" } else { "" },
                signature.type_name(row.ty),
                features.join(" ")
            );
            format!("{}\n", line.trim_end())
        });
    lines.collect()
}

fn show_type(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let (signature, console) = (&grammar.signature, session.console());
    let ty = type_argument(signature, &a[0])?;
    let is_named = |ty: &&Type| **ty != Type::BOT || signature.conventions.types.top_is_declared;
    let names = |types: &[Type]| {
        types
            .iter()
            .filter(is_named)
            .map(|ty| signature.type_name(*ty).name())
            .collect::<Vec<_>>()
            .join(",")
    };
    console.say(&format!(
        "TYPE: {}\nSUBTYPES: [{}]\nSUPERTYPES: [{}]",
        a[0],
        names(signature.children(ty)),
        names(signature.parents(ty))
    ));
    console.say(&format!(
        "FEATURES: [{}]",
        appropriateness(signature, ty, false).join(",")
    ));
    session.front_end()?.show_satisfiers(session, &a[0])
}

/// A type's features in ALE's order.
pub fn alphabetical(signature: &Signature, ty: Type) -> Vec<Feature> {
    let mut features = Vec::from_iter(signature.slots(ty).iter().map(|slot| slot.feature));
    features.sort_by_key(|feature| signature.feature_name(*feature).name());
    features
}

fn name(signature: &Signature, ty: Type) -> Term {
    if ty == signature.term_type {
        Term::new(signature.type_name(ty), [Term::var(0)])
    } else {
        Term::atom(signature.type_name(ty))
    }
}

fn pairs(types: &[Vec<Type>]) -> impl Iterator<Item = (Type, Type)> {
    types[0]
        .iter()
        .flat_map(|a| types[1].iter().map(|b| (*a, *b)))
}

fn approp(signature: &Signature, types: &[Vec<Type>]) -> Vec<Vec<Term>> {
    let row = |ty: Type, slot: &crate::tfs::FeatureSlot| {
        vec![
            Term::atom(signature.feature_name(slot.feature)),
            name(signature, ty),
            name(signature, slot.restriction),
        ]
    };
    types[1]
        .iter()
        .flat_map(|ty| signature.slots(*ty).iter().map(|slot| row(*ty, slot)))
        .collect()
}

/// The rows of `approps(?Type, ?Restrictions, ?Count)`, where a restriction is `Feature:Type`.
fn approps(signature: &Signature, types: &[Vec<Type>]) -> Vec<Vec<Term>> {
    let mut rows = Vec::new();
    for &ty in &types[0] {
        let mut restrictions = Vec::new();
        for feature in alphabetical(signature, ty) {
            let value = name(
                signature,
                signature.restriction(ty, feature).unwrap_or(Type::BOT),
            );
            // The terms of two `a_` values have nothing to do with each other.
            let value = value
                .rewrite(&mut |term| term.as_var().map(|_| Term::var(restrictions.len() as u32)));
            restrictions.push(Term::new(
                ":",
                [Term::atom(signature.feature_name(feature)), value],
            ));
        }
        let count = Term::int(restrictions.len());
        rows.push(vec![name(signature, ty), Term::list(restrictions), count]);
    }
    rows
}

fn maximal(signature: &Signature, types: &[Vec<Type>]) -> Vec<Vec<Term>> {
    let species = types[0]
        .iter()
        .filter(|ty| signature.children(**ty).is_empty());
    species.map(|ty| vec![name(signature, *ty)]).collect()
}

type Rows = fn(&Signature, &[Vec<Type>]) -> Vec<Vec<Term>>;

/// The rows that fit a goal. `rows` is told, for each argument, which types it could stand for.
fn table(session: &Session, goal: &Term, rows: Rows) -> Result<Vec<Term>, Fault> {
    let (signature, given) = (session.grammar()?.signature.clone(), arguments(goal));
    let fits = |argument: &Term, value: &Term| argument.as_atom().is_none() || argument == value;
    // A join that was added is no declared type, and can still be asked about.
    let candidates = |term: &Term| match term.as_atom() {
        Some(name) => Vec::from_iter(signature.find_type(name)),
        None => signature.declared_types().collect(),
    };
    let types: Vec<Vec<Type>> = given.iter().map(candidates).collect();
    let fitting = rows(&signature, &types).into_iter().filter(|row| {
        given
            .iter()
            .zip(row)
            .all(|(argument, value)| fits(argument, value))
    });
    Ok(crate::tfs::unshare(goal)
        .0
        .indicator()
        .map(|(functor, _)| fitting.map(|row| Term::new(functor, row)).collect())
        .unwrap_or_default())
}

fn about_type(
    session: &Session,
    a: &[Term],
    describe: fn(&Signature, Type) -> String,
) -> Result<bool, Fault> {
    let signature = session.grammar()?.signature.clone();
    session
        .console()
        .print(&describe(&signature, type_argument(&signature, &a[0])?));
    Ok(true)
}

fn supertypes(signature: &Signature, ty: Type) -> String {
    signature
        .parents(ty)
        .iter()
        .map(|parent| {
            format!(
                "{}\n  {}\n",
                signature.type_name(*parent),
                signature.type_name(ty)
            )
        })
        .collect()
}

fn all_supertypes(signature: &Signature, ty: Type) -> String {
    let rows = signature
        .outline(Type::BOT)
        .into_iter()
        .filter(|row| signature.subsumes(row.ty, ty));
    rows.map(|row| {
        format!(
            "{}{}{}\n",
            "  ".repeat(row.depth),
            if row.is_repeat { "&" } else { "" },
            signature.type_name(row.ty)
        )
    })
    .collect()
}
