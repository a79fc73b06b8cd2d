//! Bytes to text, for files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A text with `\n` line ends and composed accents.
pub struct Decoded {
    pub text: String,
    /// The encoding, if nothing in the file named it and it is not UTF-8.
    pub guessed: Option<&'static str>,
}

/// Decodes a whole file: by its byte-order mark, else by what it declares, else by guess.
pub fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, guessed) = if let Some((marked, _)) =
        Encoding::for_bom(bytes).filter(|(marked, _)| *marked != UTF_8)
    {
        (marked, false)
    } else if let Some(wide) = unmarked_utf16(bytes) {
        (wide, true)
    } else if std::str::from_utf8(bytes).is_ok() {
        // An editor that converts a file to UTF-8 leaves its old declaration standing.
        (UTF_8, false)
    } else {
        match declared(bytes).filter(|_| Encoding::for_bom(bytes).is_none()) {
            Some(named) if named != UTF_8 => (named, false),
            _ => (WINDOWS_1252, true),
        }
    };
    // Two editors have had the file, or one stray byte is in it.
    if guessed
        && encoding == WINDOWS_1252
        && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
    {
        return Decoded {
            text: decode_line(bytes),
            guessed: Some("a mixture of UTF-8 and windows-1252"),
        };
    }
    Decoded {
        text: normalise(&encoding.decode(bytes).0),
        guessed: guessed.then(|| encoding.name()),
    }
}

/// Decodes a line of a stream as UTF-8, and any byte that is not as Windows-1252.
pub fn decode_line(bytes: &[u8]) -> String {
    let parts = bytes.utf8_chunks().flat_map(|chunk| {
        [
            chunk.valid().into(),
            WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
        ]
    });
    normalise(parts.collect::<String>().trim_start_matches('\u{feff}'))
}

fn normalise(text: &str) -> String {
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    };
    if text.is_ascii() {
        return text;
    }
    // Nothing composes across a line end, and most lines of a large file are plain.
    let mut composed = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if line.is_ascii() || is_nfc(line) {
            composed.push_str(line);
        } else {
            composed.extend(line.nfc());
        }
    }
    composed
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(200)];
    let zeros = |parity| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(parity, _)| zeros(*parity) * 4 > start.len() && zeros(1 - parity) == 0)
        .map(|(_, encoding)| encoding)
}

/// The encoding named by an Emacs `coding:` line or an `encoding/1` directive.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_lowercase();
    let (_, after) = start
        .split_once("coding:")
        .or_else(|| start.split_once("encoding("))?;
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    let name = after
        .trim_start_matches([' ', '\''])
        .split(|c| !is_name(c))
        .next()?
        .replace('_', "-");
    let name = ["-unix", "-dos", "-mac"]
        .iter()
        .fold(name.as_str(), |name, end| name.trim_end_matches(end));
    let label = match name.trim_start_matches("iso-").strip_prefix("latin-") {
        Some("9") => "l9".into(),
        Some(number) => format!("latin{number}"),
        None => name.to_string(),
    };
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let wide: Vec<u8> = "§ bär\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let marked = [&[0xff, 0xfe], wide.as_slice()].concat();
        let savings: [&[u8]; 5] = [
            "\u{feff}§ bär\n".as_bytes(),
            "§ ba\u{308}r\r".as_bytes(),
            b"\xa7 b\xe4r\n",
            &wide,
            &marked,
        ];
        for bytes in savings {
            assert_eq!(decode(bytes).text, "§ bär\n");
        }
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        for bytes in [b"\xc2\xa7 b\xe4r".as_slice(), b"\xef\xbb\xbf\xa7 b\xe4r"] {
            assert_eq!(decode(bytes).text, "§ bär");
            assert!(decode(bytes).guessed.is_some());
        }
    }

    #[test]
    fn a_declared_encoding_is_used_and_a_guessed_one_is_named() {
        let polish = decode(b"% -*- coding: iso-latin-2-unix -*-\n\xb3");
        assert!(polish.text.ends_with('ł') && polish.guessed.is_none());
        assert!(
            decode(b":- encoding('ISO-8859-2').\n\xb3")
                .text
                .ends_with('ł')
        );
        assert_eq!(decode(b"\xb3").guessed, Some("windows-1252"));
    }
}
