//! Printing the MRS of parses.

use crate::render::MrsPaths;
use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, atom_argument, switch};
use crate::solve::Fault;
use crate::syntax::{Atom, Term};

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

/// Where the MRS is that is printed with each analysis, if one is.
pub fn printed_mrs(session: &Session) -> Option<MrsPaths> {
    let is_printed = session.state::<PrintsMrs>().0.get();
    is_printed.then(|| mrs_paths(session).ok()?)?
}

/// Prints the MRS of the latest sentence, and of each from now on.
fn mrs(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    if let (Ok(parsed), None) = (session.latest(), session.loading().file()) {
        let paths = mrs_paths(session)?
            .ok_or_else(|| Fault::plain("The grammar declares no liszt_path/1."))?;
        for analysis in parsed.parse.analyses(session.options.max_results) {
            session
                .console()
                .say(&paths.write(&parsed.grammar.signature, &analysis.structure));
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
