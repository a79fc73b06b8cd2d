//! TRALE's tree extensions: `~~>` for entries and `##` for rules, which fill in PHON and DTRS.
//!
//! Whether they are in force is a matter of where an item stands. So an item that is read while
//! they are is kept under a functor of its own.

use super::theory::Target;
use super::universals::{Parameter, compile};
use crate::grammar::Universal;
use crate::syntax::{Diagnostic, Operators, Quotes, Reader, Source, Term};
use crate::tfs::Signature;

/// `~~>` under tree extensions.
pub const ENTRY: &str = "tree ~~>";
/// `##` under tree extensions.
pub const RULE: &str = "tree ##";

/// The first line of a file that `compile_lrs` has written. There `~~>` always marks a lexeme.
pub const COMPILED_HEADER: &str = "% Written by compile_lrs:";

pub(super) const ADVICE: &str =
    "for TRALE's tree extensions, put :- tree_extensions. at the top of the theory";

/// `APPEND(Front, Back, Whole)`, which waits for the front.
pub(super) const APPEND: &str = "$append";
/// `PHON_OF(Daughters, Words)`.
pub(super) const PHON_OF: &str = "$phon_of";

const APPEND_CLAUSES: &str = "
'$append'(Front, Back, Whole) if when(Front = ([] ; [_|_]), '$append_known'(Front, Back, Whole)).
'$append_known'([], Back, Back) if true.
'$append_known'([Item|Front], Back, [Item|Whole]) if '$append'(Front, Back, Whole).
";

const PHON_CLAUSES: &str = "
'$phon_of'(Daughters, Words) if when(Daughters = ([] ; [_|_]), '$phon_of_known'(Daughters, Words)).
'$phon_of_known'([], []) if true.
'$phon_of_known'([phon:Own|Daughters], Words) if '$phon_of'(Daughters, Later), '$append'(Own, Later, Words).
";

/// Which of the two features can be filled in.
#[derive(Clone, Copy, PartialEq)]
pub struct TreeFeatures {
    pub has_phon: bool,
    pub has_dtrs: bool,
}

impl TreeFeatures {
    pub const NONE: TreeFeatures = TreeFeatures {
        has_phon: false,
        has_dtrs: false,
    };

    /// Those that a signature has, and lets have lists as values.
    pub fn of(signature: &Signature) -> TreeFeatures {
        let takes_list = |name: &str| {
            let feature = signature.find_feature(name.into())?;
            let restriction = signature.restriction(signature.introducer(feature), feature)?;
            signature.join(restriction, signature.lists?.cons)
        };
        TreeFeatures {
            has_phon: takes_list("phon").is_some(),
            has_dtrs: takes_list("dtrs").is_some(),
        }
    }
}

/// Whether an item stands in a file that `compile_lrs` has written.
pub fn is_compiled(item: &Term) -> bool {
    item.span
        .source()
        .is_some_and(|source| source.text().starts_with(COMPILED_HEADER))
}

/// The relations that rules call to fill the features in.
pub(super) fn relations(signature: &Signature, features: TreeFeatures) -> Vec<Term> {
    if signature.lists.is_none() {
        return Vec::new();
    }
    let text = format!(
        "{APPEND_CLAUSES}{}",
        if features.has_phon { PHON_CLAUSES } else { "" }
    );
    let operators = Operators::standard().with(super::OPERATORS);
    let mut reader = Reader::new(Source::new("(tree extensions)", &text));
    std::iter::from_fn(|| reader.read(&operators, Quotes::Codes)?.ok()).collect()
}

/// The description of a sign whose PHON is one word.
pub(super) fn phon_of_word(word: &Term) -> Term {
    let words = Term::list([Term::new("a_", [word.clone()])]);
    Term::new(":", [Term::atom("phon"), words]).rewrite_spans(word.span)
}

/// What gives the output of the lexical rule `name` its form as PHON.
pub(super) fn phon_of_output(target: Target, name: &Term) -> Result<Universal, Diagnostic> {
    let (output, form) = (Term::var(0), Term::var(1));
    let goal = Term::new("=", [output.clone(), phon_of_word(&form)]);
    let parameters = [
        Some(Parameter::Structure(output)),
        Some(Parameter::Prolog(form)),
        None,
        None,
    ];
    compile(target, name, &parameters, &goal, &mut Vec::new())
}

/// One warning for each way in which the items may not mean what their author thinks.
pub(super) fn problems(items: &[Term], features: TreeFeatures) -> Vec<Diagnostic> {
    let mut problems = Vec::new();
    if let Some(item) = items
        .iter()
        .find(|item| item.infix("~~>").is_some() && !is_compiled(item))
    {
        let message =
            "Without tree_extensions, an entry with ~~> only feeds lexical rules, and is no word.";
        problems.push(Diagnostic::warning(item.arguments()[0].span, message).note(ADVICE));
    }
    let any = items
        .iter()
        .find(|item| item.infix(ENTRY).or(item.infix(RULE)).is_some());
    let phrasal = items.iter().find(|item| {
        item.infix(RULE)
            .is_some_and(|(_, sides)| sides.infix("===>").is_some())
    });
    for (item, is_there, feature) in [
        (any, features.has_phon, "phon"),
        (phrasal, features.has_dtrs, "dtrs"),
    ] {
        if let Some(item) = item.filter(|_| !is_there) {
            let message = format!(
                "The signature has no feature {feature} with a list as its value to fill in."
            );
            problems.push(Diagnostic::warning(item.arguments()[0].span, message));
        }
    }
    problems
}
