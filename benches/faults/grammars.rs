//! Scratch copies of the grammars, their clauses, and runs of the product on them.

use regex_lite::Regex;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// How a grammar is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Trale,
    Ale,
    Petfsg1,
    Petfsg2,
    Tdl,
}

/// Where a grammar is, and how it is run.
struct Listed {
    name: &'static str,
    dialect: Dialect,
    /// The variable that names the folder above `path`. Our own grammars have none.
    variable: Option<&'static str>,
    path: &'static str,
    /// The values of `-G`.
    loaded: &'static [&'static str],
    /// The files in which faults are planted, with those beside them that they consult.
    files: &'static [&'static str],
    /// The file of test items, unless the grammar has them.
    suite: Option<&'static str>,
}

const fn trale(name: &'static str, variable: Option<&'static str>, path: &'static str) -> Listed {
    Listed {
        name,
        dialect: Dialect::Trale,
        variable,
        path,
        loaded: &["theory.pl"],
        files: &["theory.pl"],
        suite: None,
    }
}

const OUTSIDE: Option<&str> = Some("PETFSG_OUTSIDE");
const SHARED: Option<&str> = Some("PETFSG_SHARED");

const LISTED: [Listed; 10] = [
    trale(
        "Kapitel-14",
        OUTSIDE,
        "HPSG-Lehrbuch/Grammatiken/Kapitel-14",
    ),
    trale(
        "Kapitel-12",
        OUTSIDE,
        "HPSG-Lehrbuch/Grammatiken/Kapitel-12",
    ),
    trale("gr5", OUTSIDE, "GeoGram/gr5"),
    trale("trale-english", None, "grammars/trale-english"),
    Listed {
        name: "hpsg",
        dialect: Dialect::Ale,
        variable: OUTSIDE,
        path: "Alpino/Hdrug/Applications/Ale/Hpsg",
        loaded: &["hpsg.pl"],
        files: &["hpsg.pl"],
        suite: None,
    },
    Listed {
        name: "tbmrs",
        dialect: Dialect::Petfsg1,
        variable: SHARED,
        path: "conformance/petfsg1-tbmrs",
        loaded: &["load.pl"],
        files: &["tbmrs.pl"],
        suite: Some("expected.tsv"),
    },
    Listed {
        name: "tds",
        dialect: Dialect::Petfsg2,
        variable: SHARED,
        path: "conformance/petfsg2-tds",
        loaded: &["gram_tds.pl", "lex_tds.pl"],
        files: &["gram_tds.pl", "lex_tds.pl"],
        suite: Some("expected.tsv"),
    },
    Listed {
        name: "g7sem",
        dialect: Dialect::Tdl,
        variable: OUTSIDE,
        path: "lkb/g7sem",
        loaded: &["script"],
        files: &["types.tdl", "lexicon.tdl", "rules.tdl", "inflr.tdl"],
        suite: Some("test.items"),
    },
    Listed {
        name: "an8",
        dialect: Dialect::Tdl,
        variable: OUTSIDE,
        path: "lkb/an8",
        loaded: &["script"],
        files: &["types.tdl", "lexicon.tdl", "rules.tdl"],
        suite: Some("test.items"),
    },
    Listed {
        name: "tdl-english",
        dialect: Dialect::Tdl,
        variable: None,
        path: "grammars/tdl-english",
        loaded: &["config.tdl"],
        files: &["types.tdl", "lexicon.tdl", "rules.tdl", "inflections.tdl"],
        suite: Some("tests.tsv"),
    },
];

/// The folder beside Müller's chapters, which they all consult.
const COMMON: &str = "Gemeinsames";

/// A copy of a grammar, in which faults can be planted.
pub struct Grammar {
    pub name: &'static str,
    pub dialect: Dialect,
    pub folder: PathBuf,
    pub clauses: Vec<Clause>,
    pub suite: Option<&'static str>,
    loaded: &'static [&'static str],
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

/// The grammars that are wanted and at hand.
pub fn all() -> Vec<Grammar> {
    let wanted = std::env::var("PETFSG_GRAMMAR").ok();
    let mut grammars = Vec::new();
    for listed in &LISTED {
        if wanted
            .as_ref()
            .is_some_and(|names| !names.split(',').any(|name| name == listed.name))
        {
            continue;
        }
        let above = match listed.variable {
            None => env!("CARGO_MANIFEST_DIR").into(),
            Some(variable) if let Some(folder) = std::env::var_os(variable) => folder,
            Some(variable) => {
                println!("  {} is not measured: {variable} is not set", listed.name);
                continue;
            }
        };
        grammars.push(Grammar::copy(&Path::new(&above).join(listed.path), listed));
    }
    grammars
}

impl Grammar {
    fn copy(from: &Path, listed: &Listed) -> Grammar {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join(listed.name);
        copy_files(from, &folder);
        if from.with_file_name(COMMON).is_dir() {
            copy_files(&from.with_file_name(COMMON), &scratch.path().join(COMMON));
        }
        let mut clauses = Vec::new();
        for file in listed.files {
            add_clauses(&folder, file, &mut clauses);
        }
        Grammar {
            name: listed.name,
            dialect: listed.dialect,
            folder,
            clauses,
            suite: listed.suite,
            loaded: listed.loaded,
            _scratch: scratch,
        }
    }

    /// The clauses that are not items of the test suite.
    pub fn own_clauses(&self) -> impl Iterator<Item = &Clause> {
        self.clauses.iter().filter(|clause| !clause.is_test_item())
    }

    /// What the product prints, on both outputs, for these arguments and the grammar.
    pub fn run(&self, arguments: &[&str]) -> String {
        let executable = std::env::var_os("PETFSG").map_or_else(
            || env!("CARGO_BIN_EXE_petfsg").into(),
            |path| std::path::absolute(path).unwrap(),
        );
        let output = Command::new(executable)
            .args(arguments)
            .args(self.loaded.iter().flat_map(|file| ["-G", file]))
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

    /// The texts of its tokens.
    pub fn words(&self) -> Vec<&str> {
        self.tokens
            .iter()
            .map(|token| token.text.as_str())
            .collect()
    }

    /// Whether this is an item of the test suite, and so no part of the grammar.
    fn is_test_item(&self) -> bool {
        self.words().starts_with(&["t", "("])
    }
}

/// The first `file.pl:line`, `file.tdl:line` or `signature:line` in a line of output.
pub fn place_in(line: &str) -> Option<(&str, usize)> {
    static PLACE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"([^\s(]+\.pl|[^\s(]+\.tdl|signature):(\d+)").unwrap());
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
    let mut depth = 0;
    for token in tokens_of(&text, if file.ends_with(".tdl") { TDL } else { PROLOG }) {
        // A full stop in a matrix is part of a TDL list.
        depth += i32::from(token.text == "[") - i32::from(token.text == "]");
        let is_end = token.text == "." && depth == 0;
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

/// The patterns of a language's comments, of its quoted tokens, and of its others.
type Lexis = [&'static str; 3];

const PROLOG: Lexis = [
    r"%[^\n]*|/\*(?s:.*?)\*/",
    r#"0'.|'(?:[^'\\\n]|\\.|'')*'|"(?:[^"\\]|\\.)*""#,
    r"\d+\.\d+|§|[\w\x{c0}-\x{10ffff}]+|[-+*/\\^<>=~:.?@#&$]+|\S",
];

const TDL: Lexis = [
    r#"[;%][^\n]*|#\|(?s:.*?)\|#|"""(?s:.*?)""""#,
    r#""(?:[^"\\]|\\.)*""#,
    r"#?[\w*+-]+(?:\.[\w-]+)*|:[=+<]|<!|!>|\.\.\.|\S",
];

/// The tokens of a text. The product's own reader is what is being measured, so it is not asked.
fn tokens_of(text: &str, [comment, quoted, bare]: Lexis) -> Vec<Token> {
    let pattern = Regex::new(&format!("{comment}|({quoted}|{bare})")).unwrap();
    pattern
        .captures_iter(text)
        .filter_map(|found| found.get(1))
        .map(|found| Token {
            text: found.as_str().into(),
            bytes: found.range(),
        })
        .collect()
}
