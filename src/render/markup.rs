//! HTML that a hook or a grammar supplies.

use std::sync::LazyLock;

/// The tags that are taken for markup. Any other `<` is part of a term, as in `a<b`.
const TAGS: &str = "a b i u s em strong tt code sub sup small big span font br p pre hr div ul ol li dl dt dd \
    table tr td th h1 h2 h3 h4 center blockquote script style img iframe svg object embed form input link meta";

/// The length of the tag at the start of `text`.
fn tag_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<')?.trim_start_matches('/');
    let (name, rest) = inside.split_at(inside.find(|c: char| !c.is_ascii_alphanumeric())?);
    let is_tag = TAGS.split(' ').any(|tag| tag.eq_ignore_ascii_case(name))
        && rest.starts_with(['>', ' ', '/', '\n']);
    is_tag.then(|| text.find('>').map(|end| end + 1)).flatten()
}

/// Splits `text` into tags, for which `piece` is told true, and what lies between them.
fn pieces(text: &str, mut piece: impl FnMut(&str, bool)) {
    let mut rest = text;
    while !rest.is_empty() {
        let tag = tag_length(rest);
        let length = tag.unwrap_or_else(|| {
            rest.match_indices('<')
                .map(|(at, _)| at)
                .find(|at| *at > 0)
                .unwrap_or(rest.len())
        });
        piece(&rest[..length], tag.is_some());
        rest = &rest[length..];
    }
}

/// The HTML that is left of `text` when all that could run or fetch something is gone.
pub fn harmless(text: &str) -> String {
    static CLEANER: LazyLock<ammonia::Builder> = LazyLock::new(|| {
        let mut cleaner = ammonia::Builder::default();
        cleaner.rm_tags(["img"]).add_tags(["tt", "big"]);
        cleaner
    });
    let mut html = String::new();
    pieces(text, |piece, is_tag| {
        if is_tag {
            html.push_str(piece)
        } else {
            html.push_str(&piece.replace('<', "&lt;"))
        }
    });
    // After a letter, leading blanks and line breaks survive.
    let cleaned = CLEANER.clean(&format!("x{html}")).to_string();
    cleaned.strip_prefix('x').unwrap_or(&cleaned).into()
}

/// `text` as a terminal should show it.
pub fn without_markup(text: &str) -> String {
    let mut plain = String::new();
    pieces(text, |piece, is_tag| {
        plain.push_str(if is_tag { "" } else { piece })
    });
    plain
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn harmless_markup_stays_and_the_rest_goes() {
        let text = " <u>P5</u> a<b, <script>alert(1)</script><b onclick=\"x()\">c</b><img src=x onerror=y>";
        assert_eq!(harmless(text), " <u>P5</u> a&lt;b, <b>c</b>");
        assert_eq!(without_markup("[<u>P5</u>,a<b]"), "[P5,a<b]");
    }
}
