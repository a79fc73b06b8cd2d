//! The clauses of a theory as they are read: which are items, and which only look like one.

use super::tree_extensions::{self, is_compiled};
use super::universals::UNIVERSAL;
use crate::syntax::{Diagnostic, Term};

/// A clause under the functor by which it is found as an item.
pub fn as_item(clause: &Term, has_tree_extensions: bool) -> Term {
    let (head, body) = clause.head_and_body();
    let name = match head.parts() {
        Some(("forall", [_, rest])) if rest.infix("do").is_some() => UNIVERSAL,
        Some(("~~>", [_, _])) if has_tree_extensions && !is_compiled(clause) => {
            tree_extensions::ENTRY
        }
        Some(("##", [_, _])) if has_tree_extensions => tree_extensions::RULE,
        _ => return clause.clone(),
    };
    let head = Term::new(name, head.arguments().iter().cloned()).at(head.span);
    if clause.infix(":-").is_some() {
        Term::new(":-", [head, body]).at(clause.span)
    } else {
        head
    }
}

/// A warning for a fact that is meant as an item or a directive, and is only a Prolog fact.
pub fn stray(clause: &Term) -> Option<Diagnostic> {
    const LEXICAL_RULE: &str =
        "a lexical rule is: Name lex_rule Input **> Output morphs X becomes X.";
    let advice = match clause.parts()? {
        ("===>", [_, _]) | ("rule", [_]) => "a rule is: Name rule Mother ===> cat> Daughter, ...",
        ("**>" | "morphs" | "becomes" | "===", [_, _]) | ("lex_rule", [_]) => LEXICAL_RULE,
        ("if", [head, _]) if head.infix("**>").is_some() => LEXICAL_RULE,
        ("when", [production, _]) if production.infix("becomes").is_some() => LEXICAL_RULE,
        ("forall", [_, pattern]) | ("do", [pattern, _]) if is_pattern(pattern) => {
            "a universal is: Name forall Word ---> Description do Goal."
        }
        ("goal", [_, _]) => "goal follows the description of an entry or a principle.",
        ("macro", [_]) | ("@", [_]) => "a macro is: Name := Description.",
        ("tree_extensions" | "notree_extensions", [])
        | ("ale_flag", [_, _] | [_, _, _])
        | ("chain_length", [_]) => "a directive begins with :-",
        _ => return None,
    };
    let warning = Diagnostic::warning(
        clause.span,
        "This is no item of the grammar, and has no effect on it.",
    );
    Some(warning.note(advice.trim_end_matches('.')))
}

fn is_pattern(term: &Term) -> bool {
    matches!(term.parts(), Some(("--->" | "rule" | "lex_rule", [_, _])))
}
