//! Breaking lines that are too long.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// `text` with each line that is wider than `width` continued on further lines, indented.
pub fn wrap(text: &str, width: usize) -> String {
    let mut lines = Vec::new();
    for line in text.split('\n') {
        let content = line.trim_start_matches(' ');
        let lead = &line[..line.len() - content.len()];
        if line.width() <= width {
            lines.push(line.into());
        } else {
            let lead = &lead[..lead.len().min(width / 2)];
            lines.push(fill(lead, &format!("{lead}  "), content, width));
        }
    }
    lines.join("\n")
}

/// One line's `content` in `width` columns, after `lead` on the first line and `under` on the others.
pub fn fill(lead: &str, under: &str, content: &str, width: usize) -> String {
    let (mut text, mut rest) = (String::from(lead), content);
    let mut room = width.saturating_sub(lead.width());
    loop {
        let (line, after) = rest.split_at(first_break(rest, room));
        text.push_str(line.trim_end_matches(' '));
        rest = after.trim_start_matches(' ');
        if rest.is_empty() {
            return text;
        }
        text.push('\n');
        text.push_str(under);
        room = width.saturating_sub(under.width());
    }
}

/// Where to end a line of `room` columns: at a blank or after a comma, or else inside a word. At
/// least one character is taken.
fn first_break(text: &str, room: usize) -> usize {
    let (mut columns, mut last_gap) = (0, None);
    for (at, character) in text.char_indices() {
        if at > 0 && (character == ' ' || text[..at].ends_with(',')) {
            last_gap = Some(at);
        }
        columns += character.width().unwrap_or(0);
        if at > 0 && columns > room {
            return last_gap.unwrap_or(at);
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn lines_break_at_gaps_and_keep_their_indentation() {
        assert_eq!(
            wrap("  one two three\nsix\n", 10),
            "  one two\n    three\nsix\n"
        );
        assert_eq!(wrap("f(alpha,beta)", 10), "f(alpha,\n  beta)");
    }

    #[test]
    fn a_long_word_breaks_by_columns() {
        assert_eq!(wrap("日本語日本語", 7), "日本語\n  日本\n  語");
    }
}
