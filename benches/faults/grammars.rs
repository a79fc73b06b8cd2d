//! Scratch copies of the grammars, their clauses, and runs of the product on them.

use regex_lite::Regex;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// Other people's grammars, each with the folders beside it that it consults.
const OUTSIDE: [(&str, &[&str]); 2] = [
    ("HPSG-Lehrbuch/Grammatiken/Kapitel-14", &["Gemeinsames"]),
    ("GeoGram/gr5", &[]),
];

/// A copy of a TRALE grammar, in which faults can be planted.
pub struct Grammar {
    pub name: String,
    /// The copy's folder, which has `theory.pl` and `signature`.
    pub folder: PathBuf,
    /// The clauses of the theory and of the files in its folder that it consults.
    pub clauses: Vec<Clause>,
    _scratch: tempfile::TempDir,
}

/// A clause, from its first token to its full stop.
pub struct Clause {
    /// The file's name, as messages give it.
    pub file: String,
    pub lines: RangeInclusive<usize>,
    pub tokens: Vec<Token>,
}

/// A token, and its bytes in the file.
pub struct Token {
    pub text: String,
    pub bytes: Range<usize>,
}

/// The grammars that are at hand.
pub fn all() -> Vec<Grammar> {
    let mut grammars = Vec::new();
    match std::env::var_os("PETFSG_OUTSIDE") {
        Some(outside) => {
            for (path, neighbours) in OUTSIDE {
                grammars.push(Grammar::copy(&Path::new(&outside).join(path), neighbours));
            }
        }
        None => println!("  only our own grammar is measured: PETFSG_OUTSIDE is not set"),
    }
    let ours = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/trale-english");
    grammars.push(Grammar::copy(&ours, &[]));
    if let Ok(wanted) = std::env::var("PETFSG_GRAMMAR") {
        grammars.retain(|grammar| grammar.name == wanted);
    }
    grammars
}

impl Grammar {
    fn copy(from: &Path, neighbours: &[&str]) -> Grammar {
        let scratch = tempfile::tempdir().unwrap();
        let name = from.file_name().unwrap().to_string_lossy().to_string();
        let folder = scratch.path().join(&name);
        copy_files(from, &folder);
        for neighbour in neighbours {
            copy_files(
                &from.with_file_name(neighbour),
                &scratch.path().join(neighbour),
            );
        }
        let mut clauses = Vec::new();
        add_clauses(&folder, "theory.pl", &mut clauses);
        Grammar {
            name,
            folder,
            clauses,
            _scratch: scratch,
        }
    }

    /// What the product prints, on both outputs, for these arguments and `-G theory.pl`.
    pub fn run(&self, arguments: &[&str]) -> String {
        let executable = std::env::var_os("PETFSG").map_or_else(
            || env!("CARGO_BIN_EXE_petfsg").into(),
            |path| std::path::absolute(path).unwrap(),
        );
        let output = Command::new(executable)
            .args(arguments)
            .args(["-G", "theory.pl"])
            .current_dir(&self.folder)
            .stdin(Stdio::null())
            .output()
            .expect("the product can be started");
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into()
    }

    /// The same, while `text` stands in place of some bytes of a file.
    pub fn run_changed(
        &self,
        file: &str,
        bytes: Range<usize>,
        text: &str,
        arguments: &[&str],
    ) -> String {
        let path = self.folder.join(file);
        let original = std::fs::read_to_string(&path).unwrap();
        let mut changed = original.clone();
        changed.replace_range(bytes, text);
        std::fs::write(&path, changed).unwrap();
        let output = self.run(arguments);
        std::fs::write(&path, original).unwrap();
        output
    }
}

impl Clause {
    /// Whether a line of a file is one of this clause's.
    pub fn contains(&self, file: &str, line: usize) -> bool {
        self.file == file && self.lines.contains(&line)
    }

    /// Whether this is an item of the test suite, and so no part of the grammar.
    pub fn is_test_item(&self) -> bool {
        self.tokens[0].text == "t" && self.tokens[1].text == "("
    }
}

/// The first `file.pl:line` or `signature:line` in a line of output.
pub fn place_in(line: &str) -> Option<(&str, usize)> {
    static PLACE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"([^\s(]+\.pl|signature):(\d+)").unwrap());
    let (_, [file, number]) = PLACE.captures(line)?.extract();
    Some((file, number.parse().ok()?))
}

fn copy_files(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            let bytes = std::fs::read(entry.path()).unwrap();
            std::fs::write(to.join(entry.file_name()), bytes).unwrap();
        }
    }
}

/// Adds the clauses of a file, and of those beside it that it consults with `:- [name].`
fn add_clauses(folder: &Path, file: &str, clauses: &mut Vec<Clause>) {
    let text = std::fs::read_to_string(folder.join(file)).unwrap();
    let line_at = |byte: usize| text[..byte].matches('\n').count() + 1;
    let mut tokens: Vec<Token> = Vec::new();
    for token in tokens_of(&text) {
        let is_end = token.text == ".";
        tokens.push(token);
        if !is_end {
            continue;
        }
        let words: Vec<&str> = tokens.iter().map(|token| token.text.as_str()).collect();
        if let [":-", "[", name, "]", "."] = words[..] {
            let part = format!("{}.pl", name.trim_matches('\'').trim_end_matches(".pl"));
            if !part.contains('/') && folder.join(&part).is_file() {
                add_clauses(folder, &part, clauses);
            }
        }
        clauses.push(Clause {
            file: file.into(),
            lines: line_at(tokens[0].bytes.start)..=line_at(tokens[tokens.len() - 1].bytes.start),
            tokens: std::mem::take(&mut tokens),
        });
    }
}

/// The tokens of a text. The product's own reader is what is being measured, so it is not asked.
fn tokens_of(text: &str) -> Vec<Token> {
    const COMMENT: &str = r"%[^\n]*|/\*(?s:.*?)\*/";
    const QUOTED: &str = r#"0'.|'(?:[^'\\\n]|\\.|'')*'|"(?:[^"\\]|\\.)*""#;
    const BARE: &str = r"\d+\.\d+|[\w\x{80}-\x{10ffff}]+|[-+*/\\^<>=~:.?@#&$]+|\S";
    let pattern = Regex::new(&format!("{COMMENT}|{QUOTED}|{BARE}")).unwrap();
    pattern
        .find_iter(text)
        .filter(|found| !found.as_str().starts_with('%') && !found.as_str().starts_with("/*"))
        .map(|found| Token {
            text: found.as_str().into(),
            bytes: found.range(),
        })
        .collect()
}
