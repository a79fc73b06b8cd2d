//! Reading and compiling the signature of an ALE or TRALE theory.

use super::Session;
use crate::dialect::trale::{Declarations, Items, read_declarations, read_signature_file};
use crate::solve::{Fault, Limit};
use crate::syntax::{Diagnostic, Severity, Term};
use crate::tfs::{Compilation, Hierarchy, Signature};
use std::path::{Path, PathBuf};

/// The items of a theory that make up its signature.
pub(super) const SIGNATURE: [&str; 4] = ["sub", "intro", "ext", "signature"];

/// A theory's signature, with what else its declarations say.
pub(super) struct TheorySignature {
    pub signature: Signature,
    /// The `cons` items that the declarations imply.
    pub constraints: Vec<Term>,
    /// Whether it comes from a signature file, as opposed to `sub` and `intro`.
    pub is_trale: bool,
}

impl Session {
    /// The signature of the consulted theory, whose first file is in `folder`.
    /// If it has errors, the last is the fault and the others are reported.
    pub(super) fn compile_signature(&self, folder: &Path) -> Result<TheorySignature, Fault> {
        let items = self.items(|name| SIGNATURE.contains(&name))?;
        let is_trale = self.uses_signature_file(&items);
        let mut declared = if is_trale {
            read_signature_file(self.read_source(&self.signature_file(&items, folder)?)?)
        } else {
            read_declarations(items.named(&["sub", "intro"]))
        };
        declared.add_extensional(items.named(&["ext"]));
        let Declarations {
            hierarchy,
            constraints,
            mut problems,
            ..
        } = declared;

        let Compilation { signature, errors } = hierarchy.complete(self.limits().get(Limit::Joins));
        problems.extend(errors);
        let Ok(signature) = signature else {
            self.survive(self.report_in_order(problems))?;
            return Err(self.limits().exceeded(Limit::Joins));
        };
        if self.flag("msl").is_some_and(|value| value.is("on")) {
            problems.extend(hierarchy.missing_joins(&signature));
        }
        // In a signature with errors, what looks doubtful may only follow from them.
        if problems
            .iter()
            .all(|problem| problem.severity != Severity::Error)
        {
            problems.extend(self.doubts(&hierarchy, &signature, is_trale));
        }
        self.report_in_order(problems)?;
        Ok(TheorySignature {
            signature,
            constraints,
            is_trale,
        })
    }

    /// The flag `subintro` decides; without it, the file is used unless there are declarations.
    fn uses_signature_file(&self, items: &Items) -> bool {
        let declaration = items.named(&["sub", "intro"]).next();
        let uses_file = match self.flag("subintro") {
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
            self.report(Diagnostic::warning(unused.span, message));
        }
        uses_file
    }

    fn signature_file(&self, items: &Items, folder: &Path) -> Result<PathBuf, Fault> {
        let name = items
            .named(&["signature"])
            .last()
            .map_or(Term::atom("signature"), |item| item.arguments()[0].clone());
        let beside = name
            .span
            .source()
            .and_then(|source| self.folder_of(source))
            .unwrap_or(folder.into());
        let path = super::files::absolute(&beside.join(name.text().unwrap_or_default()));
        // A signature.pl beside it is what TRALE made of the signature.
        if self.exists(&path) {
            Ok(path)
        } else {
            self.find_file(&Term::atom(&*path.to_string_lossy()).at(name.span))
        }
    }

    fn doubts(
        &self,
        hierarchy: &Hierarchy,
        signature: &Signature,
        is_trale: bool,
    ) -> Vec<Diagnostic> {
        let mut doubts = hierarchy.widened_restrictions(signature);
        doubts.extend(hierarchy.appropriateness_cycles(signature));
        if self
            .flag("subtypecover")
            .map_or(is_trale, |value| value.is("on"))
        {
            doubts.extend(hierarchy.unary_branches(signature));
        }
        if let Some(note) = hierarchy.added_joins(signature) {
            doubts.push(note.note("to make missing joins errors: :- ale_flag(msl, _, on)."));
        }
        doubts
    }

    /// Reports warnings and then errors, each in the order of the text. The last error is the fault instead.
    fn report_in_order(&self, mut problems: Vec<Diagnostic>) -> Result<(), Fault> {
        problems.sort_by_cached_key(|problem| {
            let place = problem
                .span
                .position()
                .map(|at| (at.file, at.line, at.column));
            (problem.severity == Severity::Error, place)
        });
        let last = problems.pop_if(|problem| problem.severity == Severity::Error);
        for problem in problems {
            self.report(problem);
        }
        last.map_or(Ok(()), |error| Err(error.into()))
    }
}
