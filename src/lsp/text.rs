//! A file's text as the editor has it and as petfsg reads it, and the way between their positions.
//!
//! petfsg counts bytes of a text with `\n` line ends and composed accents. The editor counts lines,
//! and UTF-16 units of each line as it was typed. The two texts have the same lines.

use crate::syntax::{decode, decode_line};
use lsp_types::{Position, Range};
use rustc_hash::FxHashMap;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{canonical_combining_class, compose};

/// One version of a file.
pub struct Text {
    /// What petfsg reads.
    pub read: String,
    line_starts: Vec<usize>,
    /// The lines that the editor has in another form.
    typed_lines: FxHashMap<usize, String>,
}

impl Text {
    /// A text from the editor.
    pub fn new(typed: &str) -> Text {
        let read = decode_line(typed.as_bytes());
        let ends = read.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(ends).collect();
        let mut typed_lines = FxHashMap::default();
        if !typed.is_ascii() {
            let lines = typed
                .split("\r\n")
                .flat_map(|part| part.split(['\r', '\n']));
            for (number, (typed, read)) in lines.zip(read.split('\n')).enumerate() {
                if typed != read {
                    typed_lines.insert(number, typed.into());
                }
            }
        }
        Text {
            read,
            line_starts,
            typed_lines,
        }
    }

    /// The text that an editor would show of a file, unless that has more than `most` bytes.
    pub fn of_file(path: &Path, most: usize) -> Option<Text> {
        let metadata = path.metadata().ok()?;
        if !metadata.is_file() || metadata.len() > most as u64 {
            return None;
        }
        let bytes = std::fs::read(path).ok()?;
        Some(match std::str::from_utf8(&bytes) {
            Ok(text) if !text.contains('\0') => Text::new(text.trim_start_matches('\u{feff}')),
            _ => Text::new(&decode(&bytes).text),
        })
    }

    fn line(&self, number: usize) -> &str {
        let next = self.line_starts.get(number + 1);
        &self.read[self.line_starts[number]..next.map_or(self.read.len(), |next| next - 1)]
    }

    /// The pieces of a line that are composed each by itself: their units as typed, and their bytes as read.
    fn pieces(&self, number: usize) -> Vec<(usize, usize)> {
        let Some(typed) = self.typed_lines.get(&number) else {
            let sizes = |letter: char| (letter.len_utf16(), letter.len_utf8());
            return self.line(number).chars().map(sizes).collect();
        };
        let sizes = |piece: &str| {
            let bytes = piece.nfc().map(char::len_utf8).sum();
            (piece.encode_utf16().count(), bytes)
        };
        let mut rest = typed.as_str();
        let mut pieces = Vec::new();
        while let Some(unmarked) = rest.strip_prefix('\u{feff}').filter(|_| number == 0) {
            pieces.push((1, 0));
            rest = unmarked;
        }
        let mut piece = String::new();
        for letter in rest.chars() {
            let composes = |last| compose(last, letter).is_some();
            if canonical_combining_class(letter) == 0 && !piece.nfc().last().is_some_and(composes) {
                pieces.push(sizes(&piece));
                piece.clear();
            }
            piece.push(letter);
        }
        pieces.push(sizes(&piece));
        pieces
    }

    /// The editor's position for a byte.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        let (mut column, mut at) = (0, self.line_starts[line]);
        for (units, bytes) in self.pieces(line) {
            if at + bytes > offset {
                break;
            }
            column += units;
            at += bytes;
        }
        Position::new(line as u32, column as u32)
    }

    /// The editor's range for some bytes.
    pub fn range(&self, bytes: &std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// The byte at the editor's position, or the nearest before it.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.read.len();
        };
        let (mut column, mut at) = (0, start);
        for (units, bytes) in self.pieces(position.line as usize) {
            if column + units > position.character as usize {
                break;
            }
            column += units;
            at += bytes;
        }
        self.read.floor_char_boundary(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_is_found_whatever_comes_before_it() {
        let mut random = fastrand::Rng::with_seed(1);
        let parts = [
            "a",
            " ",
            "ä",
            "a\u{308}",
            "e\u{323}\u{302}",
            "𝔸",
            "\u{1112}\u{1161}\u{11ab}",
            "\u{212b}",
            "q\u{308}",
            "\r\n",
            "\n ",
            "\r ",
        ];
        for round in 0..300 {
            let mut before = String::from(if round % 5 == 0 { "\u{feff}" } else { "" });
            for _ in 0..random.usize(0..12) {
                before += parts[random.usize(0..parts.len())];
            }
            let plain = before.replace("\r\n", "\n").replace('\r', "\n");
            let last_line = plain.rsplit('\n').next().unwrap();
            let expected = Position::new(
                plain.matches('\n').count() as u32,
                last_line.encode_utf16().count() as u32,
            );
            let text = Text::new(&format!("{before}#o\u{308}\r\n"));
            let offset = text.read.find('#').unwrap();
            assert_eq!(text.position(offset), expected, "{before:?}");
            assert_eq!(text.offset(expected), offset, "{before:?}");
        }
    }

    #[test]
    fn positions_past_the_end_are_the_end() {
        let text = Text::new("ab\ncd");
        assert_eq!(text.offset(Position::new(0, 9)), 2);
        assert_eq!(text.offset(Position::new(7, 0)), 5);
        assert_eq!(text.position(99), Position::new(1, 2));
    }
}
