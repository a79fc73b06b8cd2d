//! The sentence that several acts are about.

use crate::session::Sentence;
use crate::solve::Fault;
use crate::suite::Item;
use crate::web::Context;

/// The sentence of a request.
pub fn sentence(context: Context) -> Result<Sentence, Fault> {
    if let Some(id) = context
        .request
        .optional_number("item", "the number of a test item")?
    {
        let items = super::tests::items(context.session)?;
        let is_meant = |item: &&Item| {
            item.id == id as u64 && context.request.get("str") == Some(item.text.trim())
        };
        if let Some(item) = items.iter().find(is_meant) {
            return item.sentence(context.session);
        }
    }
    let as_typed = context
        .request
        .get("str")
        .filter(|_| context.request.get("words") == Some("yes"));
    match context
        .request
        .tokens
        .clone()
        .or_else(|| Some(as_typed?.split_whitespace().map(String::from).collect()))
    {
        Some(tokens) => Ok(Sentence::new(
            tokens,
            context.session.grammar()?.root.clone(),
        )),
        None => context
            .session
            .sentence(context.request.required("str", "a sentence")?),
    }
}
