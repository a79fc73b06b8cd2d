//! `petfsg generate`.

use crate::chart::Strategy;
use crate::dialect::trale::{self, Source};
use crate::grammar::Rule;
use crate::session::{Sentence, Session};
use crate::solve::{Fault, Limit};
use indexmap::IndexSet;

/// Prints the strings for each input, which is a description or, if `paraphrase`, a sentence.
pub fn run(
    session: &Session,
    inputs: &[String],
    paraphrase: bool,
    root: Option<&str>,
) -> Result<(), Fault> {
    trale::theory(session).map_err(super::as_misuse)?;
    let root = root
        .map(|text| session.root_from_text(text))
        .transpose()
        .map_err(super::as_misuse)?
        .flatten();
    let mut given = inputs.iter().cloned().map(Ok);
    while let Some(line) = if inputs.is_empty() {
        session
            .console()
            .input()
            .next(session.limits().get(Limit::Line))
    } else {
        given.next()
    } {
        match line {
            Ok(blank) if blank.trim().is_empty() => {}
            Ok(input) => session.survive(answer(session, &input, paraphrase, &root))?,
            Err(_) => session.survive(Err(session.limits().exceeded(Limit::Line)))?,
        }
        session.console().check()?;
    }
    Ok(())
}

fn answer(
    session: &Session,
    input: &str,
    paraphrase: bool,
    root: &Option<Rule>,
) -> Result<(), Fault> {
    let (structures, root) = if paraphrase {
        let sentence = session.sentence(input)?;
        let parsed = session.parse(
            Sentence {
                root: root.clone().or(sentence.root),
                ..sentence
            },
            Strategy::Fast,
        )?;
        (
            parsed
                .parse
                .roots
                .into_iter()
                .map(|(_, structure)| (*structure).clone())
                .collect(),
            parsed.sentence.root,
        )
    } else {
        (
            trale::satisfiers(session, &[session.read_goal(input)?], None)?.0,
            None,
        )
    };
    let mut printed = IndexSet::new();
    for structure in &structures {
        let generated = trale::generate(
            session,
            if paraphrase {
                Source::Meaning(structure, root.as_ref())
            } else {
                Source::Structure(structure)
            },
        )?;
        generated
            .strings
            .into_iter()
            .filter(|string| printed.insert(string.clone()))
            .for_each(|string| session.console().say(&string));
        generated.stopped.map_or(Ok(()), Err)?;
    }
    let why = match (structures.is_empty(), paraphrase) {
        (true, true) => "has no parse",
        (true, false) => "is met by no structure",
        (false, _) => "gives no string",
    };
    if printed.is_empty() {
        session.console().log(&format!("{} {why}.\n", input.trim()));
    }
    Ok(())
}
