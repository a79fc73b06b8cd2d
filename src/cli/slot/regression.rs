//! `-compare`: the segments whose parses differ between two results of `-sgtest`.

use super::Invocation;
use crate::session::{Session, counted, write_atomically};
use crate::slot::Segment;
use crate::slot::show::Shown;
use crate::solve::Fault;
use indexmap::IndexMap;
use std::path::Path;

fn read(session: &Session, file: &str) -> Result<String, Fault> {
    Ok(crate::syntax::decode(&session.read_bytes(Path::new(file))?).text)
}

/// Each segment with its parse.
fn results(session: &Session, file: &str) -> Result<IndexMap<String, String>, Fault> {
    let text = read(session, file)?;
    let lines: Vec<&str> = text.trim_end().lines().collect();
    let pair = |(index, pair): (usize, &[&str])| match pair {
        [segment, parse] if *parse == "error" || Shown::from_line(parse).is_some() => {
            Ok((segment.to_string(), parse.to_string()))
        }
        _ => Err(Fault::unusable(format!(
            "{file}:{}:1: a parse, as -sgtest writes it, was expected here.",
            2 * index + 2
        ))),
    };
    lines.chunks(2).enumerate().map(pair).collect()
}

/// Writes the differences to the file of `-compfile`, or else prints them.
pub fn compare(session: &Session, invocation: &Invocation) -> Result<(), Fault> {
    let listed = invocation
        .values("-flist")
        .map(|file| read(session, file))
        .collect::<Result<Vec<_>, _>>()?
        .join("\n");
    let names: Vec<&str> = invocation
        .files
        .iter()
        .map(String::as_str)
        .chain(listed.split_whitespace())
        .collect();
    if names.is_empty() || names.len() % 2 == 1 {
        return Err(Fault::unusable(
            "-compare needs an old and a new file, or -flist and a file of such pairs.",
        ));
    }
    let (flags, mut text, mut count) = (
        crate::dialect::slot::flags(session).borrow(),
        String::new(),
        0,
    );
    for pair in names.chunks(2) {
        let (old, new) = (results(session, pair[0])?, results(session, pair[1])?);
        let all = new
            .keys()
            .chain(old.keys().filter(|segment| !new.contains_key(*segment)));
        for text_of_segment in all.filter(|segment| old.get(*segment) != new.get(*segment)) {
            let segment = Segment {
                text: text_of_segment.clone(),
                place: 0..text_of_segment.chars().count(),
                ..Segment::default()
            };
            let shown = |results: &IndexMap<String, String>| {
                let tree = results
                    .get(text_of_segment)
                    .and_then(|line| Shown::from_line(line));
                tree.map_or("(none)\n".into(), |tree| tree.display(&segment, &flags))
            };
            text += &format!(
                "{}: {}\nOld:\n{}New:\n{}\n",
                pair[1],
                segment.text,
                shown(&old),
                shown(&new)
            );
            count += 1;
        }
    }
    match invocation.values("-compfile").last() {
        Some(file) => write_atomically(Path::new(file), text.as_bytes(), false)?,
        None => session.console().print(&text),
    }
    session
        .console()
        .log(&format!("{} changed\n", counted(count, "segment")));
    Ok(())
}
