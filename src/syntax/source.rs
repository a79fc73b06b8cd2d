//! Source texts, and spans that point into them.

use std::sync::LazyLock;

/// A text that terms were read from.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Source(u32);

static SOURCES: LazyLock<boxcar::Vec<(String, String)>> = LazyLock::new(boxcar::Vec::new);

impl Source {
    /// Registers a text under the name that messages give it. Reloading an unchanged
    /// file costs no memory.
    pub fn new(name: &str, text: &str) -> Source {
        const RECENT: usize = 512;
        let count = SOURCES.count();
        let same = |index: &usize| {
            SOURCES
                .get(*index)
                .is_some_and(|s| s.0 == name && s.1 == text)
        };
        let index = (count.saturating_sub(RECENT)..count).find(same);
        Source(index.unwrap_or_else(|| SOURCES.push((name.into(), text.into()))) as u32)
    }

    /// The file name, or what stands for it.
    pub fn name(self) -> &'static str {
        &SOURCES[self.0 as usize].0
    }

    /// The whole text.
    pub fn text(self) -> &'static str {
        &SOURCES[self.0 as usize].1
    }

    /// The span of the bytes `start..end`.
    pub fn span(self, start: usize, end: usize) -> Span {
        Span {
            source: self.0 + 1,
            start: start as u32,
            end: end as u32,
        }
    }
}

/// A stretch of a source text. The default span points nowhere.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub struct Span {
    source: u32,
    start: u32,
    end: u32,
}

/// Where a span begins, as a person counts: from 1, in characters.
pub struct Position {
    pub file: &'static str,
    pub line: usize,
    pub column: usize,
    /// The whole of that line.
    pub text: &'static str,
}

impl Span {
    /// The text that the span points into.
    pub fn source(self) -> Option<Source> {
        self.source.checked_sub(1).map(Source)
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end.max(self.end),
            ..self
        }
    }

    /// This span, or `other` if this one points nowhere.
    pub fn or(self, other: Span) -> Span {
        if self.source == 0 { other } else { self }
    }

    /// The text under the span.
    pub fn text(self) -> &'static str {
        let range = self.start as usize..self.end as usize;
        self.source()
            .and_then(|source| source.text().get(range))
            .unwrap_or("")
    }

    /// Where the span begins.
    pub fn position(self) -> Option<Position> {
        let source = self.source()?;
        let (before, after) = source.text().split_at_checked(self.start as usize)?;
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = before.len() + after.find('\n').unwrap_or(after.len());
        Some(Position {
            file: source.name(),
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            text: &source.text()[line_start..line_end],
        })
    }

    /// The empty span at the end of this one.
    pub fn end(self) -> Span {
        Span {
            start: self.end,
            ..self
        }
    }

    /// The line on which the span ends.
    pub fn last_line(self) -> Option<usize> {
        self.end().position().map(|at| at.line)
    }

    /// `file:line:column`, or nothing for a span that points nowhere.
    pub fn location(self) -> Option<String> {
        self.position()
            .map(|at| format!("{}:{}:{}", at.file, at.line, at.column))
    }
}

/// A file name as SICStus took it: `~` or `$NAME` at its start stands for a directory.
pub fn expand_home(name: &str) -> std::path::PathBuf {
    let (first, rest) = name.split_once('/').unwrap_or((name, ""));
    let variable = if first == "~" {
        Some("HOME")
    } else {
        first.strip_prefix('$')
    };
    variable.and_then(std::env::var_os).map_or_else(
        || name.into(),
        |directory| std::path::Path::new(&directory).join(rest),
    )
}

/// Whether a file's name has this extension, in any letter case.
pub fn has_extension(path: &std::path::Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
