//! The sentence that several acts are about.

use crate::session::Sentence;
use crate::solve::Fault;
use crate::web::Context;

/// The sentence of a request.
pub fn sentence(context: Context) -> Result<Sentence, Fault> {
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
