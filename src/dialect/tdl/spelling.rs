//! Affixes and irregular forms, taken off a token.

use super::definitions::Definitions;
use super::settings::Settings;
use super::syntax::name;
use crate::grammar::LexicalRule;
use crate::session::Session;
use crate::solve::{Fault, Limit, Limits};
use crate::syntax::{Diagnostic, Span};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// One place in a pattern.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Piece {
    Letter(char),
    /// A letter set, which stands for the same letter wherever the pattern has it.
    Set(String, Vec<char>),
    /// A wild card, which stands for any of its letters each time.
    Any(Vec<char>),
}

/// `(stem word)` of a rule's `%prefix` or `%suffix`.
#[derive(Serialize, Deserialize)]
struct Pattern {
    rule: u32,
    is_prefix: bool,
    stem: Vec<Piece>,
    word: Vec<Piece>,
}

/// All that changes spellings.
#[derive(Default, Serialize, Deserialize)]
pub struct Spelling {
    patterns: Vec<Pattern>,
    /// For each irregular form, its rules and stems.
    irregular: FxHashMap<String, Vec<(u32, String)>>,
    /// For each lexical rule, whether it applies only where it has changed the spelling.
    is_affixing: Vec<bool>,
}

/// The forms that a token may be made from, the token first. With each go the rules that lead from
/// it to another, by that one's number.
pub type Forms = IndexMap<String, Vec<(u32, usize)>>;

impl Spelling {
    pub fn new(
        session: &Session,
        settings: &Settings,
        definitions: &Definitions,
        rules: &[LexicalRule],
    ) -> Result<Spelling, Fault> {
        let mut spelling = Spelling::default();
        for (rule, lexical) in (0..).zip(rules) {
            let affix = &definitions.lexical_rules[&lexical.rule.name].affix;
            spelling.is_affixing.push(affix.is_some());
            let Some(affix) = affix else { continue };
            for ([stem, word], span) in &affix.patterns {
                let sides = pieces(stem, definitions, *span)
                    .and_then(|stem| Ok((stem, pieces(word, definitions, *span)?)));
                match sides {
                    Ok((stem, word)) => spelling.patterns.push(Pattern {
                        rule,
                        is_prefix: affix.is_prefix,
                        stem,
                        word,
                    }),
                    Err(problem) => session.report(problem),
                }
            }
        }
        for (path, span) in &settings.irregular_forms {
            let source = session.read_source(path).map_err(|fault| fault.at(*span))?;
            let mut offset = 0;
            for line in source.text().split_inclusive('\n') {
                let span = source.span(offset, offset + line.trim_end().len());
                offset += line.len();
                if let Err(problem) = spelling.add_irregular(line, settings, rules) {
                    session.report(Diagnostic::warning(span, problem));
                }
            }
        }
        Ok(spelling)
    }

    fn add_irregular(
        &mut self,
        line: &str,
        settings: &Settings,
        rules: &[LexicalRule],
    ) -> Result<(), String> {
        let line = line.split(';').next().unwrap_or(line).to_lowercase();
        match Vec::from_iter(line.split_whitespace())[..] {
            [] | ["\""] => Ok(()),
            [form, rule, stem] => {
                let wanted = name(&format!("{rule}{}", settings.rule_suffix));
                let number = rules.iter().position(|lexical| lexical.rule.name == wanted);
                let number = number.ok_or_else(|| format!("There is no lexical rule {wanted}."))?;
                self.irregular
                    .entry(form.into())
                    .or_default()
                    .push((number as u32, stem.into()));
                Ok(())
            }
            _ => Err("An irregular form is: form, rule, stem.".into()),
        }
    }

    /// Whether a rule applies only where it has changed the spelling.
    pub fn is_affixing(&self, rule: u32) -> bool {
        self.is_affixing[rule as usize]
    }

    /// Takes affixes off a token in every way.
    pub fn forms(&self, token: &str, limits: &Limits) -> Result<Forms, Fault> {
        let mut forms = Forms::from_iter([(token.to_string(), Vec::new())]);
        let mut depths = vec![0];
        let mut outer = 0;
        while let Some(form) = forms.get_index(outer).map(|(form, _)| form.clone()) {
            let letters: Vec<char> = form.chars().collect();
            let mut stems = self.irregular.get(&form).cloned().unwrap_or_default();
            for pattern in &self.patterns {
                stems.extend(
                    pattern
                        .stems(&letters)
                        .into_iter()
                        .map(|stem| (pattern.rule, stem)),
                );
            }
            // A pattern whose stem is the longer side could be undone for ever.
            stems.retain(|(_, stem)| {
                !stem.is_empty()
                    && (stem.len() < form.len() || depths[outer] < limits.get(Limit::Affixes))
            });
            for (rule, stem) in stems {
                let steps = forms.entry(stem).or_default();
                if !steps.contains(&(rule, outer)) {
                    steps.push((rule, outer));
                }
            }
            depths.resize(forms.len(), depths[outer] + 1);
            limits.check(Limit::Solutions, forms.len())?;
            outer += 1;
        }
        Ok(forms)
    }
}

fn pieces(side: &str, definitions: &Definitions, span: Span) -> Result<Vec<Piece>, Diagnostic> {
    let mut pieces = Vec::new();
    let mut letters = side.chars().filter(|_| side != "*");
    while let Some(letter) = letters.next() {
        let next = if "\\!?".contains(letter) {
            letters.next()
        } else {
            None
        };
        let set = next
            .filter(|_| letter != '\\')
            .map(|next| format!("{letter}{next}"));
        match set
            .as_ref()
            .map(|set| (set, definitions.letter_sets.get(set)))
        {
            Some((set, Some(members))) if letter == '!' => {
                pieces.push(Piece::Set(set.clone(), members.clone()))
            }
            Some((_, Some(members))) => pieces.push(Piece::Any(members.clone())),
            Some((set, None)) if letter == '!' => {
                return Err(Diagnostic::error(
                    span,
                    format!("There is no letter set {set}."),
                ));
            }
            Some((plain, None)) => pieces.extend(plain.to_lowercase().chars().map(Piece::Letter)),
            None => pieces.extend(next.unwrap_or(letter).to_lowercase().map(Piece::Letter)),
        }
    }
    Ok(pieces)
}

impl Pattern {
    /// The stems of which this pattern makes the word.
    fn stems(&self, word: &[char]) -> Vec<String> {
        let Some(length) = word.len().checked_sub(self.word.len()) else {
            return Vec::new();
        };
        let (matched, kept) = match self.is_prefix {
            true => word.split_at(self.word.len()),
            false => (&word[length..], &word[..length]),
        };
        let mut bound: Vec<(&str, char)> = Vec::new();
        for (piece, letter) in self.word.iter().zip(matched) {
            let fits = match piece {
                Piece::Letter(own) => own == letter,
                Piece::Any(members) => members.contains(letter),
                Piece::Set(set, members) => {
                    bound.push((set, *letter));
                    members.contains(letter)
                        && bound
                            .iter()
                            .all(|(other, value)| other != set || value == letter)
                }
            };
            if !fits {
                return Vec::new();
            }
        }
        let mut sides = vec![String::new()];
        for piece in &self.stem {
            let letters = match piece {
                Piece::Letter(letter) => std::slice::from_ref(letter),
                Piece::Set(set, _)
                    if let Some((_, letter)) = bound.iter().find(|(known, _)| known == set) =>
                {
                    std::slice::from_ref(letter)
                }
                Piece::Set(_, members) | Piece::Any(members) => members,
            };
            sides = sides
                .iter()
                .flat_map(|side| letters.iter().map(move |letter| format!("{side}{letter}")))
                .collect();
        }
        let kept = String::from_iter(kept);
        let join = |side: String| {
            if self.is_prefix {
                side + &kept
            } else {
                kept.clone() + &side
            }
        };
        sides.into_iter().map(join).collect()
    }
}
