//! Reading and compiling the signature of an ALE or TRALE theory.

use super::Session;
use crate::dialect::trale::{read_declarations, read_signature_file};
use crate::solve::Fault;
use crate::syntax::Term;
use crate::tfs::Signature;
use std::path::Path;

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
    pub(super) fn compile_signature(&self, folder: &Path) -> Result<TheorySignature, Fault> {
        let declarations = self.items(|name| SIGNATURE.contains(&name))?;
        let is_trale = declarations.named(&["sub", "intro"]).next().is_none();
        let mut declared = if is_trale {
            let name = declarations
                .named(&["signature"])
                .last()
                .map_or(Term::atom("signature"), |item| item.arguments()[0].clone());
            let beside = name.span.source().and_then(|source| self.folder_of(source)).unwrap_or(folder.into());
            let path = super::files::absolute(&beside.join(name.text().unwrap_or_default()));
            // A signature.pl beside it is what TRALE made of the signature.
            let path = if self.exists(&path) {
                path
            } else {
                self.find_file(&Term::atom(&*path.to_string_lossy()).at(name.span))?
            };
            read_signature_file(self.read_source(&path)?)?
        } else {
            read_declarations(declarations.named(&["sub", "intro"]))?
        };
        declarations.named(&["ext"]).try_for_each(|item| declared.add_extensional(item))?;
        declared.warnings.drain(..).for_each(|warning| self.report(warning));
        let signature = declared.hierarchy.compile()?;
        Ok(TheorySignature { signature, constraints: declared.constraints, is_trale })
    }
}
