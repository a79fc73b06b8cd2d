//! What has changed between two runs.

use super::lookahead::Lookahead;
use super::meanings::are_isomorphic;
use super::{Analysis, Item, Profile, Record};
use crate::render::differences;
use crate::solve::Fault;

/// How many lines are given to each kind of detail of an item.
const MOST_DETAILS: usize = 8;

/// An item whose result is not the same in two runs.
pub struct Change {
    pub item: Item,
    pub summary: String,
    pub details: Vec<String>,
}

/// Items are matched by their sentence and root, since their numbers shift when a suite is edited.
pub fn compare(old: &Profile, new: &Profile) -> Result<Vec<Change>, Fault> {
    let key = |Record { item, .. }: &Record| {
        (
            item.text.clone(),
            item.root.as_ref().map(|root| root.renumbered().to_string()),
        )
    };
    let keyed = old
        .records()?
        .map(|record| record.map(|record| (key(&record), record)));
    let mut earlier = Lookahead::new(old.outcomes().map(|record| Ok(key(&record?))), keyed)?;
    let only = |record: Record, run| Change {
        item: record.item,
        summary: format!("only in the {run} run"),
        details: Vec::new(),
    };
    let mut changes = Vec::new();
    for record in new.records()? {
        let record = record?;
        changes.extend(match earlier.take(&key(&record))? {
            Some(before) => change(&before, &record),
            None => Some(only(record, "new")),
        });
    }
    changes
        .into_iter()
        .map(Ok)
        .chain(earlier.rest().map(|record| Ok(only(record?, "old"))))
        .collect()
}

/// Takes out the pairs that `are_alike`.
fn paired<'a>(
    sides: &mut [Vec<&'a Analysis>; 2],
    are_alike: fn(&Analysis, &Analysis) -> bool,
) -> Vec<[&'a Analysis; 2]> {
    let ([old, new], mut pairs) = (sides, Vec::new());
    old.retain(|before| {
        let partner = new.iter().position(|after| are_alike(before, after));
        pairs.extend(partner.map(|index| [*before, new.remove(index)]));
        partner.is_none()
    });
    pairs
}

/// A derivation without the numbers and scores of its nodes, which each program gives in its own way.
fn bare(derivation: &str) -> Vec<String> {
    let node = |text: &str| match Vec::from_iter(text.split_whitespace())[..] {
        [number, name, _, start, end, ..] if number.parse::<u64>().is_ok() => {
            Some(format!("{} {start} {end}", name.to_lowercase()))
        }
        _ => None,
    };
    let nodes: Vec<String> = derivation.split('(').filter_map(node).collect();
    if nodes.is_empty() {
        vec![derivation.into()]
    } else {
        nodes
    }
}

/// Whether two analyses differ only in how they are written. Another program's have no structures.
fn are_equivalent(old: &Analysis, new: &Analysis) -> bool {
    (old.structure == new.structure || old.structure.is_empty() || new.structure.is_empty())
        && bare(&old.derivation) == bare(&new.derivation)
        && are_isomorphic(&old.mrs, &new.mrs)
}

fn change(old: &Record, new: &Record) -> Option<Change> {
    let mut rest = [old, new].map(|record| Vec::from_iter(&record.analyses));
    paired(&mut rest, |old, new| old == new);
    paired(&mut rest, are_equivalent);
    let mut altered = paired(&mut rest, |old, new| {
        bare(&old.derivation) == bare(&new.derivation)
    });
    // Where `--max-results` cut the lists at different lengths, an analysis without a partner shows nothing.
    let is_cut = |record: &Record| {
        record
            .found
            .as_ref()
            .is_ok_and(|count| *count > record.analyses.len().into())
    };
    if (is_cut(old) || is_cut(new))
        && old.analyses.len() != new.analyses.len()
        && old.found == new.found
    {
        rest.iter_mut().for_each(Vec::clear);
    }
    let signed = |side: usize, sign| {
        rest[side]
            .iter()
            .map(move |analysis| format!("{sign} {}", analysis.derivation))
    };
    let derivations: Vec<String> = signed(0, '-').chain(signed(1, '+')).collect();
    altered.extend(rest[0].iter().zip(&rest[1]).map(|(old, new)| [*old, *new]));
    let paths: indexmap::IndexSet<String> = altered.into_iter().flat_map(differing_paths).collect();
    let summary = match (derivations.is_empty(), paths.is_empty()) {
        _ if old.outcome() != new.outcome() => format!("{}, now {}", old.outcome(), new.outcome()),
        (true, true) => return None,
        (false, _) => "other derivations".into(),
        (true, false) => "other structures".into(),
    };
    let abridged = |lines: Vec<String>| {
        let more = lines
            .len()
            .checked_sub(MOST_DETAILS)
            .filter(|more| *more > 0)
            .map(|more| format!("and {more} more"));
        lines.into_iter().take(MOST_DETAILS).chain(more)
    };
    let why = new
        .explanation()
        .into_iter()
        .filter(|_| !new.has_parse())
        .map(String::from);
    Some(Change {
        item: new.item.clone(),
        summary,
        details: why
            .chain(abridged(derivations))
            .chain(abridged(Vec::from_iter(paths)))
            .collect(),
    })
}

fn differing_paths([old, new]: [&Analysis; 2]) -> Vec<String> {
    let paths = match [old, new].map(|analysis| serde_json::from_str(&analysis.structure)) {
        [Ok(before), Ok(after)] => differences(&before, &after)
            .iter()
            .map(ToString::to_string)
            .collect(),
        // Another program's profile has no structures.
        _ if old.structure.is_empty()
            || new.structure.is_empty()
            || old.structure == new.structure =>
        {
            Vec::new()
        }
        _ => vec!["the structures differ, and are too deep to say where".into()],
    };
    if paths.is_empty() && !are_isomorphic(&old.mrs, &new.mrs) {
        vec![format!("- {}", old.mrs), format!("+ {}", new.mrs)]
    } else {
        paths
    }
}
