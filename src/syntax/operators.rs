//! The operator table that the reader and the writer follow.

use super::Atom;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// Where an operator stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's priority, and the highest that its operands may have.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
    pub specifier: &'static str,
}

/// Operators in force.
#[derive(Clone, Default, PartialEq)]
pub struct Operators(FxHashMap<(Atom, Fixity), Operator>);

/// Rows of priority, specifier, and names separated by blanks.
pub type Table = [(u16, &'static str, &'static str)];

const SICSTUS: &Table = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (
        1150,
        "fx",
        "dynamic multifile discontiguous initialization meta_predicate public mode block volatile",
    ),
    (1100, "xfy", ";"),
    (1050, "xfy", "->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (
        700,
        "xfx",
        "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >=",
    ),
    (550, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/ #"),
    (400, "yfx", "* / // mod rem div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

impl Operators {
    /// The table that SICStus Prolog starts with.
    pub fn standard() -> &'static Operators {
        static STANDARD: LazyLock<Operators> = LazyLock::new(|| Operators::default().with(SICSTUS));
        &STANDARD
    }

    /// This table with the rows of `table` declared.
    pub fn with(&self, table: &Table) -> Operators {
        let mut operators = self.clone();
        for (priority, specifier, names) in table {
            for name in names.split(' ') {
                operators.declare(*priority, specifier, Atom::new(name));
            }
        }
        operators
    }

    /// Does what `op/3` does; false if the priority or the specifier is not one.
    pub fn declare(&mut self, priority: u16, specifier: &str, name: Atom) -> bool {
        const SPECIFIERS: [&str; 7] = ["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"];
        let Some(specifier) = SPECIFIERS
            .into_iter()
            .find(|known| *known == specifier && priority <= 1200)
        else {
            return false;
        };
        let fixity = match specifier.len() {
            3 => Fixity::Infix,
            _ if specifier.starts_with('f') => Fixity::Prefix,
            _ => Fixity::Postfix,
        };
        if priority == 0 {
            self.0.remove(&(name, fixity));
        } else {
            let left = priority - u16::from(!specifier.starts_with('y'));
            let right = priority - u16::from(!specifier.ends_with('y'));
            self.0.insert(
                (name, fixity),
                Operator {
                    priority,
                    left,
                    right,
                    specifier,
                },
            );
        }
        true
    }

    /// The operator of this name and fixity.
    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.0.get(&(name, fixity)).copied()
    }

    /// Whether the name is an operator of any fixity.
    pub fn contains(&self, name: Atom) -> bool {
        [Fixity::Prefix, Fixity::Infix, Fixity::Postfix]
            .into_iter()
            .any(|fixity| self.get(name, fixity).is_some())
    }

    /// The `op/3` calls that turn the table `old` into this one, removals first.
    pub fn changes_from(&self, old: &Operators) -> Vec<(u16, &'static str, Atom)> {
        let removed = old.0.iter().filter(|(key, _)| !self.0.contains_key(key));
        let added = self
            .0
            .iter()
            .filter(|(key, operator)| old.0.get(key) != Some(operator));
        removed
            .map(|((name, _), operator)| (0, operator.specifier, *name))
            .chain(
                added.map(|((name, _), operator)| (operator.priority, operator.specifier, *name)),
            )
            .collect()
    }
}
