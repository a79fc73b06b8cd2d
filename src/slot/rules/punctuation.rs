//! Separators and other punctuation (7.8).

use super::{Call, Compiled, Compiler, Family, Value, test};
use crate::slot::filling::Filling;
use std::ops::Range;

pub const FAMILY: Family = Family {
    groups: &[
        "sep",
        "nsep",
        "punc",
        "spunc",
        "nopunc",
        "lbpunc mlbpunc hlbpunc|hlpunc",
        "rbpunc mrbpunc hrbpunc",
        "lbrbpunc",
        "phpunc",
        "phspunc",
        "phnopunc",
        "quoted",
        "segend",
    ],
    compile,
};

const QUOTES: [(&str, &str); 8] = [
    ("\"", "\""),
    ("'", "'"),
    ("“", "”"),
    ("‘", "'"),
    ("„", "“"),
    ("«", "»"),
    ("»", "«"),
    ("`", "'"),
];

fn compile(_: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let target = call.target;
    let values = match name {
        "phnopunc" | "quoted" => call.values(0, 0),
        "nopunc" | "segend" => call.values(1, 1),
        "punc" | "spunc" => call.values(1, usize::MAX),
        "lbrbpunc" => call.values(2, usize::MAX),
        _ => call.values(0, usize::MAX),
    }?;
    if let "sep" | "nsep" = name {
        let is_wanted = name == "sep";
        return test(move |filling, _| {
            let fits = |found| values.is_empty() || filling.variables.any_text(&values, found);
            filling.separator.is_some_and(fits) == is_wanted
        });
    }
    if let "lbpunc" | "rbpunc" = name {
        let is_left = name == "lbpunc";
        return test(move |filling, focus| {
            let phrase = filling.peek(target, focus);
            let place = if is_left { phrase.left } else { phrase.right };
            !filling.scene.segment.marks(place).is_empty()
                && occurs(filling, place..place + 1, &values, false)
        });
    }
    test(move |filling, focus| {
        let segment = filling.scene.segment;
        let phrase = filling.phrase(target, focus);
        let given = |index: usize| {
            (filling.variables.evaluate(&values[index]).number() as i64)
                .clamp(-1, segment.interstices.len() as i64)
        };
        let between = |from: i64, to: i64| (from + 1) as usize..to.max(0) as usize;
        let has = |place, symbol| {
            segment
                .marks(place)
                .iter()
                .any(|mark| mark.symbol == symbol)
        };
        match name {
            "segend" => segment
                .terminator()
                .is_some_and(|found| filling.variables.any_text(&values, found)),
            "quoted" => QUOTES
                .iter()
                .any(|(open, close)| has(phrase.left, *open) && has(phrase.right, *close)),
            "nopunc" => segment.marks(given(0) as usize).is_empty(),
            "phnopunc" => {
                (phrase.left + 1..phrase.right).all(|place| segment.marks(place).is_empty())
            }
            "punc" | "spunc" => occurs(
                filling,
                between((given(0) - 1).max(-1), given(0) + 1),
                &values[1..],
                name == "spunc",
            ),
            "lbrbpunc" => occurs(filling, between(given(0), given(1)), &values[2..], false),
            _ => occurs(
                filling,
                phrase.left + 1..phrase.right,
                &values,
                name == "phspunc",
            ),
        }
    })
}

fn occurs(
    filling: &mut Filling,
    interstices: Range<usize>,
    patterns: &[Value],
    with_blanks: bool,
) -> bool {
    let segment = filling.scene.segment;
    let mut marks = interstices.flat_map(|place| segment.marks(place));
    marks.any(|mark| {
        filling.variables.any_text(
            patterns,
            if with_blanks {
                &mark.spaced
            } else {
                &mark.symbol
            }
            .as_str(),
        )
    })
}
