//! Printing the MRS of parses.

use crate::chart::Analysis;
use crate::render::MrsPaths;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, atom_argument, switch};
use crate::session::{Parsed, Session};
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic, Term};
use std::sync::Arc;

pub const BUILTINS: Table = &[
    ("mrs", 0, Command(mrs)),
    (
        "nomrs",
        0,
        Command(|session, _| switch(&session.state::<PrintsMrs>().0, false)),
    ),
];

/// Whether the MRS of each analysis is printed with it.
#[derive(Default)]
struct PrintsMrs(std::cell::Cell<bool>);

/// What reads the MRS off an analysis.
pub trait MrsWriter: Send + Sync {
    /// The MRS in the SimpleMRS notation, on one line.
    fn write(&self, parsed: &Parsed, analysis: &Analysis) -> String;
}

impl MrsWriter for MrsPaths {
    fn write(&self, parsed: &Parsed, analysis: &Analysis) -> String {
        MrsPaths::write(self, &parsed.grammar.signature, &analysis.structure)
    }
}

impl Session {
    /// What writes the MRSs of the current grammar, if it has any.
    pub fn mrs_writer(&self) -> Result<Option<Arc<dyn MrsWriter>>, Fault> {
        self.front_end()?.mrs_writer(self)
    }

    /// The same, where there must be one.
    pub fn needed_mrs_writer(&self) -> Result<Arc<dyn MrsWriter>, Fault> {
        self.mrs_writer()?.ok_or_else(|| {
            Diagnostic::plain("The grammar declares no liszt_path/1.")
                .note("in TDL, the configuration gives the path to the semantics")
                .into()
        })
    }
}

/// What writes the MRS that is printed with each analysis, if one is.
pub fn printed_mrs(session: &Session) -> Option<Arc<dyn MrsWriter>> {
    let is_printed = session.state::<PrintsMrs>().0.get();
    is_printed.then(|| session.mrs_writer().ok()?)?
}

/// Prints the MRS of the latest sentence, and of each from now on.
fn mrs(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    if let (Ok(parsed), None) = (session.latest(), session.loading().file()) {
        let writer = session.needed_mrs_writer()?;
        for analysis in parsed.parse.analyses(session.options.max_results) {
            session.console().say(&writer.write(&parsed, &analysis));
        }
    }
    switch(&session.state::<PrintsMrs>().0, true)
}

/// Where the grammar keeps its MRS, if it says.
pub fn mrs_paths(session: &Session) -> Result<Option<MrsPaths>, Fault> {
    let signature = session.grammar()?.signature.clone();
    let feature = |step: &Term| {
        let name = atom_argument(step, "A feature")?;
        Ok(signature.known_feature(name, step.span).map(|_| name)?)
    };
    let path = |name| -> Result<Option<Vec<Atom>>, Fault> {
        session
            .setting(name)?
            .and_then(|path| Some(path.items()?.into_iter().map(feature).collect()))
            .transpose()
    };
    let (top, index, constraints) = (
        path("gtop_path")?.or(path("ltop_path")?),
        path("ind_path")?,
        path("hcons_path")?,
    );
    Ok(path("liszt_path")?.map(|relations| MrsPaths {
        top,
        index,
        relations,
        constraints,
    }))
}
