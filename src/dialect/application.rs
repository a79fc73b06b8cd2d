//! What a set of grammar files compiles to.

use crate::grammar::Grammar;
use crate::syntax::{Atom, Term};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::sync::Arc;

/// One or more grammars under one name.
#[derive(Clone)]
pub struct Application {
    pub name: Atom,
    /// Where its saved state goes.
    pub directory: PathBuf,
    /// The first is the default.
    pub grammars: Vec<Arc<Grammar>>,
    pub interface: Interface,
    /// Only ALE and TRALE grammars have one.
    pub theory: Option<std::rc::Rc<super::trale::Theory>>,
}

/// What a grammar says about its pages and its postprocessing.
#[derive(Clone, Default)]
pub struct Interface {
    pub css_url: Option<String>,
    /// Colours by type, all safe in a style attribute.
    pub colours: FxHashMap<Atom, String>,
    pub postparse_procedures: Vec<Atom>,
    /// Each request is a list of `Key=Value`.
    pub suites: IndexMap<Atom, Vec<Term>>,
    /// HTML, not yet made harmless.
    pub start_page_section: Option<String>,
    pub user_acts: Vec<Atom>,
}
