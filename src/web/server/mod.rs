//! `petfsg serve`, and the same server beside the prompt.

mod http;
mod pool;
mod problems;
mod site;
mod worker;

pub use worker::work;

use crate::session::Session;
use crate::solve::{Fault, Limit};
use crate::syntax::Diagnostic;
use pool::{Terms, locked};
use site::Site;
use std::io::IsTerminal;
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

/// Workers get the options of the session, as flags.
fn terms(session: &Session) -> Terms {
    let (options, limits) = (&session.options, session.limits());
    let mut flags = vec![format!("--max-results={}", options.max_results)];
    flags.extend(
        Limit::all().map(|limit| format!("--limit={}={}", limit.name(), limits.get(limit))),
    );
    flags.extend(
        options
            .profiles
            .iter()
            .map(|folder| format!("--profiles={}", folder.display())),
    );
    flags.extend(
        options
            .slot_flags
            .iter()
            .map(|(name, value)| format!("--flag={name}={value}")),
    );
    flags.extend(options.plain.then(|| "--plain".into()));
    flags.extend(
        options
            .dialect
            .iter()
            .map(|name| format!("--dialect={name}")),
    );
    Terms { flags, limits }
}

/// A socket, and the address of its start page.
fn bind(host: &str, port: u16) -> Result<(TcpListener, String), Fault> {
    let bound =
        TcpListener::bind((host, port)).and_then(|listener| Ok((listener.local_addr()?, listener)));
    let (address, listener) = bound.map_err(|error| {
        let problem = Diagnostic::plain(format!("Cannot listen on {host}, port {port}: {error}."));
        Fault::unreadable(
            problem.note("choose another with --port N; --port 0 takes any that is free"),
        )
    })?;
    Ok((listener, format!("http://{address}/")))
}

/// Serves the grammar of `paths` until the process is ended.
pub fn serve(session: &Session, paths: Vec<PathBuf>, host: &str, port: u16) -> Result<(), Fault> {
    let (listener, url) = bind(host, port)?;
    let site = Site::open(terms(session), paths, |diagnostic| {
        session.console().log(&format!("{diagnostic}\n"))
    })?;
    session.console().say(&format!("Serving {url}"));
    session.console().flush();
    http::listen(listener, Arc::new(site))
        .map_err(|error| Fault::plain(format!("The server stopped: {error}.")))
}

/// The server beside the prompt, once it has been started: its site, address and state.
static BESIDE: Mutex<Option<(Arc<Site>, String, String)>> = Mutex::new(None);

/// What the server beside the prompt is to show.
pub enum Showing {
    /// The page for a query string that starts with `?`.
    Act(String),
    /// A finished page.
    Page(String),
}

/// Shows something in the user's browser, from a server that has the session's grammar.
pub fn show(session: &Session, showing: Showing) -> Result<(), Fault> {
    let (state, mut beside) = (session.state_text()?, locked(&BESIDE));
    let (site, base, served) = match &mut *beside {
        Some(running) => running,
        None => {
            let ((listener, url), site) = (
                bind("127.0.0.1", 0)?,
                Arc::new(Site::fixed(terms(session), state.clone())),
            );
            let shared = site.clone();
            let started = std::thread::Builder::new().spawn(move || http::listen(listener, shared));
            started.map_err(|error| Fault::plain(format!("Cannot start the server: {error}.")))?;
            beside.insert((site, url, state.clone()))
        }
    };
    if *served != state {
        site.replace(terms(session), state.clone());
        *served = state;
    }
    let url = match showing {
        Showing::Act(query) => format!("{base}{query}"),
        Showing::Page(page) => format!("{base}shown/{}", site.shelve(page)),
    };
    session
        .console()
        .log(&format!("See {url} while this session lasts.\n"));
    open_browser(&url);
    Ok(())
}

/// Uses `$BROWSER`, or at a terminal the system's choice. If neither works, the address has been printed.
fn open_browser(url: &str) {
    let usual = if cfg!(target_os = "macos") {
        "open"
    } else if cfg!(windows) {
        "explorer"
    } else {
        "xdg-open"
    };
    let browser = std::env::var_os("BROWSER")
        .or_else(|| std::io::stdin().is_terminal().then(|| usual.into()));
    let start = |browser| {
        Command::new(browser)
            .arg(url)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .ok()
    };
    if let Some(mut process) = browser.and_then(start) {
        std::thread::spawn(move || process.wait());
    }
}
