//! Parsing as commands do it: text to tokens, the parse, and the postparse procedure.

use super::hooks::Hooks;
use super::{Session, scoring};
use crate::chart::{Analysis, Diagnosis, Parse, Parser, Plans, Strategy, Tree, fast_plan};
use crate::chart::{Counting, Needs, with_unknown_words};
use crate::grammar::{Expansion, ExpansionEvent, Grammar, Rule};
use crate::solve::{Fault, Host, Interrupt, Limit, Limits, Machine, Mode, Procedures, Setting};
use crate::syntax::{Atom, Diagnostic, Term, read_term};
use crate::tfs::{Cell, Content, Frozen};
use num_bigint::BigUint;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A grammar with the program's procedures as they are now. Any thread can parse with it.
pub struct Workspace {
    pub grammar: Arc<Grammar>,
    procedures: Procedures,
    plans: Plans,
    version: usize,
    /// Whether the program scores analyses.
    has_scores: bool,
    mode: Mode,
}

/// What is to be parsed.
#[derive(Clone)]
pub struct Sentence {
    pub tokens: Vec<String>,
    /// What picks the parses among the spanning edges.
    pub root: Option<Rule>,
    /// The text that the tokens were made of, if there was one.
    pub text: Option<String>,
    /// What is needed of its analyses, if not all of them.
    pub needs: Option<Needs>,
}

impl Sentence {
    /// A sentence that is given as tokens.
    pub fn new(tokens: Vec<String>, root: Option<Rule>) -> Sentence {
        Sentence {
            tokens,
            root,
            text: None,
            needs: None,
        }
    }

    /// The characters of the text that each token stands for. One that has been rewritten gets none.
    pub fn character_spans(&self) -> Vec<std::ops::Range<usize>> {
        let folded = |text: &str| -> Vec<char> {
            text.chars()
                .flat_map(|letter| letter.to_lowercase().next())
                .collect()
        };
        let text = folded(&self.text.clone().unwrap_or_else(|| self.tokens.join(" ")));
        let mut spans = Vec::new();
        let mut end = 0;
        for token in self.tokens.iter().map(|token| folded(token)) {
            let found = (end..text.len()).find(|start| text[*start..].starts_with(&token));
            let span = found.map_or(end..end, |start| start..start + token.len());
            end = span.end;
            spans.push(span);
        }
        spans
    }
}

/// A parsed sentence.
pub struct Parsed {
    pub grammar: Arc<Grammar>,
    pub sentence: Sentence,
    pub parse: Parse,
    pub strategy: Strategy,
    pub time: Duration,
    pub plans: Plans,
}

/// An analysis, and what a postparse procedure makes of it.
pub struct Reading {
    pub tree: Tree,
    pub structures: Vec<Frozen>,
}

impl Workspace {
    /// A parser. Without a host, it declines whatever needs the engine.
    pub fn parser<'w>(
        &'w self,
        host: Option<&'w dyn Host>,
        limits: Limits,
        interrupt: &'w Interrupt,
    ) -> Parser<'w> {
        let Grammar {
            signature, program, ..
        } = &*self.grammar;
        Parser::new(
            &self.grammar,
            &self.plans,
            Setting {
                signature,
                program,
                procedures: &self.procedures,
                host,
                limits,
                interrupt,
            },
            self.mode,
        )
    }

    /// Parses a sentence with a parser of this workspace.
    pub fn parse(
        &self,
        parser: &mut Parser,
        sentence: Sentence,
        strategy: Strategy,
    ) -> Result<Parsed, Fault> {
        let strategy = if self.mode == Mode::Engine {
            Strategy::Plain
        } else {
            strategy
        };
        let started = Instant::now();
        parser.needs = sentence.needs.clone();
        let is_scored =
            self.has_scores && sentence.needs.as_ref().is_none_or(|needs| needs.is_ordered);
        if let Some(needs) = parser.needs.as_mut().filter(|_| is_scored) {
            // One more than may be scored shows that there are too many.
            needs.analyses = parser
                .machine
                .setting
                .limits
                .get(Limit::Solutions)
                .saturating_add(1);
        }
        let parse = parser
            .parse(&sentence.tokens, sentence.root.as_ref(), strategy)
            .map_err(|fault| with_unknown_words(fault, &self.grammar, &sentence.tokens))?;
        let mut parsed = Parsed {
            grammar: parser
                .analysed
                .take()
                .map_or_else(|| self.grammar.clone(), Arc::new),
            sentence,
            parse,
            strategy,
            time: started.elapsed(),
            plans: self.plans.clone(),
        };
        if is_scored {
            scoring::rank(&mut parsed, &mut parser.machine)?;
        }
        Ok(parsed)
    }
}

impl Parsed {
    /// Why there is no parse.
    pub fn diagnose(&self, machine: &mut Machine) -> Result<Diagnosis, Fault> {
        Diagnosis::new(
            &self.grammar,
            fast_plan(&self.grammar, &self.plans, machine),
            machine,
            &self.parse.chart,
            self.sentence.root.as_ref(),
        )
    }

    /// All analyses, for a goal that has a solution for each.
    pub fn all_analyses(&self, limits: Limits) -> Result<Vec<Analysis>, Fault> {
        limits.check(
            Limit::Solutions,
            self.parse.count().try_into().unwrap_or(usize::MAX),
        )?;
        Ok(self.parse.analyses(usize::MAX))
    }

    /// The first `most` analyses, each with its own structure or the results of the procedure `post`.
    pub fn readings(
        &self,
        machine: &mut Machine,
        post: Option<Atom>,
        most: usize,
    ) -> Result<Vec<Reading>, Fault> {
        let reading = |analysis: Analysis| {
            let structures = match post {
                Some(name) => {
                    machine.attempt(|machine| postparse(machine, name, &analysis.structure))?
                }
                None => vec![analysis.structure],
            };
            Ok(Reading {
                tree: analysis.tree,
                structures,
            })
        };
        self.parse.analyses(most).into_iter().map(reading).collect()
    }

    /// How many structures the procedure `post` gives, over all analyses.
    pub fn count_results(&self, machine: &mut Machine, post: Atom) -> Result<BigUint, Fault> {
        let mut total = BigUint::ZERO;
        for (edge, structure) in &self.parse.roots {
            let ways = &self.parse.ways(*edge);
            // A procedure that may have side effects is called for each analysis, equal or not.
            total += machine.attempt(|machine| match machine.mode {
                Mode::Native => Ok(ways * postparse(machine, post, structure)?.len()),
                _ => (0..ways.try_into().unwrap_or(u64::MAX))
                    .map(|_| {
                        postparse(machine, post, structure)
                            .map(|results| BigUint::from(results.len()))
                    })
                    .sum(),
            })?;
        }
        Ok(total)
    }
}

fn postparse(machine: &mut Machine, name: Atom, structure: &Frozen) -> Result<Vec<Frozen>, Fault> {
    let mark = machine.store.mark();
    let (input, output) = (machine.store.thaw(structure).item(0), machine.store.fresh());
    let goal = machine.store.compound(
        "postparse_procedure".into(),
        [Cell::atom(name), Cell::link(input), Cell::link(output)],
    );
    let results = machine.call_once(goal, |store| {
        let (items, tail) = store.list_items(output);
        if store.content(tail) != Content::Constant(Cell::atom("[]".into())) {
            return Err(Fault::plain(format!(
                "The postparse procedure {name} does not give a list."
            )));
        }
        Ok(items
            .into_iter()
            .map(|item| store.freeze(&[item]))
            .collect())
    });
    machine.store.rollback(mark);
    results.map(Option::unwrap_or_default)
}

impl Session {
    /// The workspace of the current grammar.
    pub fn workspace(&self) -> Result<Arc<Workspace>, Fault> {
        self.finish_loading()?;
        self.fetch_changed_clauses();
        let (grammar, version) = (self.grammar()?, self.prolog.database.borrow().version);
        let mut workspaces = self.loaded.workspaces.borrow_mut();
        workspaces.retain(|workspace| workspace.version == version);
        if let Some(known) = workspaces
            .iter()
            .find(|workspace| Arc::ptr_eq(&workspace.grammar, &grammar))
        {
            return Ok(known.clone());
        }
        let workspace = Arc::new(self.workspace_for(grammar));
        workspaces.push(workspace.clone());
        Ok(workspace)
    }

    pub fn workspace_for(&self, grammar: Arc<Grammar>) -> Workspace {
        self.fetch_changed_clauses();
        let notation = self.notation();
        let has_scores = self
            .prolog
            .database
            .borrow()
            .clauses((scoring::HOOK.into(), 3))
            .next()
            .is_some();
        let mut database = self.prolog.database.borrow_mut();
        let mut procedures = database.procedures(grammar.conventions().types.term_form);
        procedures.notation = notation;
        procedures.are_suspended = self.state::<Hooks>().checks_occurrences.clone();
        if let Some(application) = self.installed() {
            application
                .front_end
                .add_primitives(self, &mut procedures, &grammar);
        }
        let mode = if self.options.plain && !self.is_on_trial() {
            Mode::Engine
        } else {
            Mode::Native
        };
        Workspace {
            grammar,
            procedures,
            plans: Plans::default(),
            version: database.version,
            has_scores,
            mode,
        }
    }

    /// A parser whose hooks may use the engine.
    pub fn parser<'w>(&'w self, workspace: &'w Workspace) -> Parser<'w> {
        let host = (!self.is_on_trial()).then_some(self as &dyn Host);
        workspace.parser(host, self.limits(), &self.prolog.interrupt)
    }

    /// Runs `work` on a machine for the current grammar.
    pub fn with_machine<R>(
        &self,
        work: impl FnOnce(&Grammar, &mut Machine) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let workspace = self.workspace()?;
        work(&workspace.grammar, &mut self.parser(&workspace).machine)
    }

    /// The current grammar, with the entries of a word if it has them only on demand.
    pub fn grammar_for_word(&self, word: &str) -> Result<Arc<Grammar>, Fault> {
        let tokens: Vec<String> = word.split_whitespace().map(String::from).collect();
        let analysed =
            self.with_machine(|grammar, machine| grammar.for_tokens(machine, &tokens))?;
        analysed.map_or_else(|| self.grammar(), |grammar| Ok(Arc::new(grammar)))
    }

    /// What is needed of a sentence of which `analyses` will be looked at.
    pub fn needs(&self, analyses: usize, count: Counting) -> Result<Needs, Fault> {
        let signature = &self.grammar()?.signature;
        let feature = |name: &String| {
            signature.known_feature(Atom::new(&name.to_lowercase()), Default::default())
        };
        let named = |names: &Vec<String>| {
            names
                .iter()
                .filter(|name| *name != "none")
                .map(feature)
                .collect()
        };
        let restrictor = self.options.restrictor.as_ref().map(named).transpose()?;
        Ok(Needs {
            analyses: analyses.max(1),
            is_ordered: analyses > 0,
            count,
            restrictor,
        })
    }

    /// A sentence whose first analyses are to be shown, even if all cannot be counted.
    pub fn for_showing(&self, sentence: Sentence, post: Option<Atom>) -> Result<Sentence, Fault> {
        let count = if self.options.stops_at_first {
            Counting::Unwanted
        } else {
            Counting::IfPossible
        };
        let needs = self.needs(self.options.max_results, count)?;
        Ok(Sentence {
            needs: post.is_none().then_some(needs),
            ..sentence
        })
    }

    /// Running text as a sentence of the current grammar.
    pub fn sentence(&self, text: &str) -> Result<Sentence, Fault> {
        let composed = crate::syntax::decode_line(text.as_bytes());
        let sentence = self.front_end()?.sentence(self, &composed)?;
        Ok(Sentence {
            text: Some(composed.to_string()),
            ..sentence
        })
    }

    /// A list of words, or a text, as a sentence.
    pub fn sentence_of(&self, term: &Term) -> Result<Sentence, Fault> {
        // Numbers are character codes, unless the lexicon has them all as words.
        let lexicon = &self.grammar()?.lexicon;
        let as_word = |item: &Term| item.atomic_text().filter(|word| lexicon.has_word(word));
        let tokens = term
            .words()
            .or_else(|| term.items()?.into_iter().map(as_word).collect());
        if let (None, Some(text)) = (&tokens, term.text()) {
            return self.sentence(&text);
        }
        let tokens = tokens.ok_or_else(|| {
            let error = Diagnostic::error(
                term.span,
                "A sentence is a list of atoms, or a text in double quotes.",
            );
            error.note("a word that begins with a capital needs single quotes: ['Kim',walks]")
        })?;
        Ok(Sentence::new(tokens, self.grammar()?.root.clone()))
    }

    /// The root for a description in the grammar's own notation.
    pub fn root(&self, description: &Term) -> Result<Option<Rule>, Fault> {
        self.front_end()?.root(self, description)
    }

    /// The sentence, with a description for its root.
    pub fn described(&self, sentence: Sentence, description: &Term) -> Result<Sentence, Fault> {
        if !self.front_end()?.takes_descriptions() {
            return Err(Fault::plain("This needs an ALE or TRALE grammar."));
        }
        Ok(Sentence {
            root: self.root(description)?,
            ..sentence
        })
    }

    /// The same for the text of a description.
    pub fn root_from_text(&self, text: &str) -> Result<Option<Rule>, Fault> {
        let description = read_term("--root", text, &self.prolog.operators.borrow())?;
        self.root(&description)
    }

    /// Parses with the current grammar.
    pub fn parse(&self, sentence: Sentence, strategy: Strategy) -> Result<Parsed, Fault> {
        let workspace = self.workspace()?;
        workspace.parse(&mut self.parser(&workspace), sentence, strategy)
    }

    /// Why a sentence has no parse; nothing if it has one.
    pub fn reasons(&self, parsed: &Parsed) -> Result<Vec<String>, Fault> {
        if !parsed.parse.roots.is_empty() {
            return Ok(Vec::new());
        }
        Ok(self
            .with_machine(|_, machine| parsed.diagnose(machine))?
            .lines())
    }

    /// The postparse procedure of this name; nothing for `nomod`.
    pub fn postparse_procedure(&self, name: &str) -> Result<Option<Atom>, Fault> {
        let declared = self.application()?.interface.postparse_procedures.clone();
        let database = self.prolog.database.borrow();
        let heads = database
            .clauses(("postparse_procedure".into(), 3))
            .filter_map(|clause| clause.head_and_body().0.arguments()[0].as_atom());
        let known: indexmap::IndexSet<&str> = declared
            .into_iter()
            .chain(heads)
            .map(Atom::name)
            .chain(["nomod"])
            .collect();
        if !known.contains(name) {
            return Err(Fault::plain(format!(
                "There is no postparse procedure {name}. The grammar has: {}.",
                Vec::from_iter(known).join(", ")
            )));
        }
        Ok((name != "nomod").then(|| name.into()))
    }

    /// Applies the current grammar's lexical rules for `depth` cycles, or until nothing is new.
    pub fn expand_lexicon(
        &self,
        grammar: &mut Grammar,
        depth: Option<usize>,
        log: &dyn Fn(&ExpansionEvent),
    ) -> Result<(), Fault> {
        let mut lexicon = std::mem::take(&mut grammar.lexicon);
        let workspace = self.workspace_for(Arc::new(grammar.clone()));
        let mut report = |progress| {
            if let ExpansionEvent::Problem(problem) = progress {
                self.report(problem)
            } else {
                log(&progress)
            }
        };
        let expanded = Expansion {
            grammar,
            machine: &mut self.parser(&workspace).machine,
            report: &mut report,
        }
        .run(&mut lexicon, depth);
        grammar.lexicon = lexicon;
        self.survive(expanded)
    }
}
