//! Tiny grammars for the tests of the core, which need no dialect, session or engine.
//!
//! A description is a type, a variable, `feature:D`, `(D, D)`, `(D ; D)`, `other(D)` or `term(T)`.

use super::{Entry, Grammar, Provenance, Rule, Step};
use crate::conventions::{
    Algorithm, Conventions, Layout, ListForm, ListNames, Parsing, TermForm, TextStyle, Typing,
};
use crate::solve::{
    BlockId, Clause, Condition, Description, Goal, Interrupt, Limits, Machine, Mode, Origin,
    Procedures, Setting,
};
use crate::syntax::{Operators, Span, Term, read_term};
use crate::tfs::{Frozen, Hierarchy, Node, Store, Type};
use std::sync::Arc;

/// The conventions of no real dialect, so that the core cannot be relying on one.
const fn conventions(algorithm: Algorithm) -> Conventions {
    Conventions {
        name: "test",
        types: Typing {
            top: "*top*",
            top_is_declared: true,
            term_type: "string",
            lists: ListForm::Declared(ListNames {
                empty: "null",
                cons: "cons",
                head: "first",
                tail: "rest",
            }),
            is_totally_well_typed: true,
            is_acyclic: false,
            term_form: TermForm::IdentifiedPairs,
        },
        parsing: Parsing {
            algorithm,
            lowers_first_word: false,
            failed_goal_is_near_miss: false,
        },
        layout: Layout {
            text: TextStyle::Indented,
            first_tag: 0,
            tags_empty_lists: true,
            tags_terms: true,
            lists_as_matrices: false,
            unfills: true,
            type_labels: &[],
            term_prefix: "",
            term_priority: 999,
        },
    }
}

pub const BOTTOM_UP: &Conventions = &conventions(Algorithm::BottomUp);
pub const PREDICTIVE: &Conventions = &conventions(Algorithm::Predictive);

const SUBTYPES: &[(&str, &[&str])] = &[
    ("cat", &["s", "np", "vp", "det", "n", "x"]),
    ("number", &["sg", "pl"]),
    ("list", &["null", "cons"]),
];

const FEATURES: &[(&str, &str, &str)] = &[
    ("cat", "num", "number"),
    ("pair", "left", "number"),
    ("pair", "right", "number"),
    ("cons", "first", "*top*"),
    ("cons", "rest", "list"),
];

/// A grammar under construction, and all that a machine needs to run it.
pub struct Fixture {
    pub grammar: Grammar,
    pub procedures: Procedures,
    pub limits: Limits,
    pub interrupt: Interrupt,
}

/// The term that a text spells.
pub fn term(text: &str) -> Term {
    read_term("test", text, Operators::standard()).unwrap()
}

/// A structure's type, followed by those of its values that say more than their restrictions.
pub fn show(store: &Store, node: Node) -> String {
    let Some(ty) = store.type_of(node) else {
        return store.extract(node, &mut Default::default()).to_string();
    };
    let mut text = store.signature.type_name(ty).to_string();
    for (slot, value) in store.signature.slots(ty).iter().zip(store.children(node)) {
        if store.type_of(value) != Some(slot.restriction) {
            let feature = store.signature.feature_name(slot.feature);
            text += &format!(" {feature}:{}", show(store, value));
        }
    }
    text
}

impl Fixture {
    /// A grammar with the types above, and nothing else.
    pub fn new(conventions: &'static Conventions) -> Fixture {
        let mut hierarchy = Hierarchy::new(conventions);
        for &(parent, children) in SUBTYPES {
            for &child in children {
                hierarchy.add_subtype(parent.into(), child.into(), Span::default());
            }
        }
        for &(carrier, feature, value) in FEATURES {
            hierarchy.add_feature(
                carrier.into(),
                feature.into(),
                value.into(),
                Span::default(),
            );
        }
        Fixture {
            grammar: Grammar::new("test".into(), Arc::new(hierarchy.compile().unwrap())),
            procedures: Procedures::new(conventions.types.term_form),
            limits: Limits::default(),
            interrupt: Interrupt::default(),
        }
    }

    pub fn setting(&self) -> Setting<'_> {
        Setting {
            signature: &self.grammar.signature,
            program: &self.grammar.program,
            procedures: &self.procedures,
            host: None,
            limits: self.limits,
            interrupt: &self.interrupt,
        }
    }

    pub fn machine(&self) -> Machine<'_> {
        Machine::new(self.setting(), Mode::Native)
    }

    fn ty(&self, name: &str) -> Type {
        self.grammar.signature.find_type(name.into()).expect(name)
    }

    fn descriptions(&self, terms: &[Term]) -> Vec<Description> {
        terms.iter().map(|term| self.description(term)).collect()
    }

    fn description(&self, term: &Term) -> Description {
        match term.parts() {
            Some((",", parts)) => Description::All(self.descriptions(parts)),
            Some((";", parts)) => Description::Any(self.descriptions(parts)),
            Some((":", [feature, value])) => {
                let feature = self
                    .grammar
                    .signature
                    .find_feature(feature.as_atom().unwrap());
                Description::at(feature.unwrap(), self.description(value))
            }
            Some(("other", [inner])) => Description::Other(Box::new(self.description(inner))),
            Some(("term", [inner])) => Description::term(inner),
            Some((name, _)) => Description::Type(self.ty(name)),
            None => Description::Variable(term.as_var().unwrap()),
        }
    }

    /// Control constructs, `D = D`, `when(Variable, D, Goal)`, `prolog(Goal)` and calls of relations.
    fn goal(&self, term: &Term) -> Goal {
        let mut simple = |term: &Term| {
            Ok(match term.parts().unwrap() {
                ("=", [a, b]) => Goal::Unify(self.description(a), self.description(b)),
                ("when", [subject, wanted, body]) => {
                    let condition =
                        Condition::Subsumed(subject.as_var().unwrap(), self.description(wanted));
                    Goal::When(condition, Box::new(self.goal(body)))
                }
                ("prolog", [goal]) => Goal::Prolog(Description::term(goal)),
                (name, arguments) => Goal::Relation(name.into(), self.descriptions(arguments)),
            })
        };
        Goal::from_term::<()>(term, &mut simple).unwrap()
    }

    fn clause(&self, term: &Term) -> Clause {
        let (head, body) = term.head_and_body();
        Clause {
            head: self.descriptions(head.arguments()),
            body: self.goal(&body),
        }
    }

    /// Compiles `name(D, ...) :- Goal`, or a head alone.
    pub fn block(&self, text: &str) -> BlockId {
        self.grammar
            .program
            .add(&self.clause(&term(text)), Origin::default())
    }

    /// Adds a clause to the relation that its head names.
    pub fn define(&mut self, text: &str) {
        let term = term(text);
        let (name, _) = term.head_and_body().0.indicator().unwrap();
        let clause = self.clause(&term);
        let program = Arc::get_mut(&mut self.grammar.program).unwrap();
        program.add_clause(&self.grammar.signature, name, &clause, Span::default());
    }

    /// Has every node of a type meet a description.
    pub fn constrain(&mut self, ty: &str, description: &str) {
        let ty = self.ty(ty);
        let clause = self.clause(&term(&format!("c(({description}))")));
        let signature = Arc::get_mut(&mut self.grammar.signature).unwrap();
        let program = Arc::get_mut(&mut self.grammar.program).unwrap();
        program.add_constraint(signature, ty, &clause, Origin::default());
    }

    /// The rule `name(Mother, Daughter, ...)`, with a goal after `:-` if it has one.
    pub fn rule(&self, text: &str) -> Rule {
        let term = term(text);
        let (name, width) = term.head_and_body().0.indicator().unwrap();
        let mut steps = vec![Step::Describe(self.block(text))];
        steps.extend((1..width).map(Step::Daughter));
        Rule {
            name,
            span: Span::default(),
            frame: Frozen::blank(width),
            steps,
        }
    }

    /// The one most general structure that meets a description.
    pub fn structure(&self, description: &str) -> Frozen {
        let rule = self.rule(&format!("d(({description}))"));
        let mut found = rule.apply(&mut self.machine(), Node::NOWHERE).unwrap();
        assert_eq!(found.len(), 1, "{description}");
        found.remove(0)
    }

    pub fn entry(&self, form: &str, description: &str) -> Entry {
        Entry {
            form: form.into(),
            stored: self.structure(description).into(),
            is_word: true,
            cycle: 0,
            provenance: Provenance::Written(Span::default()),
        }
    }

    /// Adds phrase structure rules, and words with their descriptions.
    pub fn with(mut self, rules: &[&str], words: &[(&str, &str)]) -> Fixture {
        for text in rules {
            let rule = self.rule(text);
            self.grammar.rules.push(rule);
        }
        for (form, description) in words {
            let entry = self.entry(form, description);
            self.grammar.lexicon.add(entry);
        }
        self
    }

    /// [`show`] for a frozen structure.
    pub fn shown(&self, structure: &Frozen) -> String {
        let mut store = Store::new(&self.grammar.signature);
        let root = store.thaw(structure).item(0);
        show(&store, root)
    }
}
