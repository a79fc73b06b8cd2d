//! The commands and their flags.

use crate::session::Options;
use crate::session::lints::{Lint, LintChoices};
use crate::solve::{Limit, Limits};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ops::RangeInclusive;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  petfsg parse \"kim walks\"                    parse with the built-in sample grammar
  petfsg -G grammar.pl                        load a grammar, then the ?- prompt
  petfsg run make_sample.pl                   run a make script
  petfsg parse -G DIR --format count < FILE   count the parses of each line
  petfsg new mine --dialect trale             start a project
  petfsg test -G mine --profile runs/today    run its tests, and keep the results
  petfsg compare runs/monday runs/today       list what has changed
  petfsg serve -G mine                        open the workbench at http://127.0.0.1:8080/";

fn after_help() -> String {
    let row = |limit: Limit| {
        format!(
            "\n  {:<10}{:>10}  {}",
            limit.name(),
            Limits::default().get(limit),
            limit.meaning()
        )
    };
    format!(
        "{EXAMPLES}\n\nLimits, for --limit NAME=N:{}",
        Limit::all().map(row).collect::<String>()
    )
}

/// A workbench for unification grammars. Without a command: consult the files, then the ?- prompt.
#[derive(Parser)]
#[command(name = "petfsg", version, after_help = after_help(), subcommand_precedence_over_arg = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub loading: Loading,
    /// Prolog files to consult
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Loading {
    /// A grammar file, script, saved state or folder; several make one grammar [default: the sample;
    /// for check and test, the grammar in this folder if there is one]
    #[arg(short = 'G', long = "grammar", value_name = "PATH", global = true)]
    pub grammars: Vec<PathBuf>,
    /// What the grammar files are, if not what their contents suggest
    #[arg(long, global = true, value_parser = dialects())]
    pub dialect: Option<String>,
    /// The manual's algorithm: no filtering or packing, and every hook run by the Prolog engine
    #[arg(long, global = true)]
    pub plain: bool,
    /// Show at most N analyses of a sentence; the total is still reported
    #[arg(long, value_name = "N", default_value_t = Options::default().max_results, global = true)]
    pub max_results: usize,
    /// Show the first N analyses, and in a long sentence do not count the rest
    #[arg(long, value_name = "N", global = true)]
    pub first: Option<usize>,
    /// The features to leave out of packed edges in a long sentence, or `none`
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', global = true)]
    pub restrictor: Option<Vec<String>>,
    /// The folder of the test runs that the workbench shows
    #[arg(long, value_name = "DIR", global = true)]
    pub profiles: Option<PathBuf>,
    /// Set a flag of Slot Grammar
    #[arg(long = "flag", value_name = "NAME=N", value_parser = flag, global = true)]
    pub slot_flags: Vec<(String, f64)>,
    /// Switch a lint off
    #[arg(long, value_name = "LINT", value_delimiter = ',', value_parser = Lint::names(), global = true)]
    pub allow: Vec<String>,
    /// Switch a lint on
    #[arg(long, value_name = "LINT", value_delimiter = ',', value_parser = Lint::names(), hide_possible_values = true, global = true)]
    pub warn: Vec<String>,
    /// Change a limit
    #[arg(long = "limit", value_name = "NAME=N", value_parser = limit, global = true)]
    pub limits: Vec<(String, usize)>,
}

fn limit(text: &str) -> Result<(String, usize), String> {
    let (name, value) = text
        .split_once('=')
        .and_then(|(name, value)| Some((name, value.parse().ok()?)))
        .ok_or("expected NAME=N")?;
    Limits::default()
        .set(name, value)
        .map(|()| (name.into(), value))
        .map_err(|error| error.message)
}

fn flag(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .and_then(|(name, value)| Some((name, value.parse().ok()?)))
        .ok_or("expected NAME=N")?;
    crate::slot::Flags::default()
        .set(name, value)
        .map(|_| (name.into(), value))
        .map_err(|error| error.message)
}

fn dialects() -> PossibleValuesParser {
    let mut names = Vec::from_iter(
        crate::dialect::front_ends()
            .iter()
            .flat_map(|front_end| front_end.names()),
    );
    names.sort_by_key(|known| known.name);
    PossibleValuesParser::new(
        names
            .into_iter()
            .map(|known| PossibleValue::new(known.name).help(known.title)),
    )
}

impl Loading {
    pub fn options(&self) -> Options {
        let mut options = Options {
            plain: self.plain,
            dialect: self.dialect.clone(),
            max_results: self.first.unwrap_or(self.max_results),
            stops_at_first: self.first.is_some(),
            restrictor: self.restrictor.clone(),
            profiles: self.profiles.clone(),
            cache: crate::session::cache_folder(),
            slot_flags: self.slot_flags.clone(),
            lints: LintChoices {
                allowed: self.allow.clone(),
                warned: self.warn.clone(),
            },
            ..Options::default()
        };
        // Each was checked as it was read.
        self.limits
            .iter()
            .for_each(|(name, value)| drop(options.limits.set(name, *value)));
        options
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Consult files, run goals, and exit
    Run {
        /// Prolog files to consult
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        /// A goal to run after the files
        #[arg(short = 'g', long = "goal", value_name = "GOAL")]
        goals: Vec<String>,
    },
    /// Parse sentences
    Parse(Parse),
    /// Run test items
    Test(Test),
    /// List the items whose results differ between two profiles
    Compare {
        /// The profile of the earlier run
        old: PathBuf,
        /// The profile of the later run
        new: PathBuf,
    },
    /// Join the profiles of the shards of a run
    Merge {
        /// The profile to write
        #[arg(long, short = 'o', visible_alias = "output", value_name = "DIR")]
        profile: PathBuf,
        /// The profile of each shard
        #[arg(value_name = "SHARD", required = true)]
        shards: Vec<PathBuf>,
    },
    /// Load a grammar, and only report what is wrong with it
    Check,
    /// Generate the strings of descriptions, with an ALE or TRALE grammar
    Generate {
        /// The descriptions; without any, one on each line of standard input
        #[arg(value_name = "DESC")]
        inputs: Vec<String>,
        /// The inputs are sentences: generate from the meaning of each parse
        #[arg(long)]
        paraphrase: bool,
        /// What a paraphrase must be like, in place of the grammar's own root
        #[arg(long, value_name = "DESC", requires = "paraphrase")]
        root: Option<String>,
    },
    /// The Slot Grammar shell
    Slot {
        /// -on FLAG, -off FLAG, -sa AREAS; -dofile IN [OUT]; -segfile IN [-outfname NAME]; -sgtest IN OUT;
        /// -compare OLD NEW or -flist PAIRS [-compfile OUT]. Without any: the Input sentence loop
        #[arg(
            value_name = "ARGUMENT",
            trailing_var_arg = true,
            allow_hyphen_values = true
        )]
        arguments: Vec<String>,
    },
    /// Write the words of an installed WordNet that a slot grammar lacks, as an addendum to its lexicon
    Wordnet {
        /// The folder of WordNet's data files
        #[arg(long, value_name = "DIR", default_value = "/usr/share/wordnet")]
        from: PathBuf,
        /// The file to write [default: wordnet.lx in the grammar's folder]
        #[arg(long, short = 'o', value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Serve the workbench to a browser
    Serve {
        /// The port; 0 takes any that is free
        #[arg(long, value_name = "N", default_value_t = 8080)]
        port: u16,
        /// The address to listen on. Whoever can reach it can use the grammar
        #[arg(long, default_value = "127.0.0.1")]
        host: String,
    },
    /// Answer the request in QUERY_STRING, as a CGI script
    Cgi {
        /// The saved state of the application
        #[arg(required_unless_present = "dir", conflicts_with = "dir")]
        state: Option<PathBuf>,
        /// A folder of saved states, of which the key gf names one
        #[arg(long)]
        dir: Option<PathBuf>,
    },
    /// Write a small working project with tests, in the dialect of --dialect [default: petfsg2]
    New {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Be a language server for an editor, on standard input and output
    Lsp {
        /// Let a grammar write files and start programs while it is loaded
        #[arg(long)]
        allow_side_effects: bool,
        /// Some editors pass this; there is no other way to talk
        #[arg(long, hide = true)]
        stdio: bool,
        /// Load a grammar for a language server
        #[arg(long, hide = true)]
        loader: bool,
    },
    /// Make pages for a server
    #[command(hide = true)]
    Worker,
}

#[derive(Args)]
pub struct Parse {
    /// The sentences; without any, one on each line of standard input
    #[arg(value_name = "SENTENCE")]
    pub sentences: Vec<String>,
    /// How the results are written
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// The postparse procedure to apply
    #[arg(long, value_name = "NAME")]
    pub post: Option<String>,
    /// What a spanning edge must be like to be a parse, in place of the grammar's own root
    #[arg(long, value_name = "DESC")]
    pub root: Option<String>,
    /// The grammar, if the application has several
    #[arg(long, value_name = "NAME")]
    pub gram: Option<String>,
    /// How many sentences to parse at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Report on standard error what the parsing cost
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args)]
pub struct Test {
    /// Files of t/5 items, text, TSV or CSV, profiles, names of suite/2, or - [default: the grammar's own items,
    /// or tests.tsv beside it]
    #[arg(value_name = "SUITE")]
    pub suites: Vec<PathBuf>,
    /// Only the items with these numbers, as in 3,10-20
    #[arg(long = "id", visible_alias = "range", value_name = "N[-M]", value_delimiter = ',', value_parser = range)]
    pub ids: Vec<RangeInclusive<u64>>,
    /// Only the items of this phenomenon
    #[arg(long = "phenomenon", value_name = "NAME")]
    pub phenomena: Vec<String>,
    /// Only share I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u64, u64)>,
    /// Write the results as an [incr tsdb()] profile
    #[arg(long, value_name = "DIR")]
    pub profile: Option<PathBuf>,
    /// Go on with the run in the profile
    #[arg(long, requires = "profile", conflicts_with = "watch")]
    pub resume: bool,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Name every rule and entry that no parse has used
    #[arg(long)]
    pub unused: bool,
    /// Run again whenever the grammar or a suite is saved
    #[arg(long)]
    pub watch: bool,
    /// The grammar, if the application has several
    #[arg(long, value_name = "NAME")]
    pub gram: Option<String>,
    /// How many sentences to parse at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
}

fn pair(first: &str, second: &str) -> Option<(u64, u64)> {
    first
        .trim()
        .parse()
        .ok()
        .zip(second.trim().parse().ok())
        .filter(|(first, second)| first <= second)
}

fn range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (from, to) = text.split_once('-').unwrap_or((text, text));
    pair(from, to)
        .map(|(from, to)| from..=to)
        .ok_or("expected a number, or a range such as 10-20")
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let shard = text
        .split_once('/')
        .and_then(|(share, shares)| pair(share, shares));
    shard
        .filter(|(share, _)| *share > 0)
        .ok_or("expected I/N, with I from 1 to N")
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Trees and matrices
    Text,
    /// The number of parses, a tab, and the sentence
    Count,
    /// One JSON object on each line
    Json,
    /// One self-contained page
    Html,
    /// One document, with trees for the forest package
    Latex,
    /// A line with the sentence, each analysis as SimpleMRS on a line, and a blank line
    Mrs,
    /// The best analysis of a slot grammar, in CoNLL-U
    Conllu,
    /// The best analysis of a slot grammar as Universal Dependencies, in CoNLL-U
    Ud,
    /// The best analysis of a slot grammar in brackets, a tab, and the sentence
    Brackets,
}
