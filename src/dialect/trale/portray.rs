//! Having `portray_fs/10` and `portray_ineq/11` print a sheet.

use crate::render::Medium;
use crate::render::{ItemId, Shape, Sheet, lettered};
use crate::session::Session;
use crate::solve::{Fault, Wanted};
use crate::syntax::Term;
use crate::tfs::{Signature, Type};

/// What the prelude prints after each structure and each inequation.
const END: char = '\u{6}';

/// Gives a sheet the text that the hooks print for its structures and inequations.
pub fn portray(session: &Session, sheet: &mut Sheet, signature: &Signature) -> Result<(), Fault> {
    let node = |id: ItemId| Term::new("$node", [Term::int(sheet.follow(id, &[]))]);
    let view = |(id, item): (ItemId, &crate::render::Item)| {
        let (ty, values) = match &item.shape {
            Shape::Term(index) => (
                Term::new("a_", [lettered(&sheet.terms[*index])]),
                Vec::new(),
            ),
            Shape::Matrix(name, features) => {
                let ty = name.and_then(|name| signature.find_type(name));
                let value = |(name, id): &(_, ItemId)| {
                    let restriction = ty
                        .zip(signature.find_feature(*name))
                        .and_then(|(ty, feature)| signature.restriction(ty, feature));
                    Term::new(
                        "fval",
                        [
                            Term::atom(*name),
                            node(*id),
                            Term::atom(signature.type_name(restriction.unwrap_or(Type::BOT))),
                        ],
                    )
                };
                (
                    Term::atom(name.unwrap_or("".into())),
                    features.iter().map(value).collect(),
                )
            }
            Shape::Repeat | Shape::List(..) => return None,
        };
        Some(Term::new("$node_view", [node(id), ty, Term::list(values)]))
    };
    let tag = |(id, item): (ItemId, &crate::render::Item)| {
        Some(Term::new(
            "-",
            [
                node(id),
                Term::int(item.tag.filter(|_| item.shape != Shape::Repeat)?),
            ],
        ))
    };
    let inequations = || {
        sheet
            .waiting
            .iter()
            .filter(|waiting| waiting.origin.is_none())
    };
    let arguments = [
        Term::list(sheet.items.iter().enumerate().filter_map(view)),
        Term::list(sheet.items.iter().enumerate().filter_map(tag)),
        Term::list(sheet.roots.iter().copied().map(node)),
        Term::list(
            inequations()
                .map(|waiting| Term::new("ineq", waiting.arguments.iter().copied().map(node))),
        ),
    ];
    let goal = Term::new(
        "\\+",
        [Term::new("\\+", [Term::new("$portray", arguments)])],
    );
    let (solved, printed) =
        session.printing_for(Medium::Terminal, || session.solutions(&goal, Wanted::First));
    solved?;
    let ids = sheet
        .roots
        .iter()
        .copied()
        .chain(inequations().map(|waiting| waiting.arguments[0]));
    let trimmed = |text: &str| Vec::from_iter(text.lines().map(str::trim_end)).join("\n");
    sheet.portrayed = ids
        .zip(printed.split(END).chain(std::iter::repeat("")).map(trimmed))
        .collect();
    Ok(())
}
