//! Tokens that are known by their shape in any language. Each function gives the length in bytes of
//! the one that a text begins with.

use std::rc::Rc;
use unicode_normalization::char::is_combining_mark;

/// How far ahead a token is looked for that may turn out to be none, which keeps the work linear.
const LOOKAHEAD: usize = 320;
/// What follows an address in running text, and is no part of it.
const AFTER_ADDRESS: &str = ".,;:!?'”»)]}*";

/// Whether a character belongs inside a word.
pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || is_combining_mark(c)
}

/// The longest start of a text whose characters all pass a test.
pub fn leading(text: &str, passes: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !passes(c)).unwrap_or(text.len())]
}

/// As much of a text as is looked at for a token that may turn out to be none.
pub fn ahead(text: &str) -> &str {
    &text[..text.floor_char_boundary(LOOKAHEAD)]
}

/// A tag such as `<p class="x">`, `</p>` or `<!-- -->`. An address in angle brackets is none.
pub fn tag(text: &str) -> Option<usize> {
    let after = text.strip_prefix('<')?;
    let inside = leading(after, |c| c != '<' && c != '>');
    if !after[inside.len()..].starts_with('>') {
        return None;
    }
    let named = inside.strip_prefix('/').unwrap_or(inside);
    let name = leading(named, |c| c.is_alphanumeric() || "-_:".contains(c));
    let attributes = named[name.len()..].trim_end_matches('/');
    let is_element = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && (attributes.is_empty() || attributes.starts_with(char::is_whitespace))
        && (attributes.contains('=') || !attributes.contains('@'));
    (is_element || inside.starts_with('!')).then_some(inside.len() + 2)
}

/// A web or e-mail address, a `@name` or `#topic`, or a host or file with one of the `extensions`.
pub fn address(text: &str, extensions: &[Rc<str>]) -> Option<usize> {
    let to_the_blank = || {
        let all = leading(text, |c| !c.is_whitespace() && !"<>\"".contains(c));
        all.trim_end_matches(|c| AFTER_ADDRESS.contains(c)).len()
    };
    fn name(text: &str) -> &str {
        let all = leading(text, |c| is_letter(c) || "._-".contains(c));
        let before_dots = all.split("..").next().unwrap_or(all);
        before_dots.trim_end_matches(['.', '-'])
    }
    let near = ahead(text);
    if let Some(after) = near.strip_prefix(['@', '#']) {
        let is_name = after.starts_with(char::is_alphabetic);
        return is_name.then(|| 1 + name(after).len());
    }
    if !near.starts_with(char::is_alphanumeric) {
        return None;
    }
    let scheme = leading(near, |c| c.is_ascii_alphabetic());
    let after = &near[scheme.len()..];
    if after.starts_with("://")
        || scheme.eq_ignore_ascii_case("www") && name(after).len() > 1 && after.starts_with('.')
        || scheme == "mailto" && after.starts_with(':')
    {
        return Some(to_the_blank());
    }
    let user = leading(near, |c| is_letter(c) || "._-+%".contains(c));
    if let Some(host) = near[user.len()..].strip_prefix('@')
        && host.starts_with(char::is_alphabetic)
    {
        return Some(user.len() + 1 + name(host).len());
    }
    let host = name(near);
    let (_, extension) = host.rsplit_once('.')?;
    let is_known = extensions
        .iter()
        .any(|known| known.eq_ignore_ascii_case(extension));
    let is_label = |part: &str| part.len() > 1 && part.starts_with(char::is_lowercase);
    if is_known && near[host.len()..].starts_with('/') {
        return Some(to_the_blank());
    }
    (is_known || host.split('.').count() > 2 && host.split('.').all(is_label)).then_some(host.len())
}

/// The lengths of the groups of digits that `joiner` joins at the start of a text, and their length in all.
fn groups(text: &str, joiner: char) -> (Vec<usize>, usize) {
    let mut sizes = Vec::new();
    for part in ahead(text).split(joiner) {
        let digits = leading(part, |c| c.is_ascii_digit());
        if !digits.is_empty() {
            sizes.push(digits.len());
        }
        if digits.is_empty() || digits.len() < part.len() {
            break;
        }
    }
    let length = sizes.iter().sum::<usize>() + sizes.len().saturating_sub(1);
    (sizes, length)
}

/// `3/14/2015` or `2015-03-14`.
pub fn date(text: &str) -> Option<usize> {
    ['/', '-'].into_iter().find_map(|joiner| {
        let (sizes, length) = groups(text, joiner);
        matches!(sizes[..], [1 | 2, 1 | 2, 2 | 4] | [4, 2, 2]).then_some(length)
    })
}

/// `9:30` or `09:30:15`.
pub fn time(text: &str) -> Option<usize> {
    let (sizes, length) = groups(text, ':');
    matches!(sizes[..], [1 | 2, 2] | [1 | 2, 2, 2]).then_some(length)
}

/// A date, a time, a telephone number, a simple fraction, or digits with points and commas.
pub fn number(text: &str) -> Option<usize> {
    if !text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    if let Some(length) = date(text).or_else(|| time(text)) {
        return Some(length);
    }
    if let (sizes, length) = groups(text, '-')
        && matches!(sizes[..], [1 | 3 | 5, 4] | [_, _, _, ..])
    {
        return Some(length);
    }
    if let (sizes, length) = groups(text, '/')
        && sizes == [1, 1]
    {
        return Some(length);
    }
    let mut end = 0;
    loop {
        end += leading(&text[end..], |c| c.is_ascii_digit()).len();
        match text[end..].strip_prefix(['.', ',']) {
            Some(after) if after.starts_with(|c: char| c.is_ascii_digit()) => end += 1,
            _ => return Some(end),
        }
    }
}

/// Single letters with dots: `J.`, `e.g.`, `U.S`. One letter alone must be a capital.
pub fn initials(text: &str) -> Option<usize> {
    let mut end = 0;
    let mut count = 0;
    loop {
        let letter = leading(&text[end..], is_letter);
        if letter.chars().count() != 1 || !letter.starts_with(char::is_alphabetic) {
            break;
        }
        end += letter.len();
        count += 1;
        if !text[end..].starts_with('.') || text[end..].starts_with("..") {
            break;
        }
        end += 1;
    }
    let is_initial = text.starts_with(char::is_uppercase) && text[..end].ends_with('.');
    (count > 1 || is_initial).then_some(end)
}

/// `:)`, `;-P` and the like. One that could be ordinary punctuation must follow a blank.
pub fn emoticon(text: &str, follows_blank: bool) -> Option<usize> {
    let length = match ["<3", "^_^", "^^", "-_-"]
        .iter()
        .find(|face| text.starts_with(**face))
    {
        Some(face) => face.len(),
        None => {
            let nose = text.strip_prefix([':', ';', '='])?;
            let rest = nose.strip_prefix(['-', '\'']).unwrap_or(nose);
            let mouths = if follows_blank { ")(DPpO/|]" } else { ")(" };
            let mouth = rest.chars().next().filter(|c| mouths.contains(*c))?;
            text.len() - rest.trim_start_matches(mouth).len()
        }
    };
    (!text[length..].starts_with(is_letter)).then_some(length)
}

/// A run of marks such as `?!`, `....` or `***`, and the symbol that rules see for it.
pub fn run(text: &str) -> Option<(usize, &str)> {
    let first = text.chars().next()?;
    if "\"'“”‘«»()[]{}".contains(first) {
        return None;
    }
    let family = [".?!", "-="].into_iter().find(|all| all.contains(first));
    let run = leading(text, |c| family.map_or(c == first, |all| all.contains(c)));
    let symbol = match first {
        _ if run.len() == first.len_utf8() => return None,
        _ if run.contains('?') => "?",
        _ if run.contains('!') => "!",
        '.' => "...",
        '-' if run != "---" => "--",
        '-' => run,
        _ => &run[..first.len_utf8()],
    };
    Some((run.len(), symbol))
}

/// One character with what is drawn as part of it: accents, skin tones, and emoji that are joined on.
pub fn symbol(text: &str) -> usize {
    const JOINER: char = '\u{200d}';
    let mut previous = JOINER;
    for (at, c) in text.char_indices() {
        let is_part = is_combining_mark(c) || matches!(c, JOINER | '\u{1f3fb}'..='\u{1f3ff}');
        let is_joined = previous == JOINER && !c.is_whitespace() && !c.is_alphanumeric();
        if at > 0 && !is_part && !is_joined {
            return at;
        }
        previous = c;
    }
    text.len()
}
