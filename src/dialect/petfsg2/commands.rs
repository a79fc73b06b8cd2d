//! What PETFSG-II's make scripts and applications call.

use super::Petfsg2;
use super::compiler::Compiler;
use crate::dialect::petfsg1::{Petfsg1, compile_petfsg1, is_compiling_petfsg1};
use crate::grammar::ExpansionEvent;
use crate::render::Medium;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, done};
use crate::session::{Application, Session, directive, shown, write_atomically};
use crate::solve::Fault;
use crate::syntax::{Style, Term};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const BUILTINS: Table = &[
    ("compile_grammar", 1, Command(compile_grammar)),
    ("make_cgi_script", 1, Command(make_cgi_script)),
    ("make_html", 1, Command(make_html)),
];

/// The file of procedures that came with the latest grammar, and goes with it.
#[derive(Default)]
struct ProceduresFile(RefCell<Option<String>>);

fn compile_grammar(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let names = a[0].items().unwrap_or(vec![&a[0]]);
    let files = names
        .iter()
        .map(|name| session.find_file(name))
        .collect::<Result<Vec<_>, _>>()?;
    let kind = files
        .first()
        .map(|file| session.kind_of(file))
        .transpose()?;
    if kind.is_some_and(|kind| kind.is_of(&Petfsg1))
        || is_compiling_petfsg1(session) && a[0].items().is_none()
    {
        return done(
            files
                .iter()
                .try_for_each(|file| compile_petfsg1(session, file))?,
        );
    }
    done(compile_named(
        session,
        &files,
        &names
            .iter()
            .map(|name| Style::plain(&session.prolog.operators.borrow()).write(name))
            .collect::<Vec<_>>(),
    )?)
}

/// Compiles PETFSG-II grammar files, after the application's procedures.
pub fn compile_petfsg2(session: &Session, files: &[PathBuf]) -> Result<(), Fault> {
    compile_named(
        session,
        files,
        &files.iter().map(|file| shown(file)).collect::<Vec<_>>(),
    )
}

fn compile_named(session: &Session, files: &[PathBuf], names: &[String]) -> Result<(), Fault> {
    session.enter_dialect(&Petfsg2);
    session.recording(directive("compile_grammar", files), false, || {
        session.log("--- PREPARING COMPILATION ---.\n");
        load_procedures(session, files.first().and_then(|file| file.parent()))?;
        let mut compiler = Compiler::default();
        let mut lints = super::lints::Lints::default();
        for (file, name) in files.iter().zip(names) {
            session.log(&format!("--- COMPILING: {name} --- .\n"));
            session.read_file(file, &mut |item| {
                if let Some((":-" | "?-", [goal])) = item.parts() {
                    return session.take_directive(goal);
                }
                if let Some(said) = compiler.item(item, file) {
                    session.log(&said);
                }
                if compiler.problems.is_empty()
                    && let Some(grammar) = compiler.current()
                {
                    lints.item(session, grammar, item);
                }
                for problem in compiler.problems.drain(..) {
                    session.report_of_item(problem, item.span, &["is_short_for"]);
                }
                Ok(())
            })?;
        }
        session.report_dependents();
        let (application, problems) = compiler.finish(&session.prolog.operators.borrow());
        for problem in problems {
            session.report(problem);
        }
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
            session.install(Application {
                grammars: vec![bare],
                ..application.clone()
            });
            let name = grammar.name;
            let expanded = session.expand_lexicon(&mut grammar, None, &|progress| match progress {
                ExpansionEvent::Cycle(level) => {
                    session.log(&format!("Expanding {name} lexicon from level {level}.\n"))
                }
                ExpansionEvent::Applied(rule, count) => session.log(&format!("{rule}:{count}/")),
                ExpansionEvent::Problem(_) => {}
            });
            if expanded.is_ok() {
                lints.finish(session, &grammar);
            }
            application.grammars.insert(number, Arc::new(grammar));
            expanded.inspect_err(|_| session.install(application.clone()))?;
        }
        session.end_log_line();
        session.install(application);
        Ok(())
    })
}

/// Consults `application_procedures.pl`: the one in `this_grammar`, or else the one in `beside`.
fn load_procedures(session: &Session, beside: Option<&Path>) -> Result<(), Fault> {
    const NAME: &str = "application_procedures.pl";
    let mut places = session.places(&Term::new("this_grammar", [Term::atom(NAME)]))?;
    let fallback = places.pop();
    places.extend(
        beside
            .map(|folder| folder.join(NAME))
            .into_iter()
            .chain(fallback.filter(|_| session.loading().file().is_some())),
    );
    let found = places.into_iter().find(|path| session.exists(path));
    let previous = session
        .state::<ProceduresFile>()
        .0
        .replace(found.as_deref().map(shown));
    let is_outdated =
        |file: &str| found.is_some() && file.ends_with(NAME) || previous.as_deref() == Some(file);
    session
        .prolog
        .database
        .borrow_mut()
        .remove_files(|file| is_outdated(file.name()));
    found.map_or(Ok(()), |path| session.consult_path(&path))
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
        let on_page = matches!(session.medium(), Medium::TextPage | Medium::TablePage);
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
