//! Why a sentence has no parse.

use super::causes::{Cause, Search, Waived};
use super::forms::WrongForm;
use super::miss::{Miss, nearest_miss};
use super::sides::{Side, sides};
use crate::chart::{
    Attempt, Chart, Edge, EdgeId, Licence, Plan, RuleOutcome, entries_for, try_rule,
};
use crate::grammar::{Grammar, Rule};
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::near_matches;
use crate::tfs::{Frozen, Waivable};
use std::cmp::Reverse;

/// How many causes are told.
const MOST_CAUSES: usize = 3;

/// The reasons in words, and the step that came nearest to working.
#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    pub statements: Vec<Statement>,
    pub nearest: Option<Miss>,
}

/// One thing that a diagnosis says.
#[derive(Clone, Debug)]
pub struct Statement {
    pub text: String,
    /// The two values, if it is of a clash whose origins are known.
    pub sides: Option<[Side; 2]>,
}

/// One answer to why there is no parse.
enum Reason {
    Repair(Cause),
    Form(Box<WrongForm>),
    Edit(String),
}

impl Diagnosis {
    /// Examines a chart that holds no parse. Without the fast path's `plan`, no repair is sought.
    pub fn new(
        grammar: &Grammar,
        plan: Option<&Plan>,
        machine: &mut Machine,
        chart: &Chart,
        root: Option<&Rule>,
    ) -> Result<Diagnosis, Fault> {
        let mut diagnosis = Diagnosis::default();
        for line in unknown_words(grammar, chart) {
            diagnosis.say(line);
        }
        if !diagnosis.statements.is_empty() {
            return Ok(diagnosis);
        }
        let mut search = plan.map(|plan| Search::new(grammar, plan, machine, chart, root));
        let stats = machine.stats.clone();
        let reasons = search
            .as_mut()
            .map(|search| reasons(search, machine, chart));
        machine.stats = stats;
        let reasons = reasons.transpose()?.unwrap_or_default();
        let has_repair = reasons
            .iter()
            .any(|reason| matches!(reason, Reason::Repair(_)));
        let is_spanned = chart.spanning(0, chart.tokens.len()).next().is_some();
        if !is_spanned {
            let name = |id: &EdgeId| name(grammar, chart, &chart.edges[*id as usize]);
            let pieces: Vec<String> = longest_pieces(chart).iter().map(name).collect();
            diagnosis.say(format!("the longest pieces found: {}", pieces.join(", ")));
        }
        for (number, reason) in reasons.iter().enumerate() {
            match reason {
                Reason::Repair(cause) => {
                    diagnosis.tell(grammar, machine, chart, root, cause, number == 0)?
                }
                Reason::Form(form) => {
                    let WrongForm {
                        word,
                        corrected,
                        clash,
                        sides,
                    } = &**form;
                    diagnosis.say(format!("\"{word}\" differs from the form in \"{corrected}\", which has a parse: {clash}"));
                    diagnosis.show(sides.clone());
                }
                Reason::Edit(line) => diagnosis.say(line.clone()),
            }
        }
        if !has_repair && matches!(reasons.first(), Some(Reason::Form(_))) {
            diagnosis.nearest = nearest_miss(grammar, machine, chart)?;
        } else if !has_repair {
            diagnosis.tell_failed_steps(grammar, machine, chart, root)?;
        }
        if search
            .is_some_and(|search| search.budget.has_run_out() || search.edit_budget.has_run_out())
        {
            let limit = machine.setting.limits.get(Limit::Repairs);
            diagnosis.say(format!(
                    "the search for causes stopped at the limit of {limit} trials; to raise it: --limit repairs=N"
                ));
        }
        Ok(diagnosis)
    }

    /// Adds the lines for a repair.
    fn tell(
        &mut self,
        grammar: &Grammar,
        machine: &mut Machine,
        chart: &Chart,
        root: Option<&Rule>,
        cause: &Cause,
        is_first: bool,
    ) -> Result<(), Fault> {
        for (number, waived) in cause.clashes.iter().enumerate() {
            let names: Vec<String> = waived
                .daughters
                .iter()
                .map(|edge| name(grammar, chart, edge))
                .collect();
            let mut clash = waived.clash.to_string();
            if let Some(back) = waived.clash.root.filter(|_| waived.rule.is_some()) {
                let owner = names.iter().rev().nth(back);
                clash += &format!(" of {}", owner.map_or("the mother", String::as_str));
            }
            if let Some(principle) = waived.principle {
                clash += &format!(", in {}", grammar.program.principle(principle));
            }
            let step = match (waived.rule, root) {
                (Some(rule), _) => format!(
                    "the rule {} on {}",
                    grammar.rules[rule as usize].name,
                    names.join(" + ")
                ),
                (None, root) => {
                    let root = root.map_or("the root", |root| root.name.name());
                    format!("{} spans the sentence, but does not meet {root}", names[0])
                }
            };
            let lead = match (number, is_first) {
                (1.., _) => "and also: ",
                (_, false) => "or else: ",
                _ if waived.rule.is_some() => "the nearest miss: ",
                _ => "",
            };
            self.say(format!("{lead}{step}: {clash}"));
            self.show(sides(&mut machine.store, waived, &names));
            if self.nearest.is_none() {
                self.nearest = as_miss(grammar, machine, chart, waived)?;
            }
        }
        Ok(())
    }

    fn say(&mut self, text: String) {
        self.statements.push(Statement { text, sides: None });
    }

    /// Gives the latest statement its two values.
    fn show(&mut self, sides: [Side; 2]) {
        if let Some(statement) = self.statements.last_mut() {
            statement.sides = Some(sides);
        }
    }

    /// The statements, each followed by the origins of its values.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for Statement { text, sides } in &self.statements {
            lines.push(text.clone());
            for Side { value, blame, .. } in sides.iter().flatten() {
                let way = blame.as_ref().map_or("the signature", |blame| &blame.way);
                lines.push(format!("  {value}, from {way}"));
            }
        }
        lines
    }

    /// Where no repair is known, names the edges that fail the root and the rule that came nearest.
    fn tell_failed_steps(
        &mut self,
        grammar: &Grammar,
        machine: &mut Machine,
        chart: &Chart,
        root: Option<&Rule>,
    ) -> Result<(), Fault> {
        const MOST_SPANNING: usize = 20;
        let mut failing = indexmap::IndexSet::new();
        for (_, edge) in chart.spanning(0, chart.tokens.len()).take(MOST_SPANNING) {
            if edge.is_excluded_entry(grammar) {
                failing.insert(format!(
                    "{} is an entry that no rule has applied to, and so no parse",
                    name(grammar, chart, edge)
                ));
                continue;
            }
            let Some(root) = root else { break };
            let reason = try_rule(machine, root, &[&edge.structure])?.reason(grammar, chart, &[]);
            let edge = name(grammar, chart, edge);
            failing.insert(format!(
                "{edge} spans the sentence, but does not meet {}: {reason}",
                root.name
            ));
        }
        for line in failing.into_iter().take(MOST_CAUSES) {
            self.say(line);
        }
        self.nearest = nearest_miss(grammar, machine, chart)?;
        if let Some(Miss {
            rule,
            daughters,
            attempt,
        }) = &self.nearest
        {
            let names: Vec<String> = daughters
                .iter()
                .map(|id| name(grammar, chart, &chart.edges[*id as usize]))
                .collect();
            let reason = attempt.reason(grammar, chart, daughters);
            let rule = grammar.rules[*rule].name;
            self.say(format!(
                "the nearest miss: the rule {rule} on {}: {reason}",
                names.join(" + ")
            ));
        }
        Ok(())
    }
}

/// The likeliest reasons, best first. The dearer searches are made only if the cheaper find no wrong form.
fn reasons(
    search: &mut Search,
    machine: &mut Machine,
    chart: &Chart,
) -> Result<Vec<Reason>, Fault> {
    search.between_daughters(machine, 1)?;
    let mut between_words = repairs(search, Cause::is_between_words);
    let mut form = None;
    let is_wrong_form = match search
        .causes
        .first()
        .filter(|cause| cause.is_between_words())
    {
        Some(cause) => search.has_other_form(machine, cause),
        None => {
            form = search.wrong_form(machine);
            match form {
                Some(_) => search.between_daughters_briefly(machine, 2)?,
                None => search.between_daughters(machine, 2)?,
            }
            between_words = repairs(search, Cause::is_between_words);
            form.is_some()
        }
    };
    if is_wrong_form && !between_words.is_empty() {
        between_words.truncate(MOST_CAUSES);
        return Ok(between_words);
    }
    // Beside a likelier cause, only the cheapest edits are worth their time.
    let is_thorough = !is_wrong_form && between_words.is_empty();
    let starts = longest_pieces(chart)
        .into_iter()
        .map(|id| chart.edges[id as usize].start);
    let mut gaps = indexmap::IndexSet::<usize>::from_iter(starts);
    let mut edit = None;
    if is_thorough {
        gaps.extend((0..=chart.tokens.len()).rev());
        edit = search.misplaced_word(machine);
    }
    let edit = edit.or_else(|| search.extra_word(machine));
    let missing = match edit {
        None => search.missing_word(machine, &Vec::from_iter(gaps)),
        Some(_) => None,
    };
    let [edit, missing] = [edit, missing].map(|line| line.map(Reason::Edit));
    let mut reasons = Vec::from_iter(form.map(Box::new).map(Reason::Form));
    if !between_words.is_empty() {
        reasons = between_words;
        reasons.splice(1..1, edit.or(missing));
    } else if is_wrong_form {
        reasons.extend(edit.or(missing));
    } else {
        search.anywhere(machine, Waivable::Plain)?;
        if !search.causes.iter().any(|cause| cause.clashes.len() == 1) {
            search.anywhere(machine, Waivable::Any)?;
        }
        // A wrong plain value is likelier than a missing word, and that is likelier than any other repair.
        let is_likely = |cause: &Cause| cause.is_plain() && cause.clashes.len() == 1;
        let mut likely = repairs(search, is_likely).into_iter();
        reasons.extend(edit);
        reasons.extend(likely.next());
        reasons.extend(missing);
        reasons.extend(likely.chain(repairs(search, |cause| !is_likely(cause))));
    }
    reasons.truncate(MOST_CAUSES);
    Ok(reasons)
}

/// The repairs so far that are wanted, best first.
fn repairs(search: &Search, is_wanted: impl Fn(&Cause) -> bool) -> Vec<Reason> {
    let wanted = search.causes.iter().filter(|cause| is_wanted(cause));
    wanted.cloned().map(Reason::Repair).collect()
}

/// A waived clash as a failed step on the edges of `chart`, if that has them all.
fn as_miss(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &Chart,
    waived: &Waived,
) -> Result<Option<Miss>, Fault> {
    let same = |wanted: &Edge| {
        let is_same = |edge: &Edge| {
            (edge.start, edge.end) == (wanted.start, wanted.end)
                && *edge.structure == *wanted.structure
        };
        chart.edges.iter().position(is_same).map(|id| id as EdgeId)
    };
    let daughters: Option<Vec<EdgeId>> = waived.daughters.iter().map(same).collect();
    let (Some(rule), Some(daughters)) = (waived.rule.map(|rule| rule as usize), daughters) else {
        return Ok(None);
    };
    let structures: Vec<&Frozen> = waived
        .daughters
        .iter()
        .map(|edge| &*edge.structure)
        .collect();
    // The parser may never have tried these edges, so what goes wrong here is not the sentence's error.
    match try_rule(machine, &grammar.rules[rule], &structures) {
        Ok(attempt) => Ok(Some(Miss {
            rule,
            daughters,
            attempt,
        })),
        Err(Fault::Error(_) | Fault::Limit(..)) => Ok(None),
        Err(fault) => Err(fault),
    }
}

impl Attempt {
    /// The outcome in words. `daughters` are the edges that were tried, if they are to be named.
    pub fn reason(&self, grammar: &Grammar, chart: &Chart, daughters: &[EdgeId]) -> String {
        let failure = match &self.outcome {
            RuleOutcome::Builds(_) => return "it applies".into(),
            RuleOutcome::NeedsMore => return "it needs a further daughter".into(),
            RuleOutcome::NeedsFewer => return "it is complete with fewer daughters".into(),
            RuleOutcome::UpToProlog => {
                return "the daughters fit, so it is up to a Prolog goal".into();
            }
            RuleOutcome::Fails(failure) => failure,
        };
        let clash = failure.clash.as_ref().map(|clash| {
            let owner = clash.root.filter(|_| !daughters.is_empty()).map(|back| {
                match self.taken.checked_sub(back + 1) {
                    Some(index) => format!(
                        " of {}",
                        name(grammar, chart, &chart.edges[daughters[index] as usize])
                    ),
                    None => " of the mother".into(),
                }
            });
            format!("{clash}{}", owner.unwrap_or_default())
        });
        let origins: Vec<String> = failure.origins.iter().map(ToString::to_string).collect();
        match (clash, origins.join(", by way of ")) {
            (None, origins) if origins.is_empty() && grammar.conventions().types.is_acyclic => {
                "the result would be cyclic".into()
            }
            (None, origins) if origins.is_empty() => "a goal fails".into(),
            (None, origins) => format!("failure in {origins}"),
            (Some(clash), origins) if origins.is_empty() => clash,
            (Some(clash), origins) => format!("{clash}, in {origins}"),
        }
    }
}

/// An edge as its words in quotes, with the rule that built it.
fn name(grammar: &Grammar, chart: &Chart, edge: &Edge) -> String {
    match edge.derivations[0].licence {
        _ if edge.length() == 0 => "an empty category".into(),
        Licence::Entry(_) => format!("\"{}\"", chart.words(edge.start, edge.end)),
        rule => format!(
            "\"{}\" ({})",
            chart.words(edge.start, edge.end),
            rule.name(grammar)
        ),
    }
}

fn unknown_words(grammar: &Grammar, chart: &Chart) -> Vec<String> {
    const MOST_NAMED: usize = 20;
    let mut unknown = indexmap::IndexMap::new();
    for (position, token) in chart.tokens.iter().enumerate() {
        let is_covered = chart
            .edges
            .iter()
            .any(|edge| (edge.start..edge.end).contains(&position));
        if !is_covered && unknown.len() < MOST_NAMED {
            unknown.insert(
                token,
                entries_for(grammar, token, position).next().is_some(),
            );
        }
    }
    let describe = |(token, has_entry): (&String, bool)| {
        let near = near_matches(token, grammar.spellings());
        match grammar.token_hook {
            Some(hook) if has_entry => format!("{hook}/3 fails on every entry of \"{token}\""),
            _ if grammar.lexicon.lookup(token).next().is_some() => {
                format!("\"{token}\" is only a lexeme, not a word form")
            }
            _ if let Some(quote) = token
                .chars()
                .find(|c| ('\u{2018}'..='\u{201f}').contains(c)) =>
            {
                format!(
                    "unknown word \"{token}\", which has a curly quote {quote} (U+{:04X})",
                    quote as u32
                )
            }
            _ if token.contains(char::is_control) => {
                format!("unknown word {token:?}, which has a control character")
            }
            _ if near.is_empty() => format!("unknown word \"{token}\""),
            _ => format!(
                "unknown word \"{token}\" (did you mean {}?)",
                near.join(" or ")
            ),
        }
    };
    let lines: Vec<String> = unknown.into_iter().map(describe).collect();
    if chart.tokens.is_empty() {
        vec!["there are no words".into()]
    } else {
        lines
    }
}

/// Edges that cover the sentence, the longest chosen first, from left to right.
fn longest_pieces(chart: &Chart) -> Vec<EdgeId> {
    let mut edges: Vec<(EdgeId, &Edge)> = (0..)
        .zip(&chart.edges)
        .filter(|(_, edge)| edge.length() > 0)
        .collect();
    edges.sort_by_key(|(_, edge)| (Reverse(edge.length()), edge.start, edge.chain));
    let mut pieces: Vec<(EdgeId, &Edge)> = Vec::new();
    for (id, edge) in edges {
        if pieces
            .iter()
            .all(|(_, piece)| piece.end <= edge.start || edge.end <= piece.start)
        {
            pieces.push((id, edge));
        }
    }
    pieces.sort_by_key(|(_, edge)| edge.start);
    pieces.into_iter().map(|(id, _)| id).collect()
}
