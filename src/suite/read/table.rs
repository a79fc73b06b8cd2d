//! TSV and CSV, as spreadsheets save them.

use super::text::starred;
use crate::suite::{Expectation, Item};
use crate::syntax::{Diagnostic, Source};

/// How many rows of titles and notes may come before the header.
const MOST_TITLES: usize = 20;

/// Where the row that names the columns begins, and what separates them.
pub fn header(text: &str) -> Option<(usize, u8)> {
    let mut start = 0;
    text.split_inclusive('\n')
        .take(MOST_TITLES)
        .find_map(|line| {
            let has = |delimiter: u8, name| {
                line.split(delimiter as char)
                    .any(|cell| cell.trim().trim_matches('"').eq_ignore_ascii_case(name))
            };
            let delimiter = b"\t,;"
                .iter()
                .find(|delimiter| has(**delimiter, "sentence") && has(**delimiter, "parses"));
            start += line.len();
            delimiter.map(|delimiter| (start - line.len(), *delimiter))
        })
}

/// Where the first cell is that begins with a quote and does not end with its partner.
fn stray_quote(text: &str, delimiter: char) -> Option<usize> {
    let mut rest = text;
    loop {
        let at = text.len() - rest.len();
        if let Some(mut inside) = rest.strip_prefix('"') {
            rest = loop {
                let Some((_, after)) = inside.split_once('"') else {
                    return Some(at);
                };
                let Some(further) = after.strip_prefix('"') else {
                    break after.trim_start_matches(' ');
                };
                inside = further;
            };
            if !rest.is_empty() && !rest.starts_with([delimiter, '\n']) {
                return Some(at);
            }
        }
        rest = rest.split_once([delimiter, '\n'])?.1;
    }
}

/// The items of a table. Beside `sentence` and `parses` it may have `id`, `phenomenon`, `comment` and `analysis`.
pub fn items(source: Source) -> Result<Vec<Item>, Diagnostic> {
    let no_header = || {
        Diagnostic::error(
            source.span(0, 0),
            "A table of test items needs the columns sentence and parses.",
        )
    };
    let whole = source.text();
    let (start, delimiter) = header(&whole).ok_or_else(no_header)?;
    let text = &whole[start..];
    let quoting = match stray_quote(text, delimiter as char) {
        None => true,
        // Between tabs, quotes that do not enclose their cells are part of the sentences.
        Some(_) if delimiter == b'\t' => false,
        Some(at) => {
            let error = Diagnostic::error(
                source.span(start + at, start + at + 1),
                "This quote is not closed at the end of its cell.",
            );
            return Err(error.note("a quote inside a quoted cell is written twice"));
        }
    };
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .delimiter(delimiter)
        .quoting(quoting)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let (names, mut items) = (
        reader.headers().map_err(|_| no_header())?.clone(),
        Vec::new(),
    );
    for row in reader.records() {
        let row = row.map_err(|error| {
            Diagnostic::error(
                source.span(start, start),
                format!("The table cannot be read: {error}."),
            )
        })?;
        let cell = |name| {
            names
                .iter()
                .position(|found| found.eq_ignore_ascii_case(name))
                .and_then(|at| row.get(at))
                .unwrap_or("")
        };
        let faulty = |name, message: &str| {
            let begins = start
                + row
                    .position()
                    .map_or(0, |position| position.byte() as usize);
            let at = begins
                + source.text()[begins..]
                    .lines()
                    .find(|line| !line.is_empty())
                    .and_then(|line| line.rfind(cell(name)))
                    .unwrap_or(0);
            let at = at + source.text()[begins..].len()
                - source.text()[begins..].trim_start_matches('\n').len();
            Diagnostic::error(source.span(at, at + cell(name).len()), message)
        };
        let (text, by_star) = starred(cell("sentence"));
        let number = |name| {
            let whole = cell(name)
                .split_once(['.', ','])
                .filter(|(_, decimals)| matches!(*decimals, "0" | "00"));
            whole.map_or(cell(name), |(whole, _)| whole).parse::<u64>()
        };
        let expected = match (cell("parses"), number("parses")) {
            ("", _) if text.is_empty() => continue,
            _ if text.is_empty() => return Err(faulty("parses", "This row has no sentence.")),
            (_, Ok(count)) => Expectation::Exactly(count),
            ("+", _) => Expectation::AtLeastOne,
            ("" | "-" | "?", _) if by_star == Expectation::Exactly(0) => by_star,
            ("" | "-" | "?", _) => Expectation::Nothing,
            _ => {
                return Err(faulty(
                    "parses",
                    "The parses of a row are a number, + for at least one, or - for any.",
                ));
            }
        };
        let id = if cell("id").is_empty() {
            0
        } else {
            number("id").map_err(|_| faulty("id", "An id is a number."))?
        };
        items.push(Item {
            id,
            text,
            expected,
            phenomenon: cell("phenomenon").into(),
            comment: cell("comment").into(),
            analysis: cell("analysis").into(),
            ..Item::default()
        });
    }
    Ok(items)
}
