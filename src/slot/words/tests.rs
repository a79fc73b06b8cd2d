//! No text is lost between a line and its CoNLL-U.

use super::{Role, Segment};
use crate::slot::{Flags, Grammar, Parsed, is_grammar_file, show};
use crate::solve::{Interrupt, Limits};
use crate::syntax::Source;
use std::path::Path;

/// What lines are made of, between bars.
const BITS: &str = "John|sees|the|dog|I|der|Mann|dont|DON'T|it’s|its|a|gonna|cannot|İm|ß|ǅ|e\u{301}|\u{301}|日本|١٢|½|\
    e|non|-|--|—|.|...|?|!|,|;|:|/|(|)|[|\"|'|“|”|’|‘|<|>|<b>|</b>|<a href=\"x y\">|<!-- z -->|<a@b.com>|&|&amp;|&dash;|\
    @|#|$|%|*|=|_|\\|:)|:-P|3|10|2001|1,5|am|kg|U.S.|Mr.|etc|w/|http://|www.|x.org|and|or|'s|as well|\
    👩\u{200d}🔬|\u{200d}|\u{feff}|\0|\t|\u{a0}|\u{3000}|  ";

fn grammar(name: &str) -> Grammar {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("grammars")
        .join(name);
    let mut sources = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if is_grammar_file(&path) {
            let text = std::fs::read_to_string(&path).unwrap();
            sources.push(Source::new(&path.to_string_lossy(), &text));
        }
    }
    let (grammar, problems) = Grammar::new(&sources, 100);
    assert!(problems.is_empty());
    grammar
}

fn random_line(random: &mut fastrand::Rng) -> String {
    let bits = Vec::from_iter(BITS.split('|'));
    let mut line = String::new();
    for _ in 0..random.usize(1..10) {
        line += bits[random.usize(..bits.len())];
        line += if random.bool() { " " } else { "" };
    }
    line
}

/// The text that the rows of a block spell.
fn spelled(rows: &[Vec<&str>]) -> String {
    let mut text = String::new();
    for row in rows {
        let field = |key: &str| row[9].split('|').find_map(|field| field.strip_prefix(key));
        text += row[1];
        text += &match (field("SpaceAfter="), field("SpacesAfter=")) {
            (Some(_), _) => String::new(),
            (_, None) => " ".into(),
            (_, Some(blanks)) => blanks
                .replace("\\s", " ")
                .replace("\\t", "\t")
                .replace("\\u00A0", "\u{a0}")
                .replace("\\u3000", "\u{3000}"),
        };
    }
    text.trim_end().into()
}

fn check(block: &str, line: &str) {
    assert!(
        block.starts_with(&format!("# sent_id = 7\n# text = {line}\n")),
        "{block}"
    );
    assert_eq!(block.find("\n\n"), Some(block.len() - 2), "{block}");
    let rows = block
        .lines()
        .filter(|row| row.starts_with(|c: char| c.is_ascii_digit()));
    let rows = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('\t'))));
    assert!(
        rows.iter().all(|row| row.len() == 10 && !row.contains(&"")),
        "{block}"
    );
    assert_eq!(spelled(&rows), line, "{block}");
    let heads = Vec::from_iter(rows.iter().map(|row| row[6].parse::<usize>().unwrap()));
    assert_eq!(
        heads.iter().filter(|head| **head == 0).count(),
        1,
        "{block}"
    );
    for start in 1..=heads.len() {
        let mut way_up = std::iter::successors(Some(start), |at| Some(heads[at.checked_sub(1)?]));
        assert!(way_up.nth(heads.len() + 1).is_none(), "{block}");
    }
}

#[test]
fn every_line_is_one_tree_whose_tokens_spell_it() {
    let mut random = fastrand::Rng::with_seed(20);
    let mut flags = Flags::default();
    flags.set("sentlenmax", 7.0).unwrap();
    for grammar in ["slot-en", "slot-de"].map(grammar) {
        let mut refused = 0;
        for _ in 0..1500 {
            let line = random_line(&mut random);
            if line.trim().is_empty() {
                continue;
            }
            let segment = Segment::read(&grammar, &line, random.bool());
            for token in &segment.tokens {
                if let Role::Word(number) = token.role {
                    assert_eq!(token.form.replace('’', "'"), segment.words[number - 1]);
                }
            }
            let parsed = grammar.parse(
                segment.clone(),
                &flags,
                Limits::default(),
                &Interrupt::default(),
                1,
            );
            refused += usize::from(parsed.is_err());
            let parsed = parsed.unwrap_or_else(|_| Parsed::unparsed(segment));
            check(&show::conllu(&parsed, 7), line.trim());
        }
        assert!(refused < 100);
    }
}
