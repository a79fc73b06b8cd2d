//! Bytes to terms and back: decoding, reader, writer, operators, spans, diagnostics.

mod atom;
mod dcg;
mod decode;
mod diagnostic;
mod format;
mod lexer;
mod mending;
mod operators;
mod reader;
mod source;
mod spacing;
mod stored;
mod term;
mod texts;
mod writer;

pub use atom::Atom;
pub(crate) use atom::atom;
pub use dcg::{translate_body, translate_rule};
pub use decode::{decode, decode_line};
pub use diagnostic::{Diagnostic, Severity, abridged, near_matches};
pub use format::{format, format_printing};
pub use lexer::{Token, ends_a_term, is_blank, number, stray, tokens, unquote, words_in};
pub use operators::{Fixity, Operators, Table as OperatorTable};
pub use reader::{Quotes, Reader, read_term};
pub use source::{Source, Span, expand_home, has_extension};
pub use spacing::on_one_line;
pub use stored::with_sources;
pub use term::{Kind, Term};
pub use texts::Texts;
pub use writer::{Style, write_atom};

/// Runs `step` with room on the stack, so that the depth of an input cannot overflow it.
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, step)
}
