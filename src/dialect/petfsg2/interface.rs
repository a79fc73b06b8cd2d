//! The interface information terms (section 2.14 of the manual).

use super::identifier;
use crate::session::Interface;
use crate::syntax::{Atom, Diagnostic, Term};

/// The functors of the interface terms.
pub const TERMS: [&str; 6] = [
    "css_url",
    "type_color",
    "postparse_procedures",
    "suite",
    "start_page_section",
    "user_act_values",
];

impl Interface {
    /// Takes in an interface term; false if the item is not one.
    pub fn add(&mut self, item: &Term) -> Result<bool, Diagnostic> {
        let atoms = |term: &Term, role| {
            list(term)?
                .into_iter()
                .map(|name| identifier(name, role))
                .collect::<Result<Vec<Atom>, _>>()
        };
        match item.parts() {
            Some(("css_url", [url])) => self.css_url = Some(identifier(url, "a URL")?.to_string()),
            Some(("type_color", [ty, colour])) => {
                let text = identifier(colour, "a colour")?.name();
                if !text
                    .trim_start_matches('#')
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric())
                {
                    return Err(Diagnostic::warning(
                        colour.span,
                        format!("{colour} is not a colour such as '#FA8072'."),
                    ));
                }
                self.colours
                    .insert(identifier(ty, "a type name")?, text.into());
            }
            Some(("postparse_procedures", [names])) => self
                .postparse_procedures
                .extend(atoms(names, "a postparse procedure")?),
            Some(("user_act_values", [names])) => self.user_acts.extend(atoms(names, "an act")?),
            Some(("suite", [name, requests])) => {
                self.suites.insert(
                    identifier(name, "a suite name")?,
                    list(requests)?.into_iter().cloned().collect(),
                );
            }
            Some(("start_page_section", [parts])) => {
                self.start_page_section =
                    Some(list(parts)?.into_iter().filter_map(Term::text).collect());
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn list(term: &Term) -> Result<Vec<&Term>, Diagnostic> {
    term.items().ok_or_else(|| {
        Diagnostic::error(
            term.span,
            "Expression with unexpected syntax: a list was expected.",
        )
    })
}
