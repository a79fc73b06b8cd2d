//! TRALE's generator, lexical rule compiler and macro tools.

use super::queries::satisfiers;
use crate::dialect::trale::access::extend_access;
use crate::dialect::trale::closure::compile_lexical_rules;
use crate::dialect::trale::front_end::Trale;
use crate::dialect::trale::generation::{Source, generate};
use crate::dialect::trale::state::theory;
use crate::grammar::species_pairs;
use crate::prolog::most_general;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, answer_with, arguments, done, type_argument};
use crate::session::results::structure_result;
use crate::session::{Session, write_atomically};
use crate::solve::Fault;
use crate::syntax::{Atom, Style, Term};
use std::path::PathBuf;

pub const BUILTINS: Table = &[
    ("gen", 1, Command(generate_strings)),
    (
        "compile_lrs",
        1,
        Command(|session, a| compile_lrs(session, &a[0], &Term::atom("lr_compiler_output.pl"))),
    ),
    (
        "compile_lrs",
        2,
        Command(|session, a| compile_lrs(session, &a[0], &a[1])),
    ),
    ("lr_species_pairs", 3, Relation(pairs)),
    ("extend_access", 2, Command(access)),
    (
        "is_macro",
        1,
        Relation(|session, _| {
            Ok(theory(session)?
                .macros
                .0
                .keys()
                .map(|key| Term::new("is_macro", [most_general(*key)]))
                .collect())
        }),
    ),
    ("submacro", 2, Relation(submacro)),
];

/// `gen(+Description)`.
pub fn generate_strings(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (grammar, mut any) = (session.grammar()?, false);
    for structure in satisfiers(session, a, None)?.0 {
        session.console().print(&format!(
            "CATEGORY:\n{}",
            structure_result(session, &grammar, &structure)?.text(false)
        ));
        let generated = generate(session, Source::Structure(&structure))?;
        for string in &generated.strings {
            session.console().say(&format!("\nSTRING:\n{string}"));
        }
        generated.stopped.map_or(Ok(()), Err)?;
        any |= !generated.strings.is_empty();
    }
    Ok(any)
}

fn files(session: &Session, names: &Term) -> Result<Vec<PathBuf>, Fault> {
    names
        .items()
        .filter(|names| !names.is_empty())
        .unwrap_or(vec![names])
        .into_iter()
        .map(|name| session.find_file(name))
        .collect()
}

/// Where an output goes. It must not be one of the inputs.
fn output(session: &Session, name: &Term, inputs: &[PathBuf]) -> Result<PathBuf, Fault> {
    let path = session.places(name)?.swap_remove(0);
    if inputs.contains(&path) {
        Err(Fault::plain(format!(
            "The output {name} would replace an input."
        )))
    } else if path.with_added_extension("pl").exists() {
        let other = crate::session::shown(&path.with_added_extension("pl"));
        Err(Fault::plain(format!(
            "The output {name} would be hidden by {other}, which that name loads."
        )))
    } else {
        Ok(path)
    }
}

fn compile_lrs(session: &Session, names: &Term, name: &Term) -> Result<bool, Fault> {
    let files = files(session, names)?;
    done(compile_lexical_rules(
        session,
        &files,
        &output(session, name, &files)?,
    )?)
}

/// `lr_species_pairs(+InputType, +OutputType, -Pairs)`.
fn pairs(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (signature, a) = (session.grammar()?.signature.clone(), arguments(goal));
    let pairs = species_pairs(
        &signature,
        type_argument(&signature, &a[0])?,
        type_argument(&signature, &a[1])?,
    );
    let pairs = pairs.into_iter().map(|(from, to)| {
        Term::new(
            "-",
            [from, to].map(|ty| Term::atom(signature.type_name(ty))),
        )
    });
    Ok(vec![answer_with(goal, &Term::list(pairs))])
}

/// The files' own declarations count, and those that have been consulted.
fn access(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    session.use_operators(&Trale);
    let (files, errors, mut items) = (files(session, &a[0])?, session.errors(), Vec::new());
    let output = output(session, &a[1], &files)?;
    for file in &files {
        session.read_file(file, &mut |item| {
            items.push(item.clone());
            Ok(())
        })?;
    }
    for (name, arity) in [
        ("access_suffix", 2),
        ("access_rule", 3),
        (":=", 2),
        ("macro", 2),
    ] {
        let is_from_output = |item: &Term| {
            item.span
                .source()
                .is_some_and(|source| *source.name() == crate::session::shown(&output))
        };
        items.extend(
            session
                .facts(name, arity)?
                .into_iter()
                .filter(|item| !is_from_output(item)),
        );
    }
    let macros = extend_access(&items, &mut |warning| session.report(warning))?;
    let text: String = macros
        .iter()
        .map(|item| Style::quoted(&session.prolog.operators.borrow()).write(item) + " .\n")
        .collect();
    if session.errors() > errors {
        Ok(false)
    } else {
        done(write_atomically(&output, text.as_bytes(), false)?)
    }
}

/// `submacro(?Macro, ?Submacro)`: the definition of the second calls the first, and not below a feature.
fn submacro(session: &Session, _: &Term) -> Result<Vec<Term>, Fault> {
    let mut links = indexmap::IndexSet::<[(Atom, usize); 2]>::new();
    for (key, definitions) in &theory(session)?.macros.0 {
        let mut pending: Vec<&Term> = definitions
            .iter()
            .rev()
            .map(|definition| &definition.body)
            .collect();
        while let Some(part) = pending.pop() {
            match part.parts() {
                Some(("," | ";", parts)) => pending.extend(parts.iter().rev()),
                Some(("@", [call])) => links.extend(call.indicator().map(|called| [called, *key])),
                _ => {}
            }
        }
    }
    let row = |[above, (name, arity)]: [(Atom, usize); 2]| {
        Term::new(
            "submacro",
            [
                most_general(above),
                Term::new(
                    name,
                    (above.1..above.1 + arity).map(|id| Term::var(id as u32)),
                ),
            ],
        )
    };
    Ok(links.into_iter().map(row).collect())
}
