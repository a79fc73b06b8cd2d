//! The ways of drawing a tree or a structure.

/// What a [`Tree`](super::Tree) or a [`Structure`](super::Structure) is rendered as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text for a fixed-width font, as at the prompt.
    Text,
    /// A part of the body of a document such as `--format latex` writes.
    Latex,
    /// An SVG document.
    Svg,
}
