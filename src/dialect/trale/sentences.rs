//! Running text as words, and the root that its punctuation asks for.

use crate::chart::split_respelled;
use crate::session::{Sentence, Session};
use crate::solve::Fault;
use crate::syntax::Term;

/// A text as a sentence of the loaded theory.
pub fn sentence(session: &Session, text: &str) -> Result<Sentence, Fault> {
    let grammar = session.grammar()?;
    let (tokens, root) = match tokenized(session, text.trim())? {
        Some(tokenized) => tokenized,
        None => {
            let by_mark = [
                (['.', '。', '．'], "decl_symbol"),
                (['?', '？', '؟'], "que_symbol"),
                (['!', '！', '‼'], "imp_symbol"),
            ]
            .into_iter()
            .find(|(marks, _)| text.trim_end().ends_with(*marks));
            let own = by_mark.map_or(Ok(None), |(_, symbol)| session.setting(symbol))?;
            (
                split_respelled(&grammar, text, str::to_lowercase),
                own.map_or_else(|| session.setting("root_symbol"), |own| Ok(Some(own)))?,
            )
        }
    };
    root.iter()
        .try_fold(Sentence::new(tokens, None), |sentence, root| {
            session.described(sentence, root)
        })
}

/// Words, and the description of their root.
type Tokenized = (Vec<String>, Option<Term>);

/// The words and the root description that a TRALE grammar's own tokenizer gives, if it has one.
fn tokenized(session: &Session, text: &str) -> Result<Option<Tokenized>, Fault> {
    const TOKENIZER: &str = "tokenize_sentence_string";
    if !session.defines(TOKENIZER, 3) {
        return Ok(None);
    }
    let goal = Term::new(TOKENIZER, [Term::codes(text), Term::var(0), Term::var(1)]);
    let solved = session.with_machine(|_, machine| machine.first_solution(&goal))?;
    let results = solved.as_ref().map(Term::arguments);
    let words = results.and_then(|results| {
        results[1]
            .items()?
            .into_iter()
            .map(Term::atomic_text)
            .collect()
    });
    let words = words.ok_or_else(|| {
        Fault::plain(format!(
            "{TOKENIZER}/3 gives no list of words for this sentence."
        ))
    })?;
    Ok(Some((
        words,
        results.map(|results| results[2].renumbered()),
    )))
}
