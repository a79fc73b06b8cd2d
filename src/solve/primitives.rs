//! Prolog's built-in predicates, as far as they can run on the store.
//!
//! Each declines whatever is unusual, errors included, so that the engine has the last word.

use super::Fault::{self, Declined};
use super::arithmetic::{compare, value};
use crate::syntax::{Atom, Kind, atom};
use crate::tfs::{Cell, Content, Identity, Node, Store, Type};

pub(super) type Success = Result<bool, Fault>;
pub(super) type Function = fn(&mut Store, &[Node]) -> Success;

pub const PRIMITIVES: &[(&str, usize, Function)] = &[
    ("true", 0, |_, _| Ok(true)),
    ("fail", 0, |_, _| Ok(false)),
    ("false", 0, |_, _| Ok(false)),
    ("=", 2, |store, a| Ok(store.unify(a[0], a[1]))),
    ("var", 1, |store, a| Ok(is_variable(store, a[0]))),
    ("nonvar", 1, |store, a| Ok(!is_variable(store, a[0]))),
    ("atom", 1, |store, a| {
        Ok(constant(store, a[0]).is_some_and(|cell| cell.as_atom().is_some()))
    }),
    ("number", 1, |store, a| {
        Ok(constant(store, a[0]).is_some_and(|cell| cell.as_atom().is_none()))
    }),
    ("integer", 1, |store, a| {
        Ok(constant(store, a[0])
            .is_some_and(|c| matches!(c.to_term().kind, Kind::Int(_) | Kind::Big(_))))
    }),
    ("float", 1, |store, a| {
        Ok(constant(store, a[0]).is_some_and(|cell| matches!(cell.to_term().kind, Kind::Float(_))))
    }),
    ("atomic", 1, |store, a| Ok(constant(store, a[0]).is_some())),
    ("compound", 1, |store, a| {
        Ok(!is_variable(store, a[0]) && constant(store, a[0]).is_none())
    }),
    ("==", 2, |store, a| identical(store, a)),
    ("\\==", 2, |store, a| Ok(!identical(store, a)?)),
    ("is", 2, |store, a| {
        Ok(store.unify_constant(a[0], value(store, a[1])?))
    }),
    ("=:=", 2, |store, a| Ok(compare(store, a)?.is_eq())),
    ("=\\=", 2, |store, a| Ok(compare(store, a)?.is_ne())),
    ("<", 2, |store, a| Ok(compare(store, a)?.is_lt())),
    (">", 2, |store, a| Ok(compare(store, a)?.is_gt())),
    ("=<", 2, |store, a| Ok(compare(store, a)?.is_le())),
    (">=", 2, |store, a| Ok(compare(store, a)?.is_ge())),
    ("=..", 2, univ),
    ("name", 2, |store, a| spell(store, a, code, true)),
    ("atom_codes", 2, |store, a| spell(store, a, code, false)),
    ("atom_chars", 2, |store, a| {
        spell(
            store,
            a,
            |c| Cell::atom(Atom::new(c.encode_utf8(&mut [0; 4]))),
            false,
        )
    }),
    ("atom_length", 2, |store, a| {
        Ok(store.unify_constant(a[1], Cell::int(name(store, a[0])?.chars().count() as i64)))
    }),
    ("atom_concat", 3, atom_concat),
    ("sub_atom", 5, sub_atom),
    ("char_code", 2, char_code),
    ("number_codes", 2, |store, a| {
        let digits = constant(store, a[0])
            .and_then(Cell::as_small)
            .ok_or(Declined)?
            .to_string();
        let codes = store.list(digits.chars().map(code));
        if is_variable(store, a[1]) {
            Ok(store.unify(a[1], codes))
        } else {
            Err(Declined)
        }
    }),
    ("path_value", 3, path_value),
];

pub(super) fn is_variable(store: &Store, node: Node) -> bool {
    store.type_of(node) == Some(Type::BOT)
}

pub(super) fn constant(store: &Store, node: Node) -> Option<Cell> {
    if let Content::Constant(cell) = store.content(node) {
        Some(cell)
    } else {
        None
    }
}

pub(super) fn name(store: &Store, node: Node) -> Result<&'static str, Fault> {
    constant(store, node)
        .and_then(Cell::as_atom)
        .map(Atom::name)
        .ok_or(Declined)
}

/// Whether the engine's form of a feature structure has terms of this name.
pub(super) fn is_reserved(name: &str) -> bool {
    matches!(name, "<&>" | "$fs" | "prolog_term" | "list_type")
}

/// A natural number, or nothing for a variable.
pub(super) fn count_or_variable(store: &Store, node: Node) -> Result<Option<usize>, Fault> {
    let count = constant(store, node)
        .and_then(Cell::as_small)
        .and_then(|value| usize::try_from(value).ok());
    if count.is_some() || is_variable(store, node) {
        Ok(count)
    } else {
        Err(Declined)
    }
}

fn code(c: char) -> Cell {
    Cell::count(c as u32)
}

pub(super) fn proper_list(store: &Store, list: Node) -> Result<Vec<Node>, Fault> {
    let (items, tail) = store.list_items(list);
    if constant(store, tail) == Some(Cell::atom(atom!("[]"))) {
        Ok(items)
    } else {
        Err(Declined)
    }
}

fn identical(store: &mut Store, a: &[Node]) -> Success {
    match store.identity(a[0], a[1]) {
        // In the engine, two structures that say all there is to say are `==` even if they are not one.
        Identity::Open(a, b) if !is_variable(store, a) && !is_variable(store, b) => Err(Declined),
        identity => Ok(identity == Identity::Same),
    }
}

fn univ(store: &mut Store, a: &[Node]) -> Success {
    let head = match store.content(a[0]) {
        Content::Constant(cell) => cell,
        Content::Compound(name, _) => Cell::atom(name),
        Content::Typed(Type::BOT) => {
            let items = proper_list(store, a[1])?;
            let name = items
                .first()
                .map_or(Err(Declined), |first| name(store, *first))?;
            if items.len() == 1 || is_reserved(name) {
                return Err(Declined);
            }
            let term = store.compound(name.into(), items[1..].iter().copied().map(Cell::link));
            return Ok(store.unify(a[0], term));
        }
        Content::Typed(_) => return Err(Declined),
    };
    let list = store.list(std::iter::once(head).chain(store.children(a[0]).map(Cell::link)));
    Ok(store.unify(a[1], list))
}

/// Relates an atom, or with `numbers` a number too, to the list of its characters.
fn spell(store: &mut Store, a: &[Node], item: impl Fn(char) -> Cell, numbers: bool) -> Success {
    if let Some(cell) = constant(store, a[0]) {
        let digits = cell
            .as_small()
            .filter(|_| numbers)
            .map(|value| value.to_string());
        let text = digits.as_deref().map_or_else(|| name(store, a[0]), Ok)?;
        let list = store.list(text.chars().map(item));
        return Ok(store.unify(a[1], list));
    }
    let character = |node: &Node| {
        let cell = constant(store, *node)?;
        let by_code = cell.as_small().and_then(|code| char::from_u32(code as u32));
        by_code
            .or_else(|| cell.as_atom()?.name().parse().ok())
            .filter(|c| item(*c) == cell)
    };
    let items = proper_list(store, a[1])?;
    let mut text = String::with_capacity(items.len());
    for node in &items {
        text.push(character(node).ok_or(Declined)?);
    }
    let may_be_number = text
        .trim_start()
        .trim_start_matches(['-', '+'])
        .starts_with(|c: char| c.is_ascii_digit());
    if !is_variable(store, a[0]) || numbers && may_be_number {
        return Err(Declined);
    }
    Ok(store.unify_constant(a[0], Cell::atom(Atom::new(&text))))
}

fn atom_concat(store: &mut Store, a: &[Node]) -> Success {
    let (unknown, value) = match (name(store, a[0]), name(store, a[1]), name(store, a[2])) {
        (Ok(start), Ok(end), _) => (a[2], Some(Atom::new(&format!("{start}{end}")))),
        (Ok(start), _, Ok(whole)) => (a[1], whole.strip_prefix(start).map(Atom::new)),
        (_, Ok(end), Ok(whole)) => (a[0], whole.strip_suffix(end).map(Atom::new)),
        _ => return Err(Declined),
    };
    if !is_variable(store, unknown) {
        name(store, unknown)?;
    }
    Ok(value.is_some_and(|value| store.unify_constant(unknown, Cell::atom(value))))
}

/// `sub_atom/5`, where the arguments leave only one place for the part.
fn sub_atom(store: &mut Store, a: &[Node]) -> Success {
    let letters: Vec<char> = name(store, a[0])?.chars().collect();
    let part = if is_variable(store, a[4]) {
        None
    } else {
        Some(name(store, a[4])?.chars().count())
    };
    let [before, length, after] = [1, 2, 3].map(|index| count_or_variable(store, a[index]));
    let rest = |one: usize, other| letters.len().checked_sub(one + other);
    let place = match (before?, length?.or(part), after?) {
        (Some(before), Some(length), _) => Some((before, length)),
        (Some(before), None, Some(after)) => rest(before, after).map(|length| (before, length)),
        (None, Some(length), Some(after)) => rest(length, after).map(|before| (before, length)),
        _ => return Err(Declined),
    };
    let Some(((before, length), after)) =
        place.zip(place.and_then(|(before, length)| rest(before, length)))
    else {
        return Ok(false);
    };
    let part = Cell::atom(Atom::new(&String::from_iter(&letters[before..][..length])));
    let values = [before, length, after]
        .map(|count| Cell::int(count as i64))
        .into_iter()
        .chain([part]);
    Ok(a[1..]
        .iter()
        .zip(values)
        .all(|(node, value)| store.unify_constant(*node, value)))
}

fn char_code(store: &mut Store, a: &[Node]) -> Success {
    let given = count_or_variable(store, a[1])?;
    if !is_variable(store, a[0]) {
        return Ok(store.unify_constant(
            a[1],
            code(name(store, a[0])?.parse().map_err(|_| Declined)?),
        ));
    }
    let letter = given
        .and_then(|code| char::from_u32(code as u32))
        .ok_or(Declined)?;
    Ok(store.unify_constant(a[0], Cell::atom(Atom::new(letter.encode_utf8(&mut [0; 4])))))
}

fn path_value(store: &mut Store, a: &[Node]) -> Success {
    const MAX_LENGTH: usize = 1000;
    let mut node = a[0];
    let mut path = a[1];
    for _ in 0..MAX_LENGTH {
        let goes_on = store.content(path) == Content::Compound(atom!(":"), 2);
        let step = if goes_on {
            store.resolve(path).argument(0)
        } else {
            path
        };
        let feature = constant(store, step)
            .and_then(Cell::as_atom)
            .and_then(|name| store.signature.find_feature(name));
        let Some(value) = store.feature(node, feature.ok_or(Declined)?) else {
            return Ok(false);
        };
        if !goes_on {
            return Ok(store.unify(value, a[2]));
        }
        (node, path) = (value, store.resolve(path).argument(1));
    }
    Err(Declined)
}
