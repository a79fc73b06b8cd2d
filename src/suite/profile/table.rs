//! The files of an [incr tsdb()] profile: a schema, and a file of rows for each relation.

use crate::session::shown;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, decode};
use indexmap::IndexMap;
use std::io::Read;
use std::path::Path;

/// The columns of each relation, with whether they hold integers.
pub struct Schema(IndexMap<String, Vec<(String, bool)>>);

/// One line of a relation.
pub struct Row<'s> {
    columns: &'s [(String, bool)],
    fields: Vec<String>,
    /// The file and line.
    place: String,
}

/// The fault of a profile that cannot be used.
pub fn unusable(message: String) -> Fault {
    Fault::unreadable(Diagnostic::plain(message))
}

/// The text of a file or of its compressed twin; nothing if there is neither.
pub fn contents(path: &Path) -> Result<Vec<u8>, Fault> {
    let (mut bytes, compressed) = (Vec::new(), path.with_added_extension("gz"));
    let read = match (path.exists(), compressed.exists()) {
        (true, _) => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
        (_, true) => std::fs::File::open(compressed)
            .and_then(|file| flate2::read::MultiGzDecoder::new(file).read_to_end(&mut bytes)),
        _ => Ok(0),
    };
    read.map(|_| bytes).map_err(|error| unusable(format!("Cannot read {}: {error}.", shown(path))))
}

fn unescaped(field: &str) -> String {
    let parts = field.split(r"\\").map(|part| part.replace(r"\s", "@").replace(r"\n", "\n"));
    Vec::from_iter(parts).join("\\")
}

impl Schema {
    /// The schema that the text of a `relations` file declares.
    pub fn parse(text: &str) -> Schema {
        let mut relations = IndexMap::<String, Vec<_>>::new();
        for line in text.lines().map(|line| line.split('#').next().unwrap_or("").trim()) {
            match (line.strip_suffix(':'), line.split_whitespace().next(), relations.last_mut()) {
                (Some(name), ..) => drop(relations.insert(name.into(), Vec::new())),
                (_, Some(name), Some((_, columns))) => columns.push((name.into(), line.contains(":integer"))),
                _ => {}
            }
        }
        Schema(relations)
    }

    /// The names of the relations.
    pub fn relations(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The line for a row with these values. Other integers are -1, and other strings empty.
    pub fn line(&self, relation: &str, values: &[(&str, String)]) -> String {
        let field = |(name, is_integer): &(String, bool)| match values.iter().find(|(column, _)| column == name) {
            Some((_, value)) => {
                value.replace('\\', r"\\").replace("\r\n", "\n").replace(['\n', '\r'], r"\n").replace('@', r"\s")
            }
            None => if *is_integer { "-1" } else { "" }.into(),
        };
        Vec::from_iter(self.0[relation].iter().map(field)).join("@") + "\n"
    }

    /// The rows of a relation. If it `may_be_cut`, a last line without its end is left out.
    pub fn rows(&self, folder: &Path, relation: &str, may_be_cut: bool) -> Result<Vec<Row<'_>>, Fault> {
        let (path, Some(columns)) = (folder.join(relation), self.0.get(relation)) else { return Ok(Vec::new()) };
        let mut bytes = contents(&path)?;
        if may_be_cut {
            bytes.truncate(bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1));
        }
        let (text, name) =
            (String::from_utf8(bytes).unwrap_or_else(|error| decode(error.as_bytes()).text), shown(&path));
        let row = |(line, number): (&str, usize)| {
            let row =
                Row { columns, fields: line.split('@').map(unescaped).collect(), place: format!("{name}:{number}:1") };
            let counts =
                format!("has {} fields, where the relations file declares {}", row.fields.len(), columns.len());
            if row.fields.len() == columns.len() { Ok(row) } else { Err(row.fault(&counts)) }
        };
        text.trim_start_matches('\u{feff}').lines().zip(1..).filter(|(line, _)| !line.is_empty()).map(row).collect()
    }
}

impl Row<'_> {
    /// The value of a column; empty if the relation has no such column.
    pub fn get(&self, column: &str) -> &str {
        self.columns.iter().position(|(name, _)| name == column).map_or("", |index| &self.fields[index])
    }

    /// The value of a column, if it is a natural number.
    pub fn number<N: std::str::FromStr>(&self, column: &str) -> Option<N> {
        self.get(column).parse().ok()
    }

    /// The value of a column that identifies something.
    pub fn key(&self, column: &str) -> Result<u64, Fault> {
        self.number(column).ok_or_else(|| self.fault(&format!("has no number for {column}")))
    }

    /// The fault of this row.
    pub fn fault(&self, what: &str) -> Fault {
        unusable(format!("The row at {} {what}.", self.place))
    }
}
