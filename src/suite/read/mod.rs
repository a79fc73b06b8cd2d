//! Test items from every kind of suite.

pub mod table;
mod terms;
mod text;

pub use terms::items_of_grammar;

use super::{Item, Profile, is_profile};
use crate::session::{Session, shown};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, decode, words_in};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Items as they are read.
pub type Items<'s> = Box<dyn Iterator<Item = Result<Item, Fault>> + 's>;

enum Suite<'s> {
    /// Items that may have numbers of their own; 0 is none.
    Listed(Vec<Item>),
    Streamed(Items<'s>),
}

/// The items of some suites, or with none of the grammar, each with a number that no other has.
pub fn read_suites<'s>(session: &'s Session, paths: &[PathBuf]) -> Result<Items<'s>, Fault> {
    let mut suites = paths
        .iter()
        .map(|path| open(session, path))
        .collect::<Result<Vec<_>, _>>()?;
    if paths.is_empty() {
        suites.push(Suite::Listed(items_of_grammar(session, None)?));
    }
    let listed = suites.iter_mut().filter_map(|suite| {
        if let Suite::Listed(items) = suite {
            Some(items)
        } else {
            None
        }
    });
    let (mut taken, mut repeated) = (FxHashSet::default(), 0);
    for item in listed.flatten().filter(|item| item.id > 0) {
        if !taken.insert(item.id) {
            (item.id, repeated) = (0, repeated + 1);
        }
    }
    if repeated > 0 {
        let items = crate::session::counted(repeated, "item");
        session.report(Diagnostic::warning(
            Default::default(),
            format!("New numbers were given to {items} whose number was taken."),
        ));
    }
    let highest = Rc::new(Cell::new(taken.into_iter().max().unwrap_or(0)));
    let numbered = move |item: Item| Item {
        id: if item.id == 0 {
            highest.replace(highest.get() + 1) + 1
        } else {
            item.id
        },
        ..item
    };
    let items = suites.into_iter().flat_map(|suite| match suite {
        Suite::Listed(items) => Box::new(items.into_iter().map(Ok)),
        Suite::Streamed(items) => items,
    });
    Ok(Box::new(items.map(move |item| item.map(&numbered))))
}

fn open<'s>(session: &'s Session, path: &Path) -> Result<Suite<'s>, Fault> {
    let empty = || Fault::unusable(format!("There are no test items in {}.", shown(path)));
    let suite = match path.to_str() {
        Some("-") => Suite::Streamed(text::items(session, "standard input".into(), |most| {
            session.console().input().next(most)
        })),
        Some(name)
            if !path.exists()
                && session.application().is_ok_and(|known| {
                    known
                        .interface
                        .suites
                        .keys()
                        .any(|suite| suite.name() == name)
                }) =>
        {
            Suite::Listed(items_of_grammar(session, Some(name))?)
        }
        _ if is_profile(path) => Suite::Listed(Profile::items(path)?),
        _ => from_file(session, path)?,
    };
    match suite {
        Suite::Listed(items) if items.is_empty() => Err(empty()),
        Suite::Streamed(mut items) => Ok(Suite::Streamed(Box::new(
            [items.next().ok_or_else(empty)?].into_iter().chain(items),
        ))),
        listed => Ok(listed),
    }
}

fn from_file<'s>(session: &'s Session, path: &Path) -> Result<Suite<'s>, Fault> {
    /// How much of a file tells what kind it is.
    const SAMPLE: u64 = 16 << 10;
    let unreadable = |error| Fault::unusable(format!("Cannot read {}: {error}.", shown(path)));
    let (mut file, mut start) = (std::fs::File::open(path).map_err(unreadable)?, Vec::new());
    file.by_ref()
        .take(SAMPLE)
        .read_to_end(&mut start)
        .map_err(unreadable)?;
    let (sample, ending) = (
        decode(&start).text,
        path.extension().unwrap_or_default().to_ascii_lowercase(),
    );
    // A pipe cannot be read twice.
    let mut stream = std::io::Cursor::new(start).chain(file);
    let is_table = ending == "csv" || ending == "tsv" || table::header(&sample).is_some();
    if !is_table
        && ending != "pl"
        && !words_in(&sample).any(|words| matches!(words[..], ["t" | "suite", "(", ..]))
    {
        let (mut lines, name) = (crate::prolog::Lines::new(stream), shown(path));
        return Ok(Suite::Streamed(text::items(
            session,
            shown(path),
            move |most| {
                let line = lines.next(most);
                session.mention_encoding(&name, lines.new_guess());
                line
            },
        )));
    }
    let (most, mut bytes) = (
        session.limits().get(crate::solve::Limit::File) << 20,
        Vec::new(),
    );
    stream
        .by_ref()
        .take(most as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    session
        .limits()
        .check(crate::solve::Limit::File, bytes.len().div_ceil(1 << 20))?;
    let decoded = decode(&bytes);
    session.mention_encoding(&shown(path), decoded.guessed);
    let source = crate::syntax::Source::new(&shown(path), &decoded.text);
    let items = if is_table {
        table::items(source)
    } else {
        terms::items(session, source)
    };
    items.map(Suite::Listed).map_err(Fault::unreadable)
}
