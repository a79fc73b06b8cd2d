//! The keys and values of a request (appendix A of the PETFSG-II manual). Values are only ever data.

use crate::solve::Fault;
use crate::syntax::{Diagnostic, Term};
use indexmap::IndexMap;

/// What a page is asked to show.
#[derive(Clone, Default, Debug)]
pub struct Request {
    values: IndexMap<String, String>,
    /// The words, if `str` was given as a list and so is not to be split again.
    pub tokens: Option<Vec<String>>,
}

/// The printed manual has `al` and `ad` for what its table calls `a1` and `a4`.
fn canonical(key: &str) -> &str {
    match key {
        "al" => "a1",
        "ad" => "a4",
        other => other,
    }
}

impl Request {
    /// The request in a URL's query string.
    pub fn from_query(query: &str) -> Request {
        let decode = |text: &str| {
            crate::syntax::decode_line(
                &percent_encoding::percent_decode_str(&text.replace('+', " ")).collect::<Vec<u8>>(),
            )
        };
        let pairs = query
            .split('&')
            .filter(|pair| !pair.is_empty())
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        Request {
            values: pairs
                .map(|(key, value)| (canonical(&decode(key)).into(), decode(value)))
                .collect(),
            tokens: None,
        }
    }

    /// The request in a list of `Key=Value`.
    pub fn from_term(term: &Term) -> Result<Request, Fault> {
        let faulty = |at: &Term| {
            Diagnostic::error(
                at.span,
                format!("A request is a list of Key=Value, which {at} does not fit."),
            )
        };
        let mut request = Request::default();
        for pair in term.items().ok_or_else(|| faulty(term))? {
            let (key, value) = pair
                .infix("=")
                .and_then(|(key, value)| Some((key.as_atom()?, value)))
                .ok_or_else(|| faulty(pair))?;
            let words = value.words();
            let text = words
                .as_ref()
                .map(|words| words.join(" "))
                .or_else(|| value.text())
                .ok_or_else(|| faulty(value))?;
            request.values.insert(canonical(key.name()).into(), text);
            request.tokens = words.filter(|_| key.name() == "str").or(request.tokens);
        }
        Ok(request)
    }

    /// The request as a list of `Key=Value`, with `str` as a list of `words`.
    pub fn to_term(&self, words: &[String]) -> Term {
        let pair = |key: &str, value: &str| {
            let atomic = |text: &str| {
                text.parse::<i64>()
                    .map_or_else(|_| Term::atom(text), Term::int)
            };
            Term::new(
                "=",
                [
                    Term::atom(key),
                    if key == "str" {
                        Term::list(words.iter().map(|word| Term::atom(word.as_str())))
                    } else {
                        atomic(value)
                    },
                ],
            )
        };
        let aliases = [("al", "a1"), ("ad", "a4")]
            .into_iter()
            .filter_map(|(alias, key)| Some(pair(alias, self.get(key)?)));
        Term::list(
            self.values
                .iter()
                .map(|(key, value)| pair(key, value))
                .chain(aliases),
        )
    }

    /// The value of a key, unless it is absent or empty.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.values
            .get(key)
            .map(|value| value.trim())
            .filter(|value| !value.is_empty())
    }

    /// Whether HTML is asked for, rather than data or an export.
    pub fn wants_page(&self) -> bool {
        self.get("format").is_none_or(|format| format == "html")
    }

    /// The parts of a value that has commas between them.
    pub fn list(&self, key: &str) -> impl Iterator<Item = &str> {
        self.get(key).into_iter().flat_map(|value| value.split(','))
    }

    /// The value of a key that the act cannot do without.
    pub fn required(&self, key: &str, meaning: &str) -> Result<&str, Fault> {
        self.get(key)
            .ok_or_else(|| Fault::plain(format!("The request lacks {key}, {meaning}.")))
    }

    /// The value of a key that must be a natural number.
    pub fn number(&self, key: &str, meaning: &str) -> Result<usize, Fault> {
        let value = self.required(key, meaning)?;
        value
            .parse()
            .map_err(|_| Fault::plain(format!("{key} must be {meaning}, but is {value}.")))
    }

    /// The same for a key that may be absent.
    pub fn optional_number(&self, key: &str, meaning: &str) -> Result<Option<usize>, Fault> {
        self.get(key).map(|_| self.number(key, meaning)).transpose()
    }

    /// This request, with the values of `keys` in `outer` where it has none.
    pub fn within(mut self, outer: &Request, keys: &[&str]) -> Request {
        for (key, value) in keys.iter().filter_map(|key| Some((*key, outer.get(key)?))) {
            self.values.entry(key.into()).or_insert(value.into());
        }
        self
    }

    /// This request with other values for some keys. An empty value removes its key.
    pub fn with(mut self, changes: &[(&str, &str)]) -> Request {
        self.values.extend(
            changes
                .iter()
                .map(|(key, value)| ((*key).into(), (*value).into())),
        );
        self.values.retain(|_, value| !value.is_empty());
        self
    }

    /// The keys and their values.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// The request as a URL relative to the page.
    pub fn url(&self) -> String {
        format!(
            "?{}",
            form_urlencoded::Serializer::new(String::new())
                .extend_pairs(self.pairs())
                .finish()
        )
    }
}
