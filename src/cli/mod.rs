//! The command line: arguments to library calls.

mod arguments;
mod generate;
mod new;
mod parse;
mod slot;
mod test;

use crate::grammar::Grammar;
use crate::library::{Builder, STACK_BYTES};
use crate::prolog;
use crate::session::{Options, Session, counted};
use crate::solve::Fault;
use crate::syntax::Term;
use crate::web;
use arguments::{Arguments, Command, Loading};
use clap::{CommandFactory, Parser};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The dialect of the sample grammar, and of a new project unless another is named.
const SAMPLE_DIALECT: &str = "petfsg2";

/// Runs the `petfsg` command with the process's arguments, and returns its exit status.
///
/// The running executable is started again as the Prolog engine, so its `main` must always call this.
pub fn run_command_line() -> ExitCode {
    // A write past `ulimit -f` then fails as one to a full disk does, and leaves no temporary file.
    #[cfg(unix)]
    // SAFETY: no handler is installed.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    if let Some(status) = prolog::serve_if_asked() {
        return status;
    }
    let arguments = Arguments::parse();
    ExitCode::from(stacker::grow(STACK_BYTES, || run(arguments)))
}

/// A session on this thread. The program, unlike one that embeds us, can open a browser.
fn new_session(options: Options) -> Session {
    Builder::with_options(options)
        .builtins(web::BROWSING)
        .engine_executable(prolog::own_executable())
        .session()
}

fn run(arguments: Arguments) -> u8 {
    let session = new_session(Options {
        silent: matches!(arguments.command, Some(Command::Worker)),
        costly_lints: matches!(arguments.command, Some(Command::Check)),
        ..arguments.loading.options()
    });
    session.use_screen();
    let is_prompt = arguments.command.is_none();
    let result = perform(&session, arguments);
    session.console().flush();
    match result.and_then(|()| session.console().check()) {
        // A mistake at the prompt has been answered there.
        Ok(()) => u8::from(
            session.errors() > 0
                && !(is_prompt && std::io::IsTerminal::is_terminal(&std::io::stdin())),
        ),
        Err(Fault::Halt(status)) => status,
        Err(Fault::Interrupted) => 130,
        Err(fault) => {
            let status = if matches!(fault, Fault::Unreadable(_)) {
                2
            } else {
                1
            };
            session.survive(Err(fault)).map_or(1, |()| status)
        }
    }
}

fn perform(
    session: &Session,
    Arguments {
        command,
        mut loading,
        files,
    }: Arguments,
) -> Result<(), Fault> {
    if matches!(command, Some(Command::Check | Command::Test(_)))
        && loading.grammars.is_empty()
        && session.holds_grammar(Path::new("."))
    {
        loading.grammars.push(".".into());
    }
    match command {
        None => {
            let interrupt = session.prolog.interrupt.clone();
            // Without the handler, Ctrl-C still ends the program.
            let _ = ctrlc::set_handler(move || interrupt.set(true));
            match load(session, &loading, &files) {
                Err(fault @ Fault::Unreadable(_)) => return Err(fault),
                result => session.survive(result)?,
            }
            crate::repl::run(session)
        }
        Some(Command::Run { files, goals }) => {
            load(session, &loading, &files)?;
            goals.iter().try_for_each(|text| {
                session.survive(
                    session
                        .read_goal(text)
                        .and_then(|goal| session.run_directive(&goal)),
                )
            })
        }
        Some(Command::Parse(options)) => {
            session.aside(|| load(session, &loading, &[]))?;
            parse::run(session, &options)
        }
        Some(Command::Test(options)) => {
            let run = |session: &Session| {
                session
                    .aside(|| load(session, &loading, &[]))
                    .and_then(|()| test::run(session, &loading.grammars, &options))
            };
            if !options.watch {
                return run(session);
            }
            test::watch(
                session,
                &test::suites(session, &loading.grammars, &options),
                || {
                    let fresh = new_session(loading.options());
                    // That tests have failed has been said, and is no reason to stop.
                    let _ = fresh.survive(run(&fresh));
                    fresh
                        .source_files()
                        .into_iter()
                        .chain(loading.grammars.clone())
                        .collect()
                },
            )
        }
        Some(Command::Generate {
            inputs,
            paraphrase,
            root,
        }) => {
            session.aside(|| load(session, &loading, &[]))?;
            generate::run(session, &inputs, paraphrase, root.as_deref())
        }
        Some(Command::Slot { arguments }) => {
            let invocation = slot::Invocation::read(&arguments)?;
            let grammars: Vec<PathBuf> = loading
                .grammars
                .into_iter()
                .chain(invocation.grammars())
                .collect();
            if !grammars.is_empty() {
                session.open(&grammars)?;
            }
            slot::run(session, &invocation)
        }
        Some(Command::Wordnet { from, output }) => {
            slot::wordnet::run(session, &loading.grammars, &from, output)
        }
        Some(Command::New { folder }) => new::run(
            session,
            &folder,
            loading.dialect.as_deref().unwrap_or(SAMPLE_DIALECT),
        ),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "petfsg", &mut script);
            session.console().print(&String::from_utf8_lossy(&script));
            Ok(())
        }
        Some(Command::Compare { old, new }) => test::compare(session, &old, &new),
        Some(Command::Merge { profile, shards }) => test::merge(session, &profile, &shards),
        Some(Command::Check) => {
            session.aside(|| load(session, &loading, &[]))?;
            session.aside(|| session.lint_grammars())?;
            session.console().log(&summary(session));
            Ok(())
        }
        Some(Command::Serve { port, host }) => {
            if loading.grammars.is_empty() {
                mention_sample(session);
            }
            web::serve(session, loading.grammars, &host, port)
        }
        Some(Command::Lsp { loader: true, .. }) => crate::lsp::load(&session.options),
        Some(Command::Lsp {
            allow_side_effects, ..
        }) => crate::lsp::serve(session, &loading.grammars, allow_side_effects),
        Some(Command::Worker) => web::work(session),
        Some(Command::Cgi { state, dir }) => {
            web::answer_cgi(session, state.as_slice(), dir.as_deref());
            Ok(())
        }
    }
}

/// The size of what has been loaded, and the number of errors in it.
fn summary(session: &Session) -> String {
    let errors = counted(session.errors(), "error");
    let (name, rules, words) = match (
        session.application(),
        crate::dialect::slot::grammar(session),
    ) {
        (Ok(application), _) => {
            let total = |count: fn(&Grammar) -> usize| {
                application
                    .grammars
                    .iter()
                    .map(|grammar| count(grammar))
                    .sum::<usize>()
            };
            (
                application.name.to_string(),
                total(|grammar| grammar.rules.len()),
                counted(total(|grammar| grammar.size()), "lexical item"),
            )
        }
        (_, Some(grammar)) => (
            grammar.name.clone(),
            grammar.size().0,
            counted(grammar.size().1, "lemma"),
        ),
        // A GULP program has neither rules nor entries of ours to count.
        _ => return format!("{errors}\n"),
    };
    format!("{name}: {}, {words}, {errors}\n", counted(rules, "rule"))
}

/// The fault as one of the command line, with its exit status.
fn as_misuse(fault: Fault) -> Fault {
    fault
        .recover()
        .map_or_else(|fault| fault, Fault::unreadable)
}

fn load(session: &Session, loading: &Loading, files: &[PathBuf]) -> Result<(), Fault> {
    let find = |file: &Path| session.find_file(&Term::atom(&*file.to_string_lossy()));
    if let ([], None, [first, ..]) = (loading.grammars.as_slice(), &loading.dialect, files)
        && session.needs_dialect(&find(first)?)?
    {
        return session.open(files);
    }
    match (loading.grammars.as_slice(), files) {
        ([], [])
            if loading
                .dialect
                .as_ref()
                .is_none_or(|dialect| dialect == SAMPLE_DIALECT) =>
        {
            mention_sample(session);
            session.open_sample()?
        }
        ([], _) => {
            if let Some(front_end) = session.chosen_dialect()? {
                session.enter_dialect(front_end);
            }
        }
        (grammars, _) => session.open(grammars)?,
    }
    files
        .iter()
        .try_for_each(|file| session.consult_path(&find(file)?))
}

/// Someone who stands in the folder of a grammar may well think that it is the one in use.
fn mention_sample(session: &Session) {
    if session.holds_grammar(Path::new(".")) {
        session
            .console()
            .log("note: The sample grammar is loaded. For the one in this folder, add -G .\n");
    }
}
