//! Strings (7.13).

use super::{Call, Compiled, Compiler, Family, Value, Variables, test};
use rustc_hash::FxHashSet;

pub const FAMILY: Family = Family {
    groups: &["steq", "haschr", "allcaps", "capfirst", "lcseg"],
    compile,
};

fn compile(_: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let count = match name {
        "lcseg" => 0,
        "allcaps" | "capfirst" => 1,
        _ => 2,
    };
    let values = call.values(count, count)?;
    if name == "steq" {
        let Value::List(pattern) = values[1].clone() else {
            return Err(
                call.arguments[1].error("A list of the parts of a string was expected here.")
            );
        };
        return test(move |filling, _| {
            let variables = &mut filling.variables;
            match &values[0] {
                Value::Put(variable) => {
                    let joined: String = pattern.iter().map(|part| text(variables, part)).collect();
                    variables.set(*variable, joined.as_str().into());
                    true
                }
                whole => analyse(
                    &text(variables, whole),
                    &pattern,
                    variables,
                    &mut FxHashSet::default(),
                ),
            }
        });
    }
    test(move |filling, _| {
        let argument = |index: usize| text(&filling.variables, &values[index]);
        let is_content_word = |pos: usize| {
            ["noun", "verb"]
                .iter()
                .any(|name| filling.scene.grammar.features.own(name) == pos)
        };
        match name {
            "haschr" => argument(0).contains(|c| argument(1).contains(c)),
            "allcaps" => !argument(0).is_empty() && argument(0).chars().all(char::is_uppercase),
            "capfirst" => {
                argument(0).starts_with(char::is_uppercase)
                    && !argument(0).chars().skip(1).any(char::is_uppercase)
            }
            _ => filling.scene.starters.iter().any(|one| {
                is_content_word(one.pos) && one.head.word.starts_with(char::is_lowercase)
            }),
        }
    })
}

fn text(variables: &Variables, value: &Value) -> String {
    variables.evaluate(value).to_string()
}

/// Matches a string with a pattern, giving each `>*v` as little as will do. `failed` has the lengths
/// of the rests that did not match, unless that may have been up to a variable.
fn analyse(
    rest: &str,
    pattern: &[Value],
    variables: &mut Variables,
    failed: &mut FxHashSet<(usize, usize)>,
) -> bool {
    let Some((first, later)) = pattern.split_first() else {
        return rest.is_empty();
    };
    if !pattern.iter().any(|part| matches!(part, Value::Simple(_)))
        && !failed.insert((rest.len(), pattern.len()))
    {
        return false;
    }
    let ends = rest.char_indices().map(|(at, _)| at).chain([rest.len()]);
    let (variable, ends): (_, Vec<usize>) = match first {
        Value::Put(variable) => (Some(variable), ends.skip(1).take(1).collect()),
        Value::PutPart(variable) => (Some(variable), ends.collect()),
        constant => (
            None,
            Vec::from_iter(
                rest.strip_prefix(&text(variables, constant))
                    .map(|after| rest.len() - after.len()),
            ),
        ),
    };
    ends.into_iter().any(|end| {
        if let Some(variable) = variable {
            variables.set(*variable, rest[..end].into());
        }
        crate::syntax::deep(|| analyse(&rest[end..], later, variables, failed))
    })
}
