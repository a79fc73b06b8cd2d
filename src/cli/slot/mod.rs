//! `petfsg slot`: the Slot Grammar shell (section 8 of the report).

mod files;
mod interactive;
mod regression;
pub mod wordnet;

use crate::session::{Session, counted};
use crate::slot::{Grammar, Segment, show};
use crate::solve::Fault;
use crate::syntax::Diagnostic;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

const MODES: [&str; 4] = ["-dofile", "-segfile", "-sgtest", "-compare"];
const WITH_VALUE: [&str; 8] = [
    "-G",
    "-on",
    "-off",
    "-sa",
    "-sgeditor",
    "-outfname",
    "-compfile",
    "-flist",
];

/// The original's arguments, which have one dash.
#[derive(Default)]
pub struct Invocation {
    mode: Option<String>,
    files: Vec<String>,
    options: Vec<(String, String)>,
}

impl Invocation {
    /// Sorts the arguments.
    pub fn read(arguments: &[String]) -> Result<Invocation, Fault> {
        let (mut invocation, mut arguments) = (Invocation::default(), arguments.iter().cloned());
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "-notags" => invocation.options.push(("-on".into(), "sgml".into())),
                mode if MODES.contains(&mode) && invocation.mode.is_none() => {
                    invocation.mode = Some(argument)
                }
                key if WITH_VALUE.contains(&key) => {
                    let value = arguments
                        .next()
                        .ok_or_else(|| Fault::unusable(format!("{key} needs a value.")))?;
                    invocation.options.push((argument, value));
                }
                key if key.starts_with('-') || invocation.mode.is_none() => {
                    let error = Diagnostic::plain(format!("Unexpected argument {key}."))
                        .suggest(key, MODES.into_iter().chain(WITH_VALUE));
                    return Err(Fault::unreadable(
                        error.note("options with two dashes go before those with one"),
                    ));
                }
                _ => invocation.files.push(argument),
            }
        }
        Ok(invocation)
    }

    fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        self.options
            .iter()
            .filter(move |(name, _)| name == key)
            .map(|(_, value)| value.as_str())
    }

    /// The grammars that are named among the arguments.
    pub fn grammars(&self) -> impl Iterator<Item = PathBuf> {
        self.values("-G").map(PathBuf::from)
    }
}

/// A slot grammar at work.
struct Shell<'s> {
    session: &'s Session,
    grammar: Rc<Grammar>,
}

/// Does what the arguments ask, with the loaded grammar.
pub fn run(session: &Session, invocation: &Invocation) -> Result<(), Fault> {
    let grammar = crate::dialect::slot::grammar(session);
    for (key, value) in &invocation.options {
        match key.as_str() {
            "-on" | "-off" => {
                set_flag(session, value, f64::from(key == "-on")).map_err(super::as_misuse)?
            }
            "-sa" => {
                crate::dialect::slot::flags(session)
                    .borrow_mut()
                    .subject_areas = value.split_whitespace().map(String::from).collect()
            }
            _ => {}
        }
    }
    let shell = || {
        Ok::<_, Fault>(Shell {
            session,
            grammar: grammar
                .clone()
                .ok_or_else(|| Fault::unusable("Name the folder of a slot grammar with -G."))?,
        })
    };
    match invocation.mode.as_deref() {
        None => shell()?.converse(invocation.values("-sgeditor").last()),
        Some("-compare") => regression::compare(session, invocation),
        Some("-segfile") => {
            shell()?.segment_files(&invocation.files, invocation.values("-outfname").last())
        }
        Some(mode) => {
            let (inputs, output) = match &invocation.files[..] {
                [] => return Err(Fault::unusable(format!("{mode} needs a file to read."))),
                [input] => (std::slice::from_ref(input), files::USUAL_OUTPUT),
                [input, output] => (std::slice::from_ref(input), output.as_str()),
                _ => {
                    return Err(Fault::unusable(format!(
                        "{mode} takes a file to read and one to write. Put a pattern in quotes."
                    )));
                }
            };
            if mode == "-sgtest" {
                shell()?.test_files(inputs, output)
            } else {
                shell()?.do_files(inputs, output)
            }
        }
    }
}

fn set_flag(session: &Session, name: &str, value: f64) -> Result<(), Fault> {
    if !crate::dialect::slot::flags(session)
        .borrow_mut()
        .set(name, value)?
    {
        session
            .console()
            .log(&format!("The flag {name} has no effect here.\n"));
    }
    Ok(())
}

impl Shell<'_> {
    fn is_on(&self, flag: &str) -> bool {
        crate::dialect::slot::flags(self.session)
            .borrow()
            .is_on(flag)
    }

    /// What the flags have printed for a segment, and whether it has a complete parse. Times go to standard error.
    fn report(&self, segment: &Segment) -> Result<(String, bool), Fault> {
        let (flags, started) = (
            crate::dialect::slot::flags(self.session).borrow(),
            Instant::now(),
        );
        let mut text = if flags.is_on("echoseg") {
            format!("{}\n", segment.text)
        } else {
            String::new()
        };
        if flags.is_on("toktrace0") {
            text += &format!("Tokens: {}\n", segment.unsplit.join(" | "));
        }
        for place in (0..=segment.words.len()).filter(|_| flags.is_on("toktrace")) {
            let marks: String = segment
                .marks(place)
                .iter()
                .map(|mark| format!(" [{}]", mark.symbol))
                .collect();
            text += &format!(
                "{place}{}{marks}\n",
                place
                    .checked_sub(1)
                    .map(|index| format!(" {}", segment.words[index]))
                    .unwrap_or_default()
            );
        }
        let most = if flags.is_on("all") {
            self.session.options.max_results
        } else {
            1
        };
        let parsed = match self.grammar.parse(
            segment.clone(),
            &flags,
            self.session.limits(),
            &self.session.prolog.interrupt,
            most,
        ) {
            Ok(parsed) => parsed,
            Err(fault) => {
                return self
                    .session
                    .survive(Err(fault))
                    .map(|()| (text + "Not parsed.\n", false));
            }
        };
        text += &parsed.output;
        if let Some(warning) = &parsed.warning {
            self.session.report(warning.clone());
        }
        text.extend(
            parsed
                .analyses
                .iter()
                .filter(|_| flags.is_on("syn"))
                .map(|top| show::tree(top, segment, &flags) + "\n"),
        );
        if flags.is_on("shownumparses") && !flags.is_on("noparse") {
            text += &if parsed.count == 0 {
                "Incomplete parse.\n".into()
            } else {
                format!("{}.\n", counted(parsed.count, "parse"))
            };
        }
        if flags.is_on("stortrace") {
            text += &format!(
                "{} added to the chart.\n",
                counted(parsed.phrases, "phrase")
            );
        }
        if flags.is_on("timit") && std::io::IsTerminal::is_terminal(&std::io::stderr()) {
            self.session.console().log(&format!(
                "Time: {:.1} ms\n",
                started.elapsed().as_secs_f64() * 1e3
            ));
        }
        Ok((text, parsed.count > 0))
    }
}
