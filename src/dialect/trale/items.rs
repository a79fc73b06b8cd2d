//! The items of a theory to a grammar.

use super::constraints::{coverings, principle};
use super::descriptions::Translator;
use super::framed::{framed_rules, is_framed};
use super::theory::{Part, Target};
use super::{Theory, written};
use crate::grammar::{FramedRule, Grammar, LexicalRule, Piece, Process, Production, Reversed, Rule, Step};
use crate::solve::{Clause, Description, Fault, Goal, Limits, Origin, Program};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::Signature;
use std::sync::Arc;

/// The predicates whose clauses are a theory's items. `Name forall ...` is kept as `forall do`,
/// apart from Prolog's `forall/2`.
pub const ITEMS: &[(&str, usize)] = &[
    ("sub", 2),
    ("intro", 2),
    ("ext", 1),
    ("signature", 1),
    ("cons", 2),
    ("*>", 2),
    ("macro", 2),
    (":=", 2),
    (":==", 2),
    ("::=", 2),
    ("if", 2),
    ("+++>", 2),
    ("fun", 1),
    ("--->", 2),
    ("~~>", 2),
    ("empty", 1),
    ("rule", 2),
    ("lex_rule", 2),
    ("##", 2),
    ("forall do", 2),
    ("semantics", 1),
    ("t", 5),
    ("hidden_feat", 1),
    ("<<<", 2),
    ("<<<", 1),
    (">>>", 1),
];

/// The items of a theory, with those that Prolog clauses produce.
pub struct Items {
    pub terms: Vec<Term>,
    pub limits: Limits,
    /// What is wrong with them. A faulty item is left out.
    pub problems: Vec<Diagnostic>,
}

/// An entry or an empty category whose description has yet to be solved.
pub struct Pending {
    pub form: Option<Atom>,
    pub is_word: bool,
    pub rule: Rule,
}

/// A grammar that lacks its lexicon, and what that is to be made of.
pub struct Compiled {
    pub grammar: Grammar,
    pub theory: Theory,
    pub entries: Vec<Pending>,
    /// Rules over a word's structure and spelling, which every word must pass.
    pub word_constraints: Vec<Rule>,
    pub framed_rules: Vec<FramedRule>,
}

impl Items {
    /// The items with one of these functors.
    pub fn named<'a>(&'a self, names: &'a [&str]) -> impl Iterator<Item = &'a Term> {
        self.terms.iter().filter(|item| item.parts().is_some_and(|(name, _)| names.contains(&name)))
    }

    /// Compiles each item with one of these functors, after expanding its macros.
    fn each<T>(
        &mut self,
        names: &[&str],
        theory: &Theory,
        mut compile: impl FnMut(&Term, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Fault> {
        let (mut compiled, mut problems) = (Vec::new(), Vec::new());
        for item in self.named(names) {
            Fault::check_interrupt()?;
            match theory.macros.expand(item, &self.limits).and_then(|expanded| Ok(compile(&expanded, &mut problems)?)) {
                Ok(result) => compiled.push(result),
                Err(fault) => problems.push(fault.at(item.span).recover()?.note(ignored(item))),
            }
        }
        self.problems.append(&mut problems);
        Ok(compiled)
    }

    /// Compiles all but the signature.
    pub fn compile(&mut self, name: Atom, mut signature: Signature, covering: bool) -> Result<Compiled, Fault> {
        let (theory, mut program) = (self.declare(), Program::default());
        let clauses = self.each(&["if", "+++>"], &theory, |item, warnings| {
            let mut translator = Translator::new(&theory, &signature, item);
            relation_clause(&mut translator, item).inspect(|_| warnings.append(&mut translator.warnings))
        })?;
        clauses.iter().for_each(|(name, clause, span)| program.add_clause(*name, clause, *span));
        let principles = self.each(&["cons", "*>"], &theory, |item, warnings| {
            let mut translator = Translator::new(&theory, &signature, item);
            principle(&mut translator, &signature, item).inspect(|_| warnings.append(&mut translator.warnings))
        })?;
        for (ty, clause, origin) in
            principles.into_iter().flatten().chain(if covering { coverings(&signature) } else { Vec::new() })
        {
            program.add_constraint(&mut signature, ty, &clause, origin);
        }
        let target = Target { theory: &theory, signature: &signature, program: &program };
        let general: Vec<Term> = self.named(&["forall do"]).filter(|item| for_rules(item).is_some()).cloned().collect();
        let general =
            general.iter().map(|item| theory.macros.expand(item, &self.limits)).collect::<Result<Vec<_>, _>>()?;
        let (rules, reversed) = self
            .each(&["rule"], &theory, |item, warnings| phrase_rule(target, item, &general, warnings))?
            .into_iter()
            .unzip();
        let (limits, mut lexical_rules, mut framed) = (self.limits, Vec::new(), Vec::new());
        self.each(&["lex_rule", "##"], &theory, |item, warnings| match is_framed(item) {
            true => framed_rules(target, item, &limits, warnings).map(|rules| framed.extend(rules)),
            false => lexical_rule(target, item, warnings).map(|rule| lexical_rules.push(rule)),
        })?;
        let entries = self.each(&["--->", "~~>", "empty"], &theory, |item, warnings| entry(target, item, warnings))?;
        let word_constraints =
            self.each(&["forall do"], &theory, |item, warnings| word_constraint(target, item, warnings))?;
        let grammar = Grammar {
            program: Arc::new(program),
            rules,
            reversed,
            lexical_rules,
            ..Grammar::new(name, Arc::new(signature))
        };
        Ok(Compiled {
            grammar,
            theory,
            entries,
            word_constraints: word_constraints.into_iter().flatten().collect(),
            framed_rules: framed,
        })
    }

    /// The names that items may use, wherever they are defined.
    fn declare(&mut self) -> Theory {
        let mut theory = Theory::default();
        for item in &self.terms {
            match item.parts() {
                Some(("macro" | ":=", [_, _])) => self.problems.extend(theory.macros.define(item).err()),
                Some(("cons" | "*>", [_, _])) => theory.principles.push(item.clone()),
                Some(("if", [head, _])) => head
                    .indicator()
                    .into_iter()
                    .for_each(|key| theory.relations.entry(key).or_default().push(item.clone())),
                Some(("+++>", [head, _])) => {
                    theory.functions.extend(head.indicator().map(|key| (key, (function_relation(key.0), key.1))))
                }
                Some(("fun", [head])) => match head
                    .callable()
                    .and_then(|(name, modes)| Some((name, modes, modes.iter().position(|mode| mode.is("-"))?)))
                {
                    Some((name, modes, result)) => {
                        theory.functions.insert((name, modes.len() - 1), (name, result));
                    }
                    None => self.problems.push(Diagnostic::error(
                        head.span,
                        "A function is declared as in fun append(+,+,-), with - for its result.",
                    )),
                },
                _ => {}
            }
        }
        let is_undefined = |name: &&Term| name.as_atom().is_none_or(|name| !theory.relations.contains_key(&(name, 2)));
        let undefined = self.named(&["semantics"]).map(|item| &item.arguments()[0]).filter(is_undefined);
        let warn = |name: &Term| {
            Diagnostic::warning(name.span, format!("The relation {name}/2 has no clause, so nothing can be generated."))
        };
        self.problems.extend(Vec::from_iter(undefined.map(warn)));
        theory
    }
}

fn ignored(item: &Term) -> String {
    let what = match item.parts() {
        Some(("--->" | "~~>", [word, _])) => format!("The entry for {word}"),
        Some(("rule" | "lex_rule" | "##", [name, _])) if name.as_atom().is_some() => format!("The rule {name}"),
        Some(("cons" | "*>", [_, _])) => "The principle".into(),
        _ => "The item".into(),
    };
    item.span
        .last_line()
        .map_or(format!("{what} was ignored."), |line| format!("{what} ending on line {line} was ignored."))
}

fn function_relation(function: Atom) -> Atom {
    Atom::new(&format!("{function} +++>"))
}

fn relation_clause(translator: &mut Translator, item: &Term) -> Result<(Atom, Clause, Span), Diagnostic> {
    let (head, right) = (&item.arguments()[0], &item.arguments()[1]);
    let (name, parameters) = head
        .callable()
        .ok_or_else(|| Diagnostic::error(head.span, format!("{} cannot be the head of a clause.", written(head))))?;
    let mut descriptions = translator.descriptions(parameters)?;
    if item.infix("if").is_some() {
        return Ok((name, Clause { head: descriptions, body: translator.goal(right)? }, head.span));
    }
    descriptions.push(translator.description(right)?);
    Ok((function_relation(name), Clause { head: descriptions, body: Goal::TRUE }, head.span))
}

/// The rule under its name.
fn named(name: &Term, mut rule: Rule) -> Rule {
    (rule.name, rule.span) = (name.as_atom().unwrap_or_else(|| Atom::new(&written(name))), name.span);
    rule
}

/// The rule name, mother and goal of `Label forall Name rule Mother ===> _ do Goal`.
fn for_rules(item: &Term) -> Option<[&Term; 3]> {
    let (pattern, goal) = item.arguments().get(1)?.infix("do")?;
    let (name, sides) = pattern.infix("rule")?;
    Some([name, sides.infix("===>").map_or(sides, |(mother, _)| mother), goal])
}

fn phrase_rule(
    target: Target,
    item: &Term,
    general: &[Term],
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Rule, Reversed), Diagnostic> {
    let (name, sides) = (&item.arguments()[0], &item.arguments()[1]);
    let (mother, body) = sides
        .infix("===>")
        .ok_or_else(|| Diagnostic::error(sides.span, "A rule is: Name rule Mother ===> cat> Daughter, ..."))?;
    // `semantic` has the numbers of the parts that are the semantic head or its goals.
    let (mut parts, mut places, mut semantic) = (Vec::new(), 1, Vec::new());
    for element in body.operands(",") {
        let kind = element.infix(">").and_then(|(kind, term)| Some((kind.as_atom()?.name(), term)));
        let first = parts.len();
        match kind {
            Some(("cat" | "sem_head", term)) => {
                parts.extend([Part::Step(Step::Daughter(places)), Part::Describe(places, term)])
            }
            Some(("cats", term)) => parts.extend([Part::Describe(places, term), Part::Step(Step::Daughters(places))]),
            Some(("goal" | "sem_goal", term)) => parts.push(Part::Goal(term)),
            _ => {
                let error = Diagnostic::error(
                    element.span,
                    "A rule's body is made of cat>, cats>, goal>, sem_head> and sem_goal> items.",
                );
                return Err(error.note("a description with commas in it needs brackets"));
            }
        }
        semantic.extend((first..parts.len()).filter(|_| matches!(kind, Some(("sem_head" | "sem_goal", _)))));
        places += usize::from(!matches!(parts.last(), Some(Part::Goal(_))));
    }
    let heads =
        body.operands(",").into_iter().filter(|item| item.infix(">").is_some_and(|(kind, _)| kind.is("sem_head")));
    warnings.extend(heads.skip(1).map(|second| Diagnostic::warning(second.span, "A rule has only one semantic head.")));
    warnings.extend((places == 1).then(|| {
        Diagnostic::warning(name.span, "This rule has no daughter.")
            .note("an empty category is written: empty Description.")
    }));
    let mother_step = parts.len();
    parts.push(Part::Describe(0, mother));
    let mut whole = item.clone();
    let applies =
        general.iter().filter_map(for_rules).filter(|[wanted, ..]| wanted.as_var().is_some() || *wanted == name);
    let more: Vec<Term> = applies
        .map(|[wanted, mother, goal]| {
            let first = whole.next_var();
            let own = |term: &Term| {
                if term == wanted { Some(name.clone()) } else { term.as_var().map(|id| Term::var(first + id)) }
            };
            let pair = Term::new("-", [mother.clone(), goal.clone()]).rewrite(&mut |term| own(term));
            whole = Term::new("-", [whole.clone(), pair.clone()]);
            pair
        })
        .collect();
    parts.extend(
        more.iter().flat_map(|pair| [Part::Describe(0, &pair.arguments()[0]), Part::Goal(&pair.arguments()[1])]),
    );
    let rule = named(name, target.rule(&whole, places, &parts, warnings)?);
    Ok((rule.clone(), Reversed::new(rule, &semantic, mother_step)))
}

fn lexical_rule(target: Target, item: &Term, warnings: &mut Vec<Diagnostic>) -> Result<LexicalRule, Diagnostic> {
    let (name, rest) = (&item.arguments()[0], &item.arguments()[1]);
    let faulty =
        || Diagnostic::error(rest.span, "A lexical rule is: Name lex_rule Input **> Output morphs X becomes X.");
    let (rewrite, morphs) = rest.infix("morphs").ok_or_else(faulty)?;
    let (rewrite, goal) = rewrite.infix("if").map_or((rewrite, None), |(rewrite, goal)| (rewrite, Some(goal)));
    let (input, output) = rewrite.infix("**>").ok_or_else(faulty)?;
    let parts = [Part::Step(Step::Daughter(1)), Part::Describe(1, input)]
        .into_iter()
        .chain(goal.map(Part::Goal))
        .chain([Part::Describe(0, output)]);
    let rule = named(name, target.rule(item, 2, &parts.collect::<Vec<_>>(), warnings)?);
    Ok(LexicalRule {
        rule,
        process: Process::Productions(morphs.operands(",").into_iter().map(production).collect::<Result<_, _>>()?),
    })
}

fn production(source: &Term) -> Result<Production, Diagnostic> {
    let (rewrite, condition) =
        source.infix("when").map_or((source, None), |(rewrite, condition)| (rewrite, Some(condition.clone())));
    let (input, output) = rewrite
        .infix("becomes")
        .ok_or_else(|| Diagnostic::error(source.span, "Pattern becomes Pattern was expected here."))?;
    Ok(Production { input: pattern(input)?, output: pattern(output)?, condition, source: source.clone() })
}

fn pattern(term: &Term) -> Result<Vec<Piece>, Diagnostic> {
    let mut pieces = Vec::new();
    for part in term.operands(",") {
        let (letters, rest) = part.items_and_tail();
        for (term, variable) in letters
            .into_iter()
            .map(|letter| (letter, Piece::OneLetter as fn(u32) -> Piece))
            .chain([(rest, Piece::Letters as _)])
        {
            match (term.as_var(), term.atomic_text()) {
                (Some(id), _) => pieces.push(variable(id)),
                (_, Some(text)) => pieces.extend(text.chars().filter(|_| text != "[]").map(Piece::Letter)),
                _ => {
                    return Err(Diagnostic::error(
                        term.span,
                        "A pattern is made of atoms, variables and lists of letters.",
                    ));
                }
            }
        }
    }
    Ok(pieces)
}

fn entry(target: Target, item: &Term, warnings: &mut Vec<Diagnostic>) -> Result<Pending, Diagnostic> {
    let (word, description) = match item.arguments() {
        [word, description] => (Some(word), description),
        other => (None, &other[0]),
    };
    let spelling = |word: &Term| {
        word.atomic_text()
            .map(|text| Atom::new(&text))
            .ok_or_else(|| Diagnostic::error(word.span, format!("{} is not a word.", written(word))))
    };
    let (description, goal) =
        description.infix("goal").map_or((description, None), |(description, goal)| (description, Some(goal)));
    let parts: Vec<Part> = [Part::Describe(0, description)].into_iter().chain(goal.map(Part::Goal)).collect();
    let rule = Rule { span: word.unwrap_or(item).span, ..target.rule(item, 1, &parts, warnings)? };
    Ok(Pending { form: word.map(spelling).transpose()?, is_word: item.infix("~~>").is_none(), rule })
}

/// `Label forall Word ---> Description do Goal`, as a rule whose frame has the structure and the word.
fn word_constraint(target: Target, item: &Term, warnings: &mut Vec<Diagnostic>) -> Result<Option<Rule>, Diagnostic> {
    let (label, rest) = (&item.arguments()[0], &item.arguments()[1]);
    let Some(((word, description), goal)) =
        rest.infix("do").and_then(|(pattern, goal)| Some((pattern.infix("--->")?, goal)))
    else {
        let error = Diagnostic::error(rest.span, "This is not of the form: Name forall Word ---> Description do Goal.");
        return if for_rules(item).is_some() { Ok(None) } else { Err(error) };
    };
    let mut translator = Translator::new(target.theory, target.signature, item);
    let [structure, spelling] = [translator.fresh(), translator.fresh()].map(Description::Variable);
    let matches = vec![
        Goal::Unify(spelling.clone(), Description::term(word)),
        Goal::Unify(structure.clone(), translator.description(description)?),
    ];
    let body = Goal::IfThenElse(Box::new([Goal::All(matches), translator.goal(goal)?, Goal::TRUE]));
    let block = target.program.add(&Clause { head: vec![structure, spelling], body }, Origin::default());
    warnings.append(&mut translator.warnings);
    let steps = vec![Step::Daughter(0), Step::Solve(block)];
    Ok(Some(named(label, Rule { name: "".into(), span: label.span, frame: crate::tfs::Frozen::blank(2), steps })))
}
