//! The server's state, and its loop over the events that change it.

use super::finding::candidates;
use super::index::Indexes;
use super::messages::{Answer, Order, Problem, Report, Roots, TOO_LARGE};
use super::project::{Loader, Project};
use super::text::Text;
use super::{requests, uri};
use crate::session::{Session, absolute, real_path, shown};
use crate::solve::{Fault, Limit};
use crate::syntax::Severity;
use indexmap::IndexMap;
use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use lsp_types::{
    Diagnostic, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    Uri,
};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// Something that has happened. An end of input comes as `None`.
pub enum Event {
    Editor(Option<Message>),
    /// From the loader with this number.
    Loader(u64, Option<Answer>),
}

/// A file that is open in the editor.
pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Rc<Text>,
    /// The grammars that it may belong to.
    candidates: Vec<Roots>,
    /// Whether those are from a wide search, whose last always reads it.
    is_search_wide: bool,
    /// The first of those that has not been ruled out.
    pub grammar: Roots,
}

/// All that the server knows. Files go by their real paths.
pub struct Server<'s> {
    /// Has the options and the dialects. Nothing is ever loaded into it.
    pub session: &'s Session,
    connection: Connection,
    events: Sender<Event>,
    /// What the editor has said that it can do.
    pub capabilities: Value,
    /// The grammar of `-G`.
    given: Vec<PathBuf>,
    allows_side_effects: bool,
    pub documents: IndexMap<PathBuf, Document>,
    pub projects: IndexMap<Roots, Project>,
    pub indexes: Indexes,
    /// What the editor shows, by URI.
    pub published: IndexMap<String, Vec<Diagnostic>>,
    /// The grammars whose loads have ended since the last publication.
    pub fresh: Vec<Roots>,
    loaders_started: u64,
    is_shut_down: bool,
}

/// Serves an editor on standard input and output, until it says to exit.
pub fn serve(
    session: &Session,
    grammars: &[PathBuf],
    allows_side_effects: bool,
) -> Result<(), Fault> {
    let broken = |error: &dyn std::fmt::Display| {
        Fault::plain(format!(
            "The editor does not keep to the protocol: {error}."
        ))
    };
    let (connection, threads) = Connection::stdio();
    let (request, parameters) = connection
        .initialize_start()
        .map_err(|error| broken(&error))?;
    let result = json!({
        "capabilities": requests::capabilities(),
        "serverInfo": {"name": "petfsg", "version": env!("CARGO_PKG_VERSION")},
    });
    connection
        .initialize_finish(request, result)
        .map_err(|error| broken(&error))?;

    let (events, inbox) = channel();
    let (messages, forward) = (connection.receiver.clone(), events.clone());
    std::thread::spawn(move || {
        for message in messages {
            forward.send(Event::Editor(Some(message))).ok()?;
        }
        forward.send(Event::Editor(None)).ok()
    });
    let mut server = Server {
        session,
        connection,
        events,
        capabilities: parameters["capabilities"].clone(),
        given: grammars.iter().map(|path| absolute(path)).collect(),
        allows_side_effects: allows_side_effects
            || parameters["initializationOptions"]["allowSideEffects"] == true,
        documents: IndexMap::new(),
        projects: IndexMap::new(),
        indexes: Indexes::default(),
        published: IndexMap::new(),
        fresh: Vec::new(),
        loaders_started: 0,
        is_shut_down: false,
    };
    server.run(&inbox);
    let is_orderly = server.is_shut_down;
    drop(server);
    threads.join().map_err(|error| broken(&error))?;
    if is_orderly {
        Ok(())
    } else {
        Err(Fault::Halt(1))
    }
}

impl Server<'_> {
    fn run(&mut self, inbox: &Receiver<Event>) {
        loop {
            let loaders = self.projects.values().flat_map(|project| &project.loader);
            let deadline = loaders.filter_map(|loader| loader.deadline).min();
            let first = match deadline {
                Some(end) => inbox
                    .recv_timeout(end.saturating_duration_since(Instant::now()))
                    .ok(),
                None => inbox.recv().ok(),
            };
            // Edits that have piled up start one load between them.
            let waiting = Vec::from_iter(first.into_iter().chain(inbox.try_iter()));
            for event in waiting {
                match event {
                    Event::Editor(None) => return,
                    Event::Editor(Some(Message::Notification(last))) if last.method == "exit" => {
                        return;
                    }
                    Event::Editor(Some(message)) => self.take_message(message),
                    Event::Loader(number, answer) => self.take_answer(number, answer),
                }
            }
            self.end_late_loaders();
            self.choose_grammars();
            self.start_loaders();
            if !self.is_shut_down {
                self.publish();
            }
        }
    }

    /// Sends a message. That the editor has gone comes as an event.
    pub fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn take_message(&mut self, message: Message) {
        match message {
            Message::Request(request) if self.is_shut_down => {
                let (code, reason) = (ErrorCode::InvalidRequest, "The server has been shut down.");
                self.send(Response::new_err(request.id, code as i32, reason.into()));
            }
            Message::Request(request) if request.method == "shutdown" => {
                self.outdate(|_| true);
                self.documents.clear();
                self.is_shut_down = true;
                self.send(Response::new_ok(request.id, ()));
            }
            Message::Request(mut request) => {
                uri::mend(&mut request.params);
                self.answer(request);
            }
            Message::Notification(Notification { method, mut params }) if !self.is_shut_down => {
                uri::mend(&mut params);
                if let Err(error) = self.take_notification(&method, params) {
                    let message = format!("{method} was passed over: {error}.");
                    let log = json!({"type": 1, "message": message});
                    self.send(Notification::new("window/logMessage".into(), log));
                }
            }
            _ => {}
        }
    }

    fn take_notification(&mut self, method: &str, parameters: Value) -> serde_json::Result<()> {
        match method {
            "textDocument/didOpen" => self.open(serde_json::from_value(parameters)?),
            "textDocument/didChange" => self.change(serde_json::from_value(parameters)?),
            "textDocument/didClose" => self.close(serde_json::from_value(parameters)?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.look_at_disk(),
            _ => {}
        }
        Ok(())
    }

    fn candidates(&self, path: &Path, is_wide: bool) -> Vec<Roots> {
        let file = real_path(path);
        let mut all = Vec::new();
        if !self.given.is_empty() {
            all.push(Roots::Grammar(self.given.clone()));
        }
        // A file that several grammars share belongs to the one that is being worked on.
        for (roots, project) in &self.projects {
            if matches!(roots, Roots::Grammar(_)) && project.files.contains_key(&file) {
                all.push(roots.clone());
            }
        }
        all.extend(candidates(self.session, path, is_wide));
        all
    }

    fn open(&mut self, parameters: DidOpenTextDocumentParams) {
        let opened = parameters.text_document;
        let path = uri::path_of(&opened.uri);
        let (file, candidates) = (real_path(&path), self.candidates(&path, false));
        let document = Document {
            uri: opened.uri,
            version: opened.version,
            text: Rc::new(Text::new(&opened.text)),
            grammar: Roots::Alone(path),
            is_search_wide: false,
            candidates,
        };
        self.documents.insert(file.clone(), document);
        self.outdate_readers(&file);
        self.choose_grammars();
    }

    fn change(&mut self, mut parameters: DidChangeTextDocumentParams) {
        let file = real_path(&uri::path_of(&parameters.text_document.uri));
        let Some(document) = self.documents.get_mut(&file) else {
            return;
        };
        document.version = parameters.text_document.version;
        // The editor has been told to send whole texts.
        if let Some(change) = parameters.content_changes.pop() {
            document.text = Rc::new(Text::new(&change.text));
        }
        self.outdate_readers(&file);
    }

    fn close(&mut self, parameters: DidCloseTextDocumentParams) {
        let file = real_path(&uri::path_of(&parameters.text_document.uri));
        self.documents.shift_remove(&file);
        self.outdate_readers(&file);
    }

    /// Files may have come, gone or changed, and with them the grammars.
    fn look_at_disk(&mut self) {
        for index in 0..self.documents.len() {
            let mut candidates = self.candidates(&uri::path_of(&self.documents[index].uri), false);
            let is_there = |roots: &Roots| match roots {
                Roots::Grammar(paths) => {
                    *paths == self.given || paths.iter().all(|path| path.exists())
                }
                Roots::Alone(_) => true,
            };
            candidates.retain(is_there);
            self.documents[index].candidates = candidates;
            self.documents[index].is_search_wide = false;
        }
        self.outdate(|_| true);
    }

    fn outdate_readers(&mut self, file: &PathBuf) {
        self.outdate(|project| project.is_loading() || project.may_read(file));
    }

    /// Has some grammars loaded again.
    fn outdate(&mut self, is_affected: impl Fn(&Project) -> bool) {
        for index in 0..self.projects.len() {
            if is_affected(&self.projects[index]) {
                self.projects[index].is_current = false;
                self.end_loader(index, "");
            }
        }
    }

    /// Looks further for the documents that none of their candidates reads.
    fn widen_searches(&mut self) {
        for index in 0..self.documents.len() {
            let (file, document) = (&self.documents.keys()[index], &self.documents[index]);
            let may_read =
                |roots: &Roots| self.projects.get(roots).is_none_or(|it| it.may_read(file));
            if !document.is_search_wide && !document.candidates.iter().any(may_read) {
                let candidates = self.candidates(&uri::path_of(&document.uri), true);
                self.documents[index].candidates = candidates;
                self.documents[index].is_search_wide = true;
            }
        }
    }

    /// Gives each document its grammar, and forgets the grammars that no document asks about.
    fn choose_grammars(&mut self) {
        self.widen_searches();
        let mut wanted = Vec::new();
        for (file, document) in &mut self.documents {
            for roots in &document.candidates {
                wanted.push(roots.clone());
                document.grammar = roots.clone();
                if self
                    .projects
                    .entry(roots.clone())
                    .or_default()
                    .may_read(file)
                {
                    break;
                }
            }
        }
        for index in (0..self.projects.len()).rev() {
            let Some((roots, project)) = self.projects.get_index(index) else {
                continue;
            };
            if !wanted.contains(roots) {
                self.end_loader(index, "");
                self.projects.shift_remove_index(index);
            } else if !project.is_loading() && !self.is_in_use(roots) {
                self.end_loader(index, "");
            }
        }
        let (documents, projects) = (&self.documents, &self.projects);
        self.indexes.retain(|file| {
            let mut projects = projects.values();
            documents.contains_key(file) || projects.any(|project| project.files.contains_key(file))
        });
    }

    /// Whether an open file belongs to a grammar.
    pub fn is_in_use(&self, roots: &Roots) -> bool {
        self.documents
            .values()
            .any(|document| document.grammar == *roots)
    }

    /// When something that begins now has come to a limit.
    pub fn deadline(&self, limit: Limit) -> Option<Instant> {
        let seconds = self.session.limits().get(limit) as u64;
        Instant::now().checked_add(Duration::from_secs(seconds))
    }

    fn start_loaders(&mut self) {
        for index in 0..self.projects.len() {
            if std::mem::replace(&mut self.projects[index].is_current, true) {
                continue;
            }
            self.loaders_started += 1;
            let mut loader = match Loader::start(self.loaders_started, self.events.clone()) {
                Ok(loader) => loader,
                Err(error) => {
                    self.give_up(
                        index,
                        format!("The grammar cannot be loaded: {error}."),
                        Vec::new(),
                    );
                    continue;
                }
            };
            let texts = self
                .documents
                .iter()
                .filter(|(file, _)| file.to_str().is_some());
            let texts = texts.map(|(file, document)| (file.clone(), document.text.read.clone()));
            loader.order(Order::Load {
                roots: self.projects.keys()[index].clone(),
                unsaved: texts.collect(),
                allows_side_effects: self.allows_side_effects,
            });
            loader.deadline = self.deadline(Limit::Editor);
            self.projects[index].loader = Some(loader);
        }
    }

    fn take_answer(&mut self, number: u64, answer: Option<Answer>) {
        let next_deadline = self.deadline(Limit::Page);
        let mut loaders = self
            .projects
            .values()
            .map(|project| project.loader.as_ref());
        let Some(index) = loaders.position(|loader| loader.is_some_and(|it| it.number == number))
        else {
            return;
        };
        let project = &mut self.projects[index];
        let Some(loader) = &mut project.loader else {
            return;
        };
        match answer {
            Some(Answer::Reading(file, contents)) => {
                for files in [&mut loader.files, &mut project.files] {
                    let known = files.entry(file.clone()).or_default();
                    *known = contents.or(*known);
                }
            }
            Some(Answer::Loaded(report)) => {
                loader.has_loaded = true;
                loader.deadline = None;
                project.files = std::mem::take(&mut loader.files);
                project.has_all_files = true;
                self.take_report(index, report);
            }
            Some(Answer::Description(description)) => {
                let question = loader.questions.pop_front();
                loader.deadline = next_deadline.filter(|_| !loader.questions.is_empty());
                if let Some(question) = question {
                    self.send_hover(question, &description);
                }
            }
            None if loader.has_loaded => self.end_loader(index, ""),
            None => match loader.end() {
                Some(status) if status.code() == Some(TOO_LARGE) => {
                    self.stop_at(index, Limit::Resident)
                }
                status => {
                    let message =
                        "The grammar's program halted or crashed while it was being loaded.";
                    let notes = Vec::from_iter(status.map(|status| status.to_string()));
                    self.give_up(index, message.into(), notes);
                }
            },
        }
    }

    fn end_late_loaders(&mut self) {
        for index in 0..self.projects.len() {
            let Some(loader) = &self.projects[index].loader else {
                continue;
            };
            if loader.deadline.is_none_or(|end| end > Instant::now()) {
                continue;
            }
            if loader.has_loaded {
                let seconds = self.session.limits().get(Limit::Page);
                self.end_loader(
                    index,
                    &format!("Stopped at the limit page, of {seconds} seconds."),
                );
                self.projects[index].is_current = false;
            } else {
                self.stop_at(index, Limit::Editor);
            }
        }
    }

    /// Kills a grammar's loader, if it has one. The hovers that wait for it get `remark` for a description.
    fn end_loader(&mut self, index: usize, remark: &str) {
        if let Some(mut loader) = self.projects[index].loader.take() {
            for question in std::mem::take(&mut loader.questions) {
                self.send_hover(question, remark);
            }
        }
    }

    fn stop_at(&mut self, index: usize, limit: Limit) {
        let value = self.session.limits().get(limit);
        let message = format!("Stopped at the limit of {value} {}.", limit.meaning());
        let advice = format!("to raise it: petfsg lsp --limit {}=N", limit.name());
        self.give_up(index, message, vec![advice]);
    }

    /// Ends a load that has not come to its end, and says why.
    fn give_up(&mut self, index: usize, message: String, mut notes: Vec<String>) {
        let project = &mut self.projects[index];
        if let Some((file, _)) = project
            .loader
            .as_ref()
            .and_then(|loader| loader.files.last())
        {
            notes.insert(
                0,
                format!("the last file that was opened is {}", shown(file)),
            );
        }
        project.has_all_files = false;
        let report = Report {
            problems: vec![Problem {
                place: None,
                severity: Severity::Error,
                message,
                notes,
            }],
            ..std::mem::take(&mut project.report)
        };
        self.end_loader(index, "");
        self.take_report(index, report);
    }
}
