//! Lines of text from a stream, however it is encoded.

use crate::syntax::{decode, decode_line};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

/// Reads lines without their ends, and holds no more of the stream than it must.
pub struct Lines {
    stream: BufReader<Box<dyn Read + Send>>,
    ready: VecDeque<String>,
    started: bool,
    /// Whether the last byte read was a CR, so that an LF after it ends no line.
    after_return: bool,
    guessed: Option<&'static str>,
    is_guess_told: bool,
}

impl Lines {
    /// The lines of a stream.
    pub fn new(stream: impl Read + Send + 'static) -> Lines {
        Lines {
            stream: BufReader::with_capacity(1 << 16, Box::new(stream)),
            ready: VecDeque::new(),
            started: false,
            after_return: false,
            guessed: None,
            is_guess_told: false,
        }
    }

    /// The encoding that had to be guessed, the first time that there is one.
    pub fn new_guess(&mut self) -> Option<&'static str> {
        self.guessed
            .filter(|_| !std::mem::replace(&mut self.is_guess_told, true))
    }

    /// Makes `line` the next one.
    pub fn put_back(&mut self, line: String) {
        self.ready.push_front(line);
    }

    /// Whether a line can be had without waiting.
    pub fn is_ready(&self) -> bool {
        !self.ready.is_empty()
            || self
                .stream
                .buffer()
                .iter()
                .any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// The next line. One of more than `most` bytes is an error that holds its beginning.
    pub fn next(&mut self, most: usize) -> Option<Result<String, String>> {
        if !std::mem::replace(&mut self.started, true) && self.stream.fill_buf().is_ok_and(is_utf16)
        {
            let mut bytes = Vec::new();
            self.stream.read_to_end(&mut bytes).ok()?;
            let decoded = decode(&bytes);
            self.guessed = decoded.guessed;
            self.ready.extend(decoded.text.lines().map(String::from));
        }
        if let Some(line) = self.ready.pop_front() {
            return Some(Ok(line));
        }
        let bytes = self.read_line(most.saturating_add(1))?;
        if bytes.len() > most {
            return Some(Err(decode_line(&bytes[..bytes.len().min(60)]) + "..."));
        }
        if std::str::from_utf8(&bytes).is_err() {
            self.guessed = Some("windows-1252");
        }
        Some(Ok(decode_line(&bytes)))
    }

    /// Reads past the next LF, CR or CRLF, and keeps at most `kept` bytes of the line.
    fn read_line(&mut self, kept: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let buffer = match self.stream.fill_buf() {
                Ok([]) => return (!bytes.is_empty()).then_some(bytes),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => continue,
                Err(_) => return None,
            };
            let skipped = usize::from(self.after_return && buffer[0] == b'\n');
            let rest = &buffer[skipped..];
            let length = rest
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .unwrap_or(rest.len());
            let room = kept - bytes.len();
            bytes.extend_from_slice(&rest[..length.min(room)]);
            let ending = match &rest[length..] {
                [] => 0,
                [b'\r', b'\n', ..] => 2,
                _ => 1,
            };
            self.after_return = matches!(&rest[length..], [b'\r']);
            self.stream.consume(skipped + length + ending);
            if ending > 0 {
                return Some(bytes);
            }
        }
    }
}

fn is_utf16(start: &[u8]) -> bool {
    matches!(
        start,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=255, 0, _, 0, ..] | [0, 1..=255, 0, _, ..]
    )
}
