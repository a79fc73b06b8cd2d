//! White space in quoted text.

/// A text with one blank for each run of white space, and none at its ends.
pub fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}
