//! The grammar that is being served, which follows its files.

use super::pool::{Pool, Terms, locked};
use super::problems::Problems;
use super::worker::{Loaded, Order};
use crate::session::Stamps;
use crate::solve::Fault;
use crate::syntax::Diagnostic;
use crate::web::{NOTICE_PLACE, Request, Response};
use maud::html;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

/// What pages are made with at one time.
#[derive(Clone)]
struct Edition {
    pool: Arc<Pool>,
    /// Whether the pool's grammar loaded without errors.
    is_sound: bool,
    /// Whether the files have changed since, to something worse.
    is_outdated: bool,
    /// Those of the latest loading.
    problems: Arc<Problems>,
    version: u128,
}

/// A grammar being served.
pub struct Site {
    terms: Terms,
    /// What `-G` named, and how its files were when they were last read; nothing for a fixed state.
    watched: Option<(Vec<PathBuf>, Mutex<Stamps>)>,
    edition: Mutex<Edition>,
    /// Pages that were made at the prompt.
    shelf: Mutex<Vec<String>>,
}

impl Edition {
    fn new(pool: Pool, loaded: Loaded) -> Edition {
        Edition {
            pool: Arc::new(pool),
            is_sound: loaded.errors == 0,
            is_outdated: false,
            problems: Arc::new(Problems::of(loaded)),
            version: now(),
        }
    }
}

/// Versions are times, so that a page notices a restarted server too.
fn now() -> u128 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |time| time.as_micros())
}

impl Site {
    /// Loads the grammar of `paths`, and tells `log` of its diagnostics.
    pub fn open(terms: Terms, paths: Vec<PathBuf>, log: impl Fn(&str)) -> Result<Site, Fault> {
        let (worker, mut loaded) = terms.hire(&Order::Open(paths.clone()))?;
        loaded
            .diagnostics
            .iter()
            .for_each(|diagnostic| log(diagnostic));
        let state = loaded
            .state
            .take()
            .ok_or(Fault::Halt(1 + u8::from(loaded.is_unreadable)))?;
        let stamps = Mutex::new(Stamps::of(loaded.files.clone()));
        let edition = Mutex::new(Edition::new(
            Pool::new(terms.clone(), state, Some(worker)),
            loaded,
        ));
        Ok(Site {
            terms,
            watched: Some((paths, stamps)),
            edition,
            shelf: Mutex::default(),
        })
    }

    /// Serves a saved state.
    pub fn fixed(terms: Terms, state: String) -> Site {
        let edition = Mutex::new(Edition::new(
            Pool::new(terms.clone(), state, None),
            Loaded::default(),
        ));
        Site {
            terms,
            watched: None,
            edition,
            shelf: Mutex::default(),
        }
    }

    /// Serves another saved state from now on.
    pub fn replace(&self, terms: Terms, state: String) {
        let mut edition = locked(&self.edition);
        *edition = Edition {
            version: edition.version,
            ..Edition::new(Pool::new(terms, state, None), Loaded::default())
        };
    }

    /// Keeps a page, and returns its number.
    pub fn shelve(&self, page: String) -> usize {
        let mut shelf = locked(&self.shelf);
        shelf.push(page);
        shelf.len()
    }

    /// A page that was kept.
    pub fn shelved(&self, number: usize) -> Option<String> {
        locked(&self.shelf).get(number.checked_sub(1)?).cloned()
    }

    /// The limits of the server.
    pub fn limits(&self) -> crate::solve::Limits {
        self.terms.limits
    }

    /// The edition for the files as they are now.
    fn current(&self) -> Edition {
        if let Some((paths, stamps)) = &self.watched {
            let mut stamps = locked(stamps);
            if stamps.refresh() {
                self.reload(paths, &mut stamps);
            }
        }
        locked(&self.edition).clone()
    }

    fn reload(&self, paths: &[PathBuf], stamps: &mut Stamps) {
        let (worker, mut loaded) = match self.terms.hire(&Order::Open(paths.into())) {
            Ok((worker, loaded)) => (Some(worker), loaded),
            Err(fault) => {
                let diagnostics = fault.recover().iter().map(Diagnostic::to_string).collect();
                (
                    None,
                    Loaded {
                        errors: 1,
                        diagnostics,
                        ..Loaded::default()
                    },
                )
            }
        };
        stamps.add(std::mem::take(&mut loaded.files));
        let mut edition = locked(&self.edition);
        *edition = match loaded
            .state
            .take()
            .filter(|_| loaded.errors == 0 || !edition.is_sound)
        {
            Some(state) => Edition::new(Pool::new(self.terms.clone(), state, worker), loaded),
            None => Edition {
                is_outdated: true,
                problems: Arc::new(Problems::of(loaded)),
                version: now(),
                ..edition.clone()
            },
        };
    }

    /// Changes whenever the pages may.
    pub fn version(&self) -> String {
        self.current().version.to_string()
    }

    /// The response to a query string. A page also tells what is wrong with the grammar's files.
    pub fn serve(&self, query: &str) -> Result<Response, Fault> {
        let edition = self.current();
        let mut response = match edition.problems.page(&Request::from_query(query)) {
            Some(page) => page,
            None => edition.pool.serve(query)?,
        };
        let consequence = match edition.is_outdated {
            true => "Pages show the last good one.",
            false => "The faulty items are left out.",
        };
        let notice = html! { div.notice data-version=(edition.version) { (edition.problems.notice(consequence)) } };
        if response.content_type.starts_with("text/html") {
            response.body = response.body.replacen(NOTICE_PLACE, &notice.0, 1);
        }
        Ok(response)
    }
}
