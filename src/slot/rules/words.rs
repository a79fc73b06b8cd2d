//! Headwords, sides and positions (7.4, 7.6, 7.7).

use super::{Call, Compiled, Compiler, Family, Value, constants, test};
use crate::slot::phrase::Phrase;

pub const FAMILY: Family = Family {
    groups: &[
        "cite mcite hcite",
        "word mword hword",
        "lcword|lword mlcword hlcword",
        "sense msense hsense",
        "mwcite",
        "le",
        "ri",
        "lb mlb hlb",
        "rb mrb hrb",
        "wordno",
        "wlb",
        "wrb",
        "len",
        "segrb",
    ],
    compile,
};

fn compile(_: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let target = call.target;
    let (field, is_text): (fn(&Phrase) -> Value, bool) = match name {
        "le" | "ri" => {
            let side = Some(name == "le");
            return call
                .values(0, 0)
                .and(test(move |filling, _| filling.is_left == side));
        }
        "mwcite" => {
            return call.values(0, 0).and(test(move |filling, focus| {
                filling.phrase(target, focus).head.cite.contains(' ')
            }));
        }
        "segrb" => {
            let patterns = call.values(1, 1)?;
            return test(move |filling, _| {
                filling
                    .variables
                    .any(&patterns, filling.scene.segment.words.len())
            });
        }
        "cite" => (|phrase| Value::Text(phrase.head.cite.clone()), true),
        "word" => (|phrase| Value::Text(phrase.head.word.clone()), true),
        "lcword" => (
            |phrase| phrase.head.word.to_lowercase().as_str().into(),
            true,
        ),
        "sense" => (|phrase| Value::Text(phrase.head.sense.clone()), true),
        "lb" => (|phrase| phrase.left.into(), false),
        "rb" => (|phrase| phrase.right.into(), false),
        "wordno" => (|phrase| phrase.head.number.into(), false),
        "wlb" => (|phrase| phrase.head.left.into(), false),
        "wrb" => (|phrase| phrase.head.right.into(), false),
        _ => (|phrase| (phrase.right - phrase.left).into(), false),
    };
    let patterns = if is_text {
        call.values(0, usize::MAX)
    } else {
        call.values(1, 1)
    }?;
    if let ("cite", Some(cites)) = (name, constants(&patterns)) {
        return test(move |filling, focus| cites.contains(&filling.peek(target, focus).head.cite));
    }
    test(move |filling, focus| {
        filling
            .variables
            .any(&patterns, field(&filling.phrase(target, focus)))
    })
}
