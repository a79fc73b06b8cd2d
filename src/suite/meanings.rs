//! Whether two MRSs are the same but for the names of their variables and the order of their parts.

use crate::render::Mrs;
use std::collections::BTreeMap;

/// How many pairings of facts are tried before two MRSs are taken to differ.
const MOST_TRIALS: usize = 1_000_000;

/// A relation, a constraint or the hook: what it says apart from its variables, and those in order.
struct Fact<'t> {
    label: String,
    variables: Vec<&'t str>,
}

/// Whether two texts in the SimpleMRS notation mean the same. Character spans do not count.
pub fn are_isomorphic(a: &str, b: &str) -> bool {
    if a == b {
        return true;
    }
    let (Some(a), Some(b)) = (facts(a), facts(b)) else {
        return false;
    };
    let labels = |facts: &[Fact]| {
        let mut labels: Vec<String> = facts.iter().map(|fact| fact.label.clone()).collect();
        labels.sort();
        labels
    };
    labels(&a) == labels(&b)
        && pair(&a, &mut Vec::from_iter(&b), &mut Vec::new(), &mut {
            MOST_TRIALS
        })
}

/// Gives each of `own` a partner among `others`, so that `names` stays one to one.
fn pair<'t>(
    own: &[Fact<'t>],
    others: &mut Vec<&Fact<'t>>,
    names: &mut Vec<(&'t str, &'t str)>,
    trials: &mut usize,
) -> bool {
    let Some((fact, later)) = own.split_first() else {
        return true;
    };
    for place in 0..others.len() {
        let (other, known) = (others[place], names.len());
        if other.label != fact.label || *trials == 0 {
            continue;
        }
        *trials -= 1;
        names.extend(
            fact.variables
                .iter()
                .copied()
                .zip(other.variables.iter().copied()),
        );
        let is_consistent = names[known..]
            .iter()
            .all(|new| names.iter().all(|old| (old.0 == new.0) == (old.1 == new.1)));
        others.remove(place);
        if is_consistent && crate::syntax::deep(|| pair(later, others, names, trials)) {
            return true;
        }
        others.insert(place, other);
        names.truncate(known);
    }
    false
}

/// The facts of an MRS, unless the text is none.
fn facts(text: &str) -> Option<Vec<Fact<'_>>> {
    let mrs = Mrs::read(text)?;
    let mut facts = Vec::new();
    for (key, variable) in &mrs.hook {
        facts.push(Fact {
            label: key.replace("LTOP", "TOP"),
            variables: vec![variable],
        });
    }
    for relation in &mrs.relations {
        let mut fact = Fact {
            label: relation.name().to_lowercase(),
            variables: Vec::new(),
        };
        for (role, value) in BTreeMap::from_iter(relation.roles.iter().cloned()) {
            fact.label += &role;
            if value.starts_with('"') {
                fact.label += value;
            } else {
                fact.variables.push(value);
            }
        }
        facts.push(fact);
    }
    for [left, relation, right] in &mrs.constraints {
        facts.push(Fact {
            label: relation.to_lowercase(),
            variables: vec![left, right],
        });
    }
    for fact in &mut facts {
        for variable in &fact.variables {
            let sort = variable.trim_end_matches(|letter: char| letter.is_ascii_digit());
            fact.label += &format!(" {sort}{:?}", mrs.properties.get(variable));
        }
    }
    Some(facts)
}

#[cfg(test)]
mod tests {
    use super::are_isomorphic;

    const CHASE: &str = r#"[ TOP: h0 INDEX: e1 RELS: < [ "_owl_n_rel"<0:3> LBL: h2 ARG0: x3 [ x NUM: sg ] ]
        [ "_owl_n_rel"<4:7> LBL: h4 ARG0: x5 ] [ _see_v LBL: h6 ARG0: e1 ARG1: x3 ARG2: x5 ] > HCONS: < h0 qeq h6 > ]"#;

    #[test]
    fn names_order_and_spans_do_not_count() {
        let renamed = r#"[ LTOP: h9 INDEX: e2 RELS: < [ _see_v_rel<-1:-1> LBL: h1 ARG0: e2 ARG2: x3 ARG1: x7 [ x NUM: sg ] ]
            [ _owl_n LBL: h5 ARG0: x3 ] [ _owl_n LBL: h6 ARG0: x7 ] > HCONS: < h9 qeq h1 > ICONS: < > ]"#;
        assert!(are_isomorphic(CHASE, renamed));
    }

    #[test]
    fn roles_properties_and_sharing_count() {
        for (old, new) in [
            ("ARG1: x3 ARG2: x5", "ARG1: x5 ARG2: x3"),
            ("NUM: sg", "NUM: pl"),
            ("LBL: h4", "LBL: h2"),
            ("qeq h6", "qeq h4"),
        ] {
            assert!(!are_isomorphic(CHASE, &CHASE.replace(old, new)), "{new}");
        }
    }
}
