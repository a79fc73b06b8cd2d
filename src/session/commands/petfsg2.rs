//! What PETFSG-II's make scripts and applications call.

use super::Builtin::{Command, Relation};
use super::{Table, answer_with, arguments, atom_argument, done};
use crate::dialect::petfsg2::Compiler;
use crate::dialect::{Application, Dialect, FileKind, classify};
use crate::grammar::ExpansionEvent;
use crate::session::files::shown;
use crate::session::journal::directive;
use crate::session::{Medium, Session, write_atomically};
use crate::solve::Fault;
use crate::syntax::{Style, Term};
use crate::tfs::{Cell, Store};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const BUILTINS: Table = &[
    ("compile_grammar", 1, Command(compile_grammar)),
    (
        "save_grammar_state",
        0,
        Command(|session, _| save(session, &session.state_path()?)),
    ),
    (
        "save_grammar_state",
        1,
        Command(|session, a| save(session, &session.places(&a[0])?[0])),
    ),
    ("make_cgi_script", 1, Command(make_cgi_script)),
    ("make_html", 1, Command(make_html)),
    ("$feature_carrier", 2, Relation(feature_carrier)),
];

fn compile_grammar(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let names = a[0].items().unwrap_or(vec![&a[0]]);
    let files = names
        .iter()
        .map(|name| session.find_file(name))
        .collect::<Result<Vec<_>, _>>()?;
    let kind = files
        .first()
        .map(|file| session.read_source(file))
        .transpose()?
        .map(|source| classify(source.text()));
    if kind == Some(FileKind::Grammar(Dialect::Petfsg1))
        || session.is_compiling_petfsg1() && a[0].items().is_none()
    {
        return done(
            files
                .iter()
                .try_for_each(|file| session.compile_petfsg1(file))?,
        );
    }
    done(
        session.compile_named(
            &files,
            &names
                .iter()
                .map(|name| Style::plain(&session.prolog.operators.borrow()).write(name))
                .collect::<Vec<_>>(),
        )?,
    )
}

impl Session {
    /// Compiles PETFSG-II grammar files, after the application's procedures.
    pub(in crate::session) fn compile_petfsg2(&self, files: &[PathBuf]) -> Result<(), Fault> {
        self.compile_named(
            files,
            &files.iter().map(|file| shown(file)).collect::<Vec<_>>(),
        )
    }

    fn compile_named(&self, files: &[PathBuf], names: &[String]) -> Result<(), Fault> {
        self.enter_dialect(Dialect::Petfsg2);
        self.recording(directive("compile_grammar", files), false, || {
            self.log("--- PREPARING COMPILATION ---.\n");
            self.load_procedures(files.first().and_then(|file| file.parent()))?;
            let mut compiler = Compiler::default();
            for (file, name) in files.iter().zip(names) {
                self.log(&format!("--- COMPILING: {name} --- .\n"));
                self.read_file(file, &mut |item| {
                    if let Some((":-" | "?-", [goal])) = item.parts() {
                        return self.take_directive(goal);
                    }
                    compiler
                        .item(item, file)
                        .into_iter()
                        .for_each(|said| self.log(&said));
                    compiler
                        .problems
                        .drain(..)
                        .for_each(|problem| self.report(problem));
                    Ok(())
                })?;
            }
            let (application, problems) = compiler.finish();
            problems
                .into_iter()
                .for_each(|problem| self.report(problem));
            let mut application = application.ok_or_else(|| {
                Fault::plain(format!(
                    "There is no PETFSG-II grammar in {}.",
                    names.join(", ")
                ))
            })?;
            for number in 0..application.grammars.len() {
                let mut grammar = Arc::unwrap_or_clone(application.grammars.remove(number));
                // Hooks that run in the engine ask for the features of the current grammar.
                let bare = Arc::new(crate::grammar::Grammar::new(
                    grammar.name,
                    grammar.signature.clone(),
                ));
                self.install(Application {
                    grammars: vec![bare],
                    ..application.clone()
                });
                let name = grammar.name;
                let expanded =
                    self.expand_lexicon(&mut grammar, None, &|progress| match progress {
                        ExpansionEvent::Cycle(level) => {
                            self.log(&format!("Expanding {name} lexicon from level {level}.\n"))
                        }
                        ExpansionEvent::Applied(rule, count) => {
                            self.log(&format!("{rule}:{count}/"))
                        }
                        ExpansionEvent::Problem(_) => {}
                    });
                application.grammars.insert(number, Arc::new(grammar));
                expanded.inspect_err(|_| self.install(application.clone()))?;
            }
            self.end_log_line();
            self.install(application);
            Ok(())
        })
    }

    /// Consults `application_procedures.pl`: the one in `this_grammar`, or else the one in `beside`.
    fn load_procedures(&self, beside: Option<&Path>) -> Result<(), Fault> {
        const NAME: &str = "application_procedures.pl";
        let mut places = self.places(&Term::new("this_grammar", [Term::atom(NAME)]))?;
        let fallback = places.pop();
        places.extend(
            beside
                .map(|folder| folder.join(NAME))
                .into_iter()
                .chain(fallback.filter(|_| self.loading.file().is_some())),
        );
        let found = places.into_iter().find(|path| self.exists(path));
        let previous = self.procedures_file.replace(found.as_deref().map(shown));
        let is_outdated = |file: &str| {
            found.is_some() && file.ends_with(NAME) || previous.as_deref() == Some(file)
        };
        self.prolog
            .database
            .borrow_mut()
            .remove_files(|file| is_outdated(file.name()));
        found.map_or(Ok(()), |path| self.consult_path(&path))
    }
}

/// Saves the state, unless a script is read only for its grammar.
pub fn save(session: &Session, path: &Path) -> Result<bool, Fault> {
    if !session.is_read_only() {
        session.application()?;
        session.save_state(path)?;
        session.log(&format!(
            "--- SAVED GRAMMAR STATE IN {} ---.\n",
            path.file_name().unwrap_or_default().display()
        ));
    }
    Ok(true)
}

fn make_cgi_script(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    if session.is_read_only() {
        return Ok(true);
    }
    let quoted = |path: &Path| format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"));
    let program = std::env::current_exe()
        .map_err(|error| Fault::plain(format!("Cannot find this program's own file: {error}.")))?;
    let script = session.places(&a[0])?[0].join(format!("{}.cgi", session.application()?.name));
    write_atomically(
        &script,
        format!(
            "#!/bin/sh\nexec {} cgi {}\n",
            quoted(&program),
            quoted(&session.state_path()?)
        )
        .as_bytes(),
        true,
    )?;
    session.log(&format!("Created the CGI script\n{}\n", shown(&script)));
    Ok(true)
}

/// `make_html(+Content)`: a term or a list of terms, bare or in `tx`, `txb`, `txi` or `txbi` for
/// plain, bold, italic or both.
fn make_html(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    fn content(session: &Session, term: &Term) -> String {
        let on_page = matches!(session.medium.get(), Medium::TextPage | Medium::TablePage);
        match (term.items(), term.parts()) {
            (Some(items), _) => items
                .into_iter()
                .map(|item| content(session, item))
                .collect(),
            (_, Some((style @ ("tx" | "txb" | "txi" | "txbi"), [inner]))) => {
                let tags = style[2..].chars().filter(|_| on_page);
                tags.fold(content(session, inner), |text, tag| {
                    format!("<{tag}>{text}</{tag}>")
                })
            }
            _ => Style::plain(&session.prolog.operators.borrow()).write(term),
        }
    }
    session.console().say(&content(session, &a[0]));
    Ok(true)
}

/// `'$feature_carrier'(+Feature, -Carrier-Value)`: the most general structure with the feature, and its value.
fn feature_carrier(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let grammar = session.grammar()?;
    let name = atom_argument(&arguments(goal)[0], "A feature in path_value/3")?;
    let mut store = Store::new(&grammar.signature);
    let carrier = store.fresh();
    let value = store.feature(
        carrier,
        grammar.signature.known_feature(name, Default::default())?,
    );
    let pair = value.map(|value| store.compound("-".into(), [carrier, value].map(Cell::link)));
    Ok(pair
        .map(|pair| answer_with(goal, &store.export(pair)))
        .into_iter()
        .collect())
}
