//! The files of an [incr tsdb()] profile: a schema, and a file of rows for each relation.

use crate::session::shown;
use crate::solve::Fault;
use crate::syntax::decode;
use indexmap::IndexMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The columns of each relation, with whether they hold integers.
pub struct Schema(IndexMap<String, Vec<(String, bool)>>);

/// What the rows of one file have in common.
struct Layout {
    file: String,
    columns: Vec<(String, bool)>,
}

/// One line of a relation.
pub struct Row {
    layout: Rc<Layout>,
    line: usize,
    fields: Vec<String>,
}

/// A file that is open only during a read, since a merge may read from more files than can be open.
struct Reopened {
    path: PathBuf,
    position: u64,
}

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.position))?;
        file.read(buffer)
            .inspect(|count| self.position += *count as u64)
    }
}

/// Where a relation is kept if it is compressed.
pub fn compressed(path: &Path) -> PathBuf {
    path.with_added_extension("gz")
}

/// Of a relation's plain and compressed files, the newer. A tie goes to the plain one, as in PyDelphin.
fn current_file(plain: PathBuf) -> PathBuf {
    // A missing file has no time, and so is older than any other.
    let changed = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    let twin = compressed(&plain);
    if twin.is_file() && changed(&twin) > changed(&plain) {
        twin
    } else {
        plain
    }
}

/// The lines, with their ends, of a file that may be compressed; none if it is missing.
pub fn lines(path: &Path) -> impl Iterator<Item = Result<String, Fault>> + use<> {
    let name = shown(path);
    let bytes = Reopened {
        path: path.into(),
        position: 0,
    };
    let file: Box<dyn Read> = if !path.exists() {
        Box::new(std::io::empty())
    } else if path.extension().is_some_and(|extension| extension == "gz") {
        Box::new(flate2::read::MultiGzDecoder::new(bytes))
    } else {
        Box::new(bytes)
    };
    let mut reader: Box<dyn BufRead> = Box::new(BufReader::with_capacity(1 << 16, file));
    let mut next = move || -> std::io::Result<Option<String>> {
        let mut bytes = Vec::new();
        if matches!(reader.fill_buf()?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            reader.read_to_end(&mut bytes)?;
            reader = Box::new(std::io::Cursor::new(
                decode(&std::mem::take(&mut bytes)).text,
            ));
        }
        let is_line = reader.read_until(b'\n', &mut bytes)? > 0;
        Ok(is_line.then(|| {
            String::from_utf8(bytes).unwrap_or_else(|error| decode(error.as_bytes()).text)
        }))
    };
    std::iter::from_fn(move || {
        next()
            .map_err(|error| Fault::unusable(format!("Cannot read {name}: {error}.")))
            .transpose()
    })
}

fn unescaped(field: &str) -> String {
    let parts = field
        .split(r"\\")
        .map(|part| part.replace(r"\s", "@").replace(r"\n", "\n"));
    Vec::from_iter(parts).join("\\")
}

impl Schema {
    /// The schema that the text of a `relations` file declares.
    pub fn parse(text: &str) -> Schema {
        let mut relations = IndexMap::<String, Vec<_>>::new();
        for line in text
            .lines()
            .map(|line| line.split('#').next().unwrap_or("").trim())
        {
            match (
                line.strip_suffix(':'),
                line.split_whitespace().next(),
                relations.last_mut(),
            ) {
                (Some(name), ..) => drop(relations.insert(name.into(), Vec::new())),
                (_, Some(name), Some((_, columns))) => {
                    columns.push((name.into(), line.contains(":integer")))
                }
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
        let field = |(name, is_integer): &(String, bool)| match values
            .iter()
            .find(|(column, _)| column == name)
        {
            Some((_, value)) => value
                .replace('\\', r"\\")
                .replace("\r\n", "\n")
                .replace(['\n', '\r'], r"\n")
                .replace('@', r"\s"),
            None => if *is_integer { "-1" } else { "" }.into(),
        };
        Vec::from_iter(self.0[relation].iter().map(field)).join("@") + "\n"
    }

    /// The rows of a relation. If it `may_be_cut`, a last line without its end is left out.
    pub fn rows(
        &self,
        folder: &Path,
        relation: &str,
        may_be_cut: bool,
    ) -> impl Iterator<Item = Result<Row, Fault>> + use<> {
        let (path, columns) = (current_file(folder.join(relation)), self.0.get(relation));
        let layout = Rc::new(Layout {
            file: shown(&path),
            columns: columns.cloned().unwrap_or_default(),
        });
        let row = move |(text, line): (Result<String, Fault>, usize)| {
            let text = text?;
            let fields = text
                .trim_start_matches('\u{feff}')
                .trim_end_matches(['\n', '\r']);
            if fields.is_empty() || may_be_cut && !text.ends_with('\n') {
                return Ok(None);
            }
            let row = Row {
                layout: layout.clone(),
                line,
                fields: fields.split('@').map(unescaped).collect(),
            };
            match (row.fields.len(), layout.columns.len()) {
                (found, declared) if found == declared => Ok(Some(row)),
                (found, declared) => Err(row.fault(&format!(
                    "has {found} fields, where the relations file declares {declared}"
                ))),
            }
        };
        columns
            .map(|_| lines(&path))
            .into_iter()
            .flatten()
            .zip(1..)
            .map(row)
            .filter_map(Result::transpose)
    }
}

impl Row {
    /// The value of a column; empty if the relation has no such column.
    pub fn get(&self, column: &str) -> &str {
        self.layout
            .columns
            .iter()
            .position(|(name, _)| name == column)
            .map_or("", |index| &self.fields[index])
    }

    /// The value of a column, if it is a natural number.
    pub fn number<N: std::str::FromStr>(&self, column: &str) -> Option<N> {
        self.get(column).parse().ok()
    }

    /// The value of a column that identifies something.
    pub fn key(&self, column: &str) -> Result<u64, Fault> {
        self.number(column)
            .ok_or_else(|| self.fault(&format!("has no number for {column}")))
    }

    /// The fault of this row.
    pub fn fault(&self, what: &str) -> Fault {
        Fault::unusable(format!(
            "The row at {}:{}:1 {what}.",
            self.layout.file, self.line
        ))
    }
}
