//! Diagnostics, from a loader's report to the editor.

use super::messages::{Problem, Report};
use super::server::Server;
use super::uri::uri_of;
use crate::session::lints::Lint;
use crate::syntax::Severity;
use indexmap::IndexMap;
use lsp_server::Notification;
use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString, Range, Uri};
use serde_json::json;
use std::path::PathBuf;

fn diagnostic(problem: Problem, range: Range) -> Diagnostic {
    let mut message = problem.message;
    let mut code = None;
    for lint in Lint::names() {
        if let Some(bare) = message.strip_suffix(&format!(" [{lint}]")) {
            message = bare.into();
            code = Some(NumberOrString::String(lint.into()));
        }
    }
    for note in problem.notes {
        message += &format!("\n{note}");
    }
    Diagnostic {
        range,
        severity: Some(match problem.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code,
        source: Some("petfsg".into()),
        message,
        ..Diagnostic::default()
    }
}

impl Server<'_> {
    /// Takes in what came of a load. The texts are still those that were loaded.
    pub fn take_report(&mut self, index: usize, mut report: Report) {
        let mut diagnostics = Vec::new();
        for mut problem in std::mem::take(&mut report.problems) {
            let located = problem.place.take().and_then(|(file, bytes)| {
                let range = self.text_of(&file)?.range(&bytes);
                Some((Some(file), range))
            });
            let (file, range) = located.unwrap_or_default();
            diagnostics.push((file, diagnostic(problem, range)));
        }
        self.projects[index].diagnostics = diagnostics;
        self.projects[index].report = report;
        self.fresh.push(self.projects.keys()[index].clone());
    }

    /// The name by which the editor knows a file.
    pub fn uri_of(&self, file: &PathBuf) -> Option<Uri> {
        match self.documents.get(file) {
            Some(document) => Some(document.uri.clone()),
            None => uri_of(file),
        }
    }

    /// What the editor should show, by URI.
    fn diagnostics(&self) -> IndexMap<String, Vec<Diagnostic>> {
        let mut all: IndexMap<String, Vec<Diagnostic>> = IndexMap::new();
        for (roots, project) in self
            .projects
            .iter()
            .filter(|(roots, _)| self.is_in_use(roots))
        {
            let own = self
                .documents
                .values()
                .filter(|document| document.grammar == *roots);
            for (file, diagnostic) in &project.diagnostics {
                // What is about the whole grammar shows at the top of each of its open files.
                let uris = match file {
                    Some(file) => Vec::from_iter(self.uri_of(file)),
                    None => own.clone().map(|document| document.uri.clone()).collect(),
                };
                for uri in uris {
                    let known = all.entry(uri.as_str().into()).or_default();
                    if !known.contains(diagnostic) {
                        known.push(diagnostic.clone());
                    }
                }
            }
        }
        all
    }

    /// Sends what has changed. The open files of a grammar that has just been loaded get theirs in
    /// any case, last and with their versions, so that every edit has an answer.
    pub fn publish(&mut self) {
        let fresh = std::mem::take(&mut self.fresh);
        let mut answered = IndexMap::new();
        for document in self.documents.values() {
            let project = self.projects.get(&document.grammar);
            if fresh.contains(&document.grammar) && project.is_some_and(|it| !it.is_loading()) {
                answered.insert(document.uri.as_str().to_string(), document.version);
            }
        }
        let mut new = self.diagnostics();
        for uri in self.published.keys().chain(answered.keys()) {
            new.entry(uri.clone()).or_default();
        }
        let mut updates = Vec::new();
        for (uri, diagnostics) in &new {
            if !answered.contains_key(uri) && self.published.get(uri) != Some(diagnostics) {
                updates.push(json!({"uri": uri, "diagnostics": diagnostics}));
            }
        }
        for (uri, version) in &answered {
            updates.push(json!({"uri": uri, "diagnostics": new[uri], "version": version}));
        }
        for update in updates {
            self.send(Notification::new(
                "textDocument/publishDiagnostics".into(),
                update,
            ));
        }
        new.retain(|_, diagnostics| !diagnostics.is_empty());
        self.published = new;
    }
}
