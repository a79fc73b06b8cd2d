//! The loaded grammar.

use super::{FrontEnd, OwnParser, Parsed, Session, Workspace};
use crate::grammar::Grammar;
use crate::prolog::{Load, user};
use crate::render::Look;
use crate::solve::Fault;
use crate::syntax::{Atom, Term};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use crate::conventions::TermForm;
use std::cell::Cell;

/// One or more grammars under one name.
#[derive(Clone)]
pub struct Application {
    pub name: Atom,
    /// Where its saved state goes.
    pub directory: PathBuf,
    /// The first is the default.
    pub grammars: Vec<Arc<Grammar>>,
    pub interface: Interface,
    pub front_end: &'static dyn FrontEnd,
    /// What the front end keeps with the grammar.
    pub own: Option<Rc<dyn Any>>,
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

/// The loaded grammar, and what goes with it.
#[derive(Default)]
pub(super) struct Loaded {
    application: RefCell<Option<Rc<Application>>>,
    /// Which of the application's grammars commands work on.
    current: Cell<usize>,
    /// Takes the place of an application.
    own_parser: RefCell<Option<Rc<dyn OwnParser>>>,
    pub workspaces: RefCell<Vec<Arc<Workspace>>>,
    /// The latest sentence parsed by a command.
    pub latest: RefCell<Option<Rc<Parsed>>>,
    pub look: RefCell<Look>,
}

impl Session {
    /// The loaded application.
    pub fn application(&self) -> Result<Rc<Application>, Fault> {
        self.finish_loading()?;
        let mut other_kinds = self
            .front_ends()
            .iter()
            .filter_map(|front_end| front_end.why_no_application(self));
        let mut problem = || other_kinds.next_back().unwrap_or("No grammar is loaded.");
        self.loaded
            .application
            .borrow()
            .clone()
            .ok_or_else(|| Fault::plain(problem()))
    }

    /// The grammar that commands work on.
    pub fn grammar(&self) -> Result<Arc<Grammar>, Fault> {
        Ok(self.application()?.grammars[self.loaded.current.get()].clone())
    }

    /// Makes the grammar of this name the current one; without a name, the default one.
    pub fn select_grammar(&self, name: Option<&str>) -> Result<(), Fault> {
        if self
            .own_parser()
            .is_some_and(|parser| name.is_none_or(|name| name == parser.name()))
        {
            return Ok(());
        }
        let application = self.application()?;
        let names: Vec<&str> = application
            .grammars
            .iter()
            .map(|grammar| grammar.name.name())
            .collect();
        let wanted = name.unwrap_or(names[0]);
        let unknown = || {
            Fault::plain(format!(
                "There is no grammar {wanted}. The application has: {}.",
                names.join(", ")
            ))
        };
        self.switch_to(
            names
                .iter()
                .position(|name| *name == wanted)
                .ok_or_else(unknown)?,
        );
        Ok(())
    }

    fn switch_to(&self, grammar: usize) {
        if self.loaded.current.replace(grammar) != grammar {
            self.forget_feature_forms();
        }
    }

    fn forget_feature_forms(&self) {
        if self.prolog.is_running() {
            let forms = crate::prolog::most_general(("$feature_form".into(), 3));
            self.prolog
                .database
                .borrow_mut()
                .queue(Term::new("retractall", [forms]));
        }
    }

    /// Tells the bridge what the structures that cross it are like.
    pub(super) fn announce(&self, term_form: TermForm) {
        let (mut database, load) = (
            self.prolog.database.borrow_mut(),
            self.loading().new_load("(the grammar's flavour)"),
        );
        database.remove_files(|file| file == load.file);
        if term_form.has_identities() {
            // An atom is a clause that cannot be refused.
            let _ = database.add(
                &Term::atom("$structures_have_identities"),
                Load {
                    module: user(),
                    ..load
                },
            );
        }
    }

    /// Makes an application the loaded one.
    pub fn install(&self, application: Application) {
        self.announce(application.grammars[0].conventions().types.term_form);
        self.loaded.application.replace(Some(Rc::new(application)));
        self.loaded.own_parser.take();
        self.loaded.current.set(0);
        self.loaded.workspaces.take();
        self.loaded.latest.take();
        self.journal.note_compilation();
        self.forget_feature_forms();
    }

    /// Loads a grammar that has a parser of its own.
    pub fn install_own_parser(&self, parser: Rc<dyn OwnParser>) {
        self.loaded.own_parser.replace(Some(parser));
        self.loaded.application.take();
        self.journal.note_compilation();
    }

    /// The loaded grammar, if it has a parser of its own.
    pub fn own_parser(&self) -> Option<Rc<dyn OwnParser>> {
        self.loaded.own_parser.borrow().clone()
    }

    /// The application as it is, whether or not more of it has been consulted since.
    pub fn installed(&self) -> Option<Rc<Application>> {
        self.loaded.application.borrow().clone()
    }

    /// Goes back to an earlier application, or to none.
    pub fn reinstall(&self, application: Option<Rc<Application>>) {
        if application.is_none() {
            self.loaded.latest.take();
        }
        self.loaded.application.replace(application);
    }

    /// The front end of the loaded application.
    pub fn front_end(&self) -> Result<&'static dyn FrontEnd, Fault> {
        Ok(self.application()?.front_end)
    }

    /// How structures are shown.
    pub fn look(&self) -> &RefCell<Look> {
        &self.loaded.look
    }

    /// The name of the loaded grammar, of whatever kind.
    pub fn grammar_name(&self) -> Result<String, Fault> {
        match self.own_parser() {
            Some(parser) => Ok(parser.name().into()),
            None => Ok(self.grammar()?.name.to_string()),
        }
    }
}
