//! Our parsers, for the targets in `fuzz/`. None of these runs what it reads. This is no part of the API.

use crate::dialect::slot::SlotGrammar;
use crate::session::FrontEnd;
use crate::slot::{Flags, Grammar, Segment, show};
use crate::solve::{Limit, Limits};
use crate::syntax::{Operators, Quotes, Reader, Source, Style, decode};

fn source(name: &str, bytes: &[u8]) -> Source {
    Source::new(name, &decode(bytes).text)
}

/// Reads Prolog text, and prints each term or error.
pub fn prolog(bytes: &[u8]) {
    let (mut reader, operators) = (
        Reader::new(source("text", bytes)),
        Operators::standard().with(crate::dialect::trale::OPERATORS),
    );
    while let Some(read) = reader.read(&operators, Quotes::Codes) {
        drop(
            read.map(|term| Style::quoted(&operators).write(&term))
                .map_err(|error| error.to_string()),
        );
    }
}

/// Reads TDL, and prints each error.
pub fn tdl(bytes: &[u8]) {
    for statement in crate::dialect::tdl::reader::read(source("text", bytes), &Limits::default()) {
        drop(statement.map_err(|error| error.to_string()));
    }
}

/// Compiles a TRALE signature.
pub fn signature(bytes: &[u8]) {
    let declared = crate::dialect::trale::read_signature_file(source("signature", bytes));
    let compiled = declared.hierarchy.complete(100);
    declared
        .problems
        .iter()
        .chain(&compiled.errors)
        .for_each(|problem| drop(problem.to_string()));
}

/// Loads the slot grammar of `petfsg new` with `bytes` in place of the files that end so, and parses with it.
pub fn slot(ending: &str, bytes: &[u8]) {
    let file = |(name, text): &(&str, &str)| {
        source(
            name,
            if name.ends_with(ending) {
                bytes
            } else {
                text.as_bytes()
            },
        )
    };
    let (grammar, problems) = Grammar::new(
        &Vec::from_iter(SlotGrammar.names()[0].project[..5].iter().map(file)),
        100,
    );
    problems
        .iter()
        .for_each(|problem| drop(problem.to_string()));
    let mut limits = Limits::default();
    limits.lower(Limit::Edges, 200);
    if let Ok(parsed) = grammar.parse(
        Segment::new(&grammar, "The owl, Ada sees (owls)."),
        &Flags::default(),
        limits,
        &Default::default(),
        3,
    ) {
        drop((parsed.text(&Flags::default()), show::conllu(&parsed, 1)));
        if let Ok(converter) = crate::slot::Converter::new(&grammar) {
            drop(converter.convert(&parsed, 1, drop));
        }
    }
}

/// Reads a saved state, also with its checksum put right, and a saved result.
pub fn state(bytes: &[u8]) {
    let header = format!(
        "petfsg saved state 1 {:08x}\n",
        crc32fast::hash(bytes.trim_ascii_end())
    );
    drop([bytes, &[header.as_bytes(), bytes].concat()].map(crate::session::parse_state));
    let sheet = serde_json::from_slice(bytes)
        .ok()
        .and_then(|value| crate::render::json::read_sheet(&value, crate::dialect::CONVENTIONS));
    drop(sheet.map(|sheet| {
        crate::render::text::item(&sheet, sheet.roots[0]) + &crate::render::text::waiting(&sheet)
    }));
}

/// Reads a profile whose files are the parts of `bytes` between form feeds, and the same as a table of items.
pub fn profile(bytes: &[u8]) {
    let Ok(folder) = tempfile::tempdir() else {
        return;
    };
    for (name, part) in ["item", "parse", "result", "run", "relations"]
        .iter()
        .zip(bytes.split(|byte| *byte == 0x0c))
    {
        drop(std::fs::write(folder.path().join(name), part));
    }
    drop(
        crate::suite::Profile::read(folder.path())
            .and_then(|profile| crate::suite::compare(&profile, &profile)),
    );
    drop(crate::suite::table_items(source("table", bytes)).map_err(|error| error.to_string()));
}
