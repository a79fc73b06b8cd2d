//! Reading and compiling the signature of an ALE or TRALE theory.

use super::items::Items;
use super::loading::items;
use super::signature::{Declarations, read_declarations};
use super::signature_file::read_signature_file;
use super::state::flag;
use crate::session::lints::Lint;
use crate::session::{Session, absolute};
use crate::solve::{Fault, Limit};
use crate::syntax::{Diagnostic, Severity, Term};
use crate::tfs::{Compilation, Hierarchy, Signature};
use std::path::{Path, PathBuf};

/// The items of a theory that make up its signature.
pub const SIGNATURE: [&str; 4] = ["sub", "intro", "ext", "signature"];

/// A theory's signature, with what else its declarations say.
pub struct TheorySignature {
    pub signature: Signature,
    /// The `cons` items that the declarations imply.
    pub constraints: Vec<Term>,
    /// Whether it comes from a signature file, as opposed to `sub` and `intro`.
    pub is_trale: bool,
}

/// The signature of the consulted theory, whose first file is in `folder`.
/// If it has errors, the last is the fault and the others are reported.
pub fn compile_signature(session: &Session, folder: &Path) -> Result<TheorySignature, Fault> {
    let items = items(session, |name| SIGNATURE.contains(&name))?;
    let is_trale = uses_signature_file(session, &items);
    let mut declared = if is_trale {
        let source = session.read_source(&signature_file(session, &items, folder)?)?;
        session.read_lint_comments(source);
        read_signature_file(source)
    } else {
        read_declarations(items.named(&["sub", "intro"]))
    };
    declared.add_extensional(items.named(&["ext"]));
    let Declarations {
        hierarchy,
        constraints,
        mut problems,
        out_of_step,
        ..
    } = declared;

    let Compilation { signature, errors } = hierarchy.complete(session.limits().get(Limit::Joins));
    problems.extend(errors);
    let Ok(signature) = signature else {
        session.survive(report_in_order(session, problems))?;
        return Err(session.limits().exceeded(Limit::Joins));
    };
    if flag(session, "msl").is_some_and(|value| value.is("on")) {
        problems.extend(hierarchy.missing_joins(&signature));
    }
    // In a signature with errors, what looks doubtful may only follow from them.
    if problems
        .iter()
        .all(|problem| problem.severity != Severity::Error)
    {
        problems.extend(doubts(session, &hierarchy, &signature, is_trale));
        for warning in out_of_step {
            problems.extend(session.linted(Lint::Indentation, warning));
        }
    }
    report_in_order(session, problems)?;
    // A misspelt type before `sub` or `intro` is a new type, which takes what was meant for another.
    for declared in items
        .named(&["sub", "intro"])
        .map(|item| &item.arguments()[0])
    {
        if let Some(name) = declared.as_atom() {
            let others = signature
                .declared_types()
                .map(|ty| signature.type_name(ty).name());
            session.lint_lookalike("type", name.name(), declared.span, others);
        }
    }
    Ok(TheorySignature {
        signature,
        constraints,
        is_trale,
    })
}

/// The flag `subintro` decides; without it, the file is used unless there are declarations.
fn uses_signature_file(session: &Session, items: &Items) -> bool {
    let declaration = items.named(&["sub", "intro"]).next();
    let uses_file = match flag(session, "subintro") {
        Some(value) if value.is("file") => true,
        Some(value) if value.is("grammar") => false,
        _ => declaration.is_none(),
    };
    let (unused, message) = if uses_file {
        (
            declaration,
            "The sub and intro declarations are not used, since the flag subintro is file.",
        )
    } else {
        (
            items.named(&["signature"]).last(),
            "The signature file is not read: the types come from sub and intro.",
        )
    };
    if let Some(unused) = unused {
        session.report(Diagnostic::warning(unused.span, message));
    }
    uses_file
}

fn signature_file(session: &Session, items: &Items, folder: &Path) -> Result<PathBuf, Fault> {
    let name = items
        .named(&["signature"])
        .last()
        .map_or(Term::atom("signature"), |item| item.arguments()[0].clone());
    let beside = name
        .span
        .source()
        .and_then(|source| session.folder_of(source))
        .unwrap_or(folder.into());
    let path = absolute(&beside.join(name.text().unwrap_or_default()));
    // A signature.pl beside it is what TRALE made of the signature.
    if session.exists(&path) {
        Ok(path)
    } else {
        session.find_file(&Term::atom(&*path.to_string_lossy()).at(name.span))
    }
}

fn doubts(
    session: &Session,
    hierarchy: &Hierarchy,
    signature: &Signature,
    is_trale: bool,
) -> Vec<Diagnostic> {
    let mut doubts = hierarchy.widened_restrictions(signature);
    doubts.extend(hierarchy.appropriateness_cycles(signature));
    if flag(session, "subtypecover").map_or(is_trale, |value| value.is("on")) {
        doubts.extend(hierarchy.unary_branches(signature));
    }
    if let Some(note) = hierarchy.added_joins(signature) {
        doubts.push(note.note("to make missing joins errors: :- ale_flag(msl, _, on)."));
    }
    doubts
}

/// Reports warnings and then errors, each in the order of the text. The last error is the fault instead.
fn report_in_order(session: &Session, mut problems: Vec<Diagnostic>) -> Result<(), Fault> {
    problems.sort_by_cached_key(|problem| {
        let place = problem
            .span
            .position()
            .map(|at| (at.file, at.line, at.column));
        (problem.severity == Severity::Error, place)
    });
    let last = problems.pop_if(|problem| problem.severity == Severity::Error);
    for problem in problems {
        session.report(problem);
    }
    last.map_or(Ok(()), |error| Err(error.into()))
}
