//! What the loaded grammar has to say of a symbol, in any dialect.

use super::{Kind, Symbol};
use crate::grammar::{Grammar, Provenance};
use crate::render::Medium;
use crate::session::Session;
use crate::solve::Fault;
use crate::syntax::{Atom, Span};
use crate::tfs::{Signature, Type};

/// A type's neighbours and features, a feature's place, or the structure of a named structure or
/// of the entry written at `item`. Empty if the grammar has nothing of the kind.
pub fn describe_loaded(session: &Session, symbol: &Symbol, item: Span) -> Result<String, Fault> {
    let Some(application) = session.installed() else {
        return Ok(String::new());
    };
    for grammar in &application.grammars {
        let description = describe_in(session, grammar, symbol, item)?;
        if !description.is_empty() {
            return Ok(description);
        }
    }
    Ok(String::new())
}

fn describe_in(
    session: &Session,
    grammar: &Grammar,
    symbol: &Symbol,
    item: Span,
) -> Result<String, Fault> {
    let name = Atom::new(&symbol.name);
    let mut structures = Vec::new();
    match symbol.kind {
        Kind::Type => return Ok(of_type(&grammar.signature, name).unwrap_or_default()),
        Kind::Feature => return Ok(of_feature(&grammar.signature, name).unwrap_or_default()),
        Kind::Macro => structures.extend(grammar.named.get(&name).cloned()),
        Kind::Entry => {
            for entry in grammar.lexicon.entries() {
                if matches!(entry.provenance, Provenance::Written(span) if item.contains(span)) {
                    structures.push(entry.structure());
                }
            }
        }
        _ => {}
    }
    let mut texts = Vec::new();
    for structure in structures.into_iter().take(session.options.max_results) {
        let panel = session.structure_panel(grammar, &structure, Medium::Terminal)?;
        texts.push(panel.text(false));
    }
    Ok(texts.join("\n"))
}

fn of_type(signature: &Signature, name: Atom) -> Option<String> {
    let ty = signature.find_type(name)?;
    let names = |types: &[Type]| {
        Vec::from_iter(types.iter().map(|ty| signature.type_name(*ty).to_string()))
    };
    let mut features = Vec::new();
    for slot in signature.slots(ty) {
        if !signature.is_built_in(slot.feature) {
            let value = signature.type_name(slot.restriction);
            features.push(format!("{}:{value}", signature.feature_name(slot.feature)));
        }
    }
    let rows = [
        ("supertypes", names(signature.parents(ty))),
        ("subtypes", names(signature.children(ty))),
        ("features", features),
    ];
    let mut text = format!("type {name}\n");
    for (label, items) in rows {
        if !items.is_empty() {
            text += &format!("{label}: {}\n", items.join(", "));
        }
    }
    Some(text)
}

fn of_feature(signature: &Signature, name: Atom) -> Option<String> {
    let feature = signature.find_feature(name)?;
    let introducer = signature.introducer(feature);
    let value = signature.restriction(introducer, feature)?;
    Some(format!(
        "feature {name}\nintroduced by: {}\nvalue: {}\n",
        signature.type_name(introducer),
        signature.type_name(value)
    ))
}
