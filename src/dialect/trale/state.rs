//! What ALE and TRALE remember between commands.

use super::theory::Theory;
use crate::grammar::Interaction;
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Term};
use indexmap::{IndexMap, IndexSet};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

/// The state of ALE and TRALE between commands.
#[derive(Default)]
pub struct State {
    /// Whether clauses are being read as a theory's items.
    pub is_active: std::cell::Cell<bool>,
    /// The values of `ale_flag/3`, and the depth of lexical rules.
    pub flags: RefCell<IndexMap<Atom, Term>>,
    /// The first file of a theory that has been consulted but not compiled.
    pub uncompiled: RefCell<Option<PathBuf>>,
    /// The files that the theory was read from.
    pub files: RefCell<IndexSet<Atom>>,
    /// The files that `-G` gave for the theory, unless another has been compiled since.
    pub opened: RefCell<Vec<PathBuf>>,
    /// The automata of the latest framed lexical rules.
    pub interaction: RefCell<Option<Rc<Interaction>>>,
    /// The switch `chart_debug`.
    pub is_debugging: std::cell::Cell<bool>,
    /// The flags as they were before the theory was read, and as it left them.
    pub flags_around_theory: RefCell<[IndexMap<Atom, Term>; 2]>,
    /// The features that the theory hides, as opposed to those that commands do.
    pub hidden_by_theory: RefCell<Vec<Atom>>,
}

impl State {
    /// Undoes what the latest theory did to the flags. What was set at the prompt stays.
    pub fn forget_flags_of_theory(&self) {
        let ([before, after], mut flags) =
            (self.flags_around_theory.take(), self.flags.borrow_mut());
        for (name, value) in after {
            if flags.get(&name) == Some(&value) {
                flags.shift_remove(&name);
                flags.extend(before.get(&name).map(|value| (name, value.clone())));
            }
        }
    }
}

/// The state of ALE and TRALE in a session.
pub fn state(session: &Session) -> &State {
    session.state()
}

/// The value that a flag has been given.
pub fn flag(session: &Session, name: &str) -> Option<Term> {
    state(session).flags.borrow().get(&Atom::new(name)).cloned()
}

/// The loaded theory.
pub fn theory(session: &Session) -> Result<Arc<Theory>, Fault> {
    let own = session.application()?.own.clone();
    own.and_then(|own| own.downcast_ref().cloned())
        .ok_or_else(|| Fault::plain("This needs an ALE or TRALE grammar."))
}
