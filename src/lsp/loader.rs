//! The child process that loads one version of a grammar, and then describes its parts.

use super::finding::{dialect_of_file, owner_of};
use super::messages::{Answer, Order, Place, Problem, Report, Roots, TOO_LARGE};
use crate::library::Builder;
use crate::prolog::{end_with_parent, is_refusal, own_executable};
use crate::session::symbols::Symbol;
use crate::session::{FileKind, Options, Session, real_path};
use crate::solve::{Fault, Limit};
use crate::syntax::{Diagnostic, Severity, Span, Term};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::rc::Rc;

/// Takes the server's orders until it has gone.
pub fn load(options: &Options) -> Result<(), Fault> {
    let misuse = || Fault::plain("This command is for the language server's own use.");
    let (input, output) = take_standard_streams().map_err(|_| misuse())?;
    let output = Rc::new(output);
    let lines = BufReader::new(input).lines().map_while(Result::ok);
    let mut orders = lines.map_while(|line| serde_json::from_str::<Order>(&line).ok());
    let Some(Order::Load {
        roots,
        unsaved,
        allows_side_effects,
    }) = orders.next()
    else {
        return Err(misuse());
    };

    let session = new_session(options, allows_side_effects);
    let listener = output.clone();
    session.edit(unsaved, move |path, contents| {
        send(&listener, &Answer::Reading(real_path(path), contents))
    });
    if !allows_side_effects {
        session.prolog.confine();
    }
    end_with_parent();
    watch_memory(options.limits.get(Limit::Resident));
    session.without_writing(|| {
        send(&output, &Answer::Loaded(check(&session, &roots)));
        // An engine on a thread cannot be stopped, except with its process.
        while !session.prolog.has_lost_an_engine() {
            let Some(Order::Describe(symbol, item)) = orders.next() else {
                break;
            };
            send(
                &output,
                &Answer::Description(describe(&session, &symbol, item)),
            );
        }
    });
    // Nothing is left to be saved, and a large grammar takes long to drop.
    std::process::exit(0)
}

fn new_session(options: &Options, allows_side_effects: bool) -> Session {
    let builder = Builder::with_options(Options {
        silent: true,
        costly_lints: true,
        most_diagnostics: usize::MAX,
        cache: None,
        ..options.clone()
    });
    let builder = builder.builtins(crate::web::BROWSING);
    match allows_side_effects {
        true => builder.engine_executable(own_executable()).session(),
        false => builder.session(),
    }
}

fn send(mut output: &File, answer: &Answer) {
    // A path that is not Unicode cannot be sent, and no editor's message could name it.
    let Ok(line) = serde_json::to_string(answer) else {
        return;
    };
    if output.write_all(format!("\n{line}\n").as_bytes()).is_err() {
        std::process::exit(0);
    }
}

/// The pipes from and to the server. The grammar gets empty streams in their place.
#[cfg(unix)]
fn take_standard_streams() -> std::io::Result<(File, File)> {
    use std::os::fd::{AsFd, AsRawFd};
    let input = std::io::stdin().as_fd().try_clone_to_owned()?;
    let output = std::io::stdout().as_fd().try_clone_to_owned()?;
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    for standard in [libc::STDIN_FILENO, libc::STDOUT_FILENO] {
        // SAFETY: both descriptors are open, and the standard one stays so.
        if unsafe { libc::dup2(nothing.as_raw_fd(), standard) } < 0 {
            return Err(std::io::Error::last_os_error());
        }
    }
    Ok((input.into(), output.into()))
}

/// The grammar shares these pipes. The server passes over lines that are not answers.
#[cfg(windows)]
fn take_standard_streams() -> std::io::Result<(File, File)> {
    use std::os::windows::io::AsHandle;
    let input = std::io::stdin().as_handle().try_clone_to_owned()?;
    let output = std::io::stdout().as_handle().try_clone_to_owned()?;
    Ok((input.into(), output.into()))
}

/// Ends the process once it has more than `most` MiB.
fn watch_memory(most: usize) {
    let watch = move || {
        loop {
            std::thread::sleep(std::time::Duration::from_millis(50));

            if memory_stats::memory_stats().is_some_and(|stats| stats.physical_mem >> 20 > most) {
                std::process::exit(TOO_LARGE);
            }
        }
    };
    // Without the thread, the server still ends a load that takes too long.
    let _ = std::thread::Builder::new().spawn(watch);
}

/// Does what `petfsg check` does.
fn check(session: &Session, roots: &Roots) -> Report {
    let work = || {
        match roots {
            Roots::Grammar(paths) => session.open(paths)?,
            Roots::Alone(path) => open_alone(session, path)?,
        }
        match session.installed() {
            Some(_) => session.lint_grammars(),
            None => Ok(()),
        }
    };
    let goal = Term::atom("compile_grammar");
    if session
        .survive(session.prolog.guarded(session, &goal, true, work))
        .is_err()
    {
        session.report(Diagnostic::plain("The grammar's program halted."));
    }

    let mut report = Report {
        problems: problems(session),
        ..Report::default()
    };
    if let Some(application) = session.installed() {
        report.dialect = Some(application.front_end.names()[0].name.into());
        let signature = &application.grammars[0].signature;
        for feature in signature.features() {
            let introducer = signature.type_name(signature.introducer(feature));
            let name = signature.feature_name(feature).to_string();
            report.introducers.insert(name, introducer.to_string());
        }
    }
    report
}

/// Loads a file as a grammar or as a program. Of a part of a grammar, only the syntax can be judged.
fn open_alone(session: &Session, path: &Path) -> Result<(), Fault> {
    let text = session.read_source(path)?.text();
    if let Some(front_end) = dialect_of_file(session, path, &text)
        && front_end.notation().is_part(path, &text)
    {
        session.report(Diagnostic {
            severity: Severity::Note,
            ..Diagnostic::plain(
                "No grammar was found that reads this file, so it is checked by itself.",
            )
            .note("to name the grammar: petfsg lsp -G PATH")
        });
        session.enter_dialect(front_end);
        return front_end.notation().check_part(session, path);
    }
    let mut is_grammar = !matches!(session.classify(&text), FileKind::Program)
        || owner_of(session, path, &text).is_some()
        || session.options.dialect.is_some();
    for front_end in session.front_ends() {
        is_grammar = is_grammar || front_end.is_grammar(session, path)?;
    }
    match is_grammar {
        true => session.open(&[path.into()]),
        false => session.consult_path(path),
    }
}

fn problems(session: &Session) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut refused: Option<Span> = None;
    for diagnostic in session.take_diagnostics() {
        let span = diagnostic.span;
        let before = std::mem::replace(&mut refused, is_refusal(&diagnostic).then_some(span));
        // That a refused goal then fails is no fault of the grammar's.
        let follows_refusal = before.is_some_and(|goal| goal.contains(span) || span.contains(goal));
        if follows_refusal && diagnostic.severity == Severity::Error {
            continue;
        }
        let path = span.source().and_then(|source| session.path_of(source));
        problems.push(Problem {
            place: path.map(|path| (real_path(&path), span.start()..span.end().start())),
            severity: diagnostic.severity,
            message: diagnostic.message,
            notes: diagnostic.notes,
        });
    }
    problems
}

fn describe(session: &Session, symbol: &Symbol, item: Option<Place>) -> String {
    let Some(application) = session.installed() else {
        return String::new();
    };
    let span = item.and_then(|(path, bytes)| {
        let source = session.source_at(&path)?;
        Some(source.span(bytes.start, bytes.end))
    });
    let notation = application.front_end.notation();
    let mut description = match notation.describe(session, symbol, span.unwrap_or_default()) {
        Ok(description) => description,
        Err(fault) => fault
            .recover()
            .map(|error| error.message)
            .unwrap_or_default(),
    };
    // A printing hook may have failed, or have been refused.
    for diagnostic in session.take_diagnostics() {
        description += &format!("\n{}", diagnostic.message);
    }
    description
}
