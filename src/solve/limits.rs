//! The limits that stop a runaway grammar.

use super::Fault;
use crate::syntax::Diagnostic;

macro_rules! limits {
    ($($variant:ident $name:literal $default:literal $meaning:literal;)*) => {
        /// Something that a grammar could otherwise do without end.
        #[derive(Clone, Copy, PartialEq, Debug)]
        #[non_exhaustive]
        pub enum Limit { $(#[doc = $meaning] $variant,)* }

        /// Each limit with its name, its default and what it counts.
        const TABLE: &[(Limit, &str, usize, &str)] = &[$((Limit::$variant, $name, $default, $meaning),)*];
    };
}

limits! {
    Words "words" 1_000 "words in a sentence";
    Edges "edges" 500_000 "edges in a chart";
    Chain "chain" 200 "rule applications in a row that take in no new word";
    Memory "memory" 512 "MiB of structures for one parse, one goal or the lexicon";
    Seconds "seconds" 60 "seconds for one sentence";
    Steps "steps" 10_000_000 "calls in one hook or one rule application";
    Solutions "solutions" 10_000 "solutions of one hook call or one grammar item";
    Entries "entries" 5_000_000 "lexical entries";
    Cycles "cycles" 100 "cycles of lexical rules";
    Joins "joins" 20_000 "types added as joins to a type hierarchy";
    Height "height" 100 "levels of phrases inside one another in generation";
    Depth "depth" 5_000 "levels of nesting in a description, macro calls included";
    Nesting "nesting" 100 "commands and consulted files inside one another";
    Line "line" 16_777_216 "bytes in a line of input";
    File "file" 128 "MiB in a source file";
    Request "request" 32_768 "bytes in a request for a page";
    Page "page" 10 "seconds for a served page";
    Loading "loading" 300 "seconds for the server to load a grammar";
    Workers "workers" 8 "pages that the server makes at a time";
    Drawn "drawn" 1_500 "edges of each kind in a drawn chart";
    Unpacked "unpacked" 48 "MiB of edges, beyond which a chart is packed under a restrictor";
    Alike "alike" 32 "entries of one shape, beyond which they are built once for all";
    Affixes "affixes" 20 "affixes undone in a token, after which only those are that shorten it";
    Repairs "repairs" 20_000 "trials in the search for why a sentence has no parse";
    Changes "changes" 400 "changes of a value that are tried on a failing suite";
    Mending "mending" 8 "seconds for trying those changes";
    Editor "editor" 60 "seconds for the language server to load a grammar";
    Resident "resident" 4_096 "MiB for the process in which the language server loads a grammar";
}

impl Limit {
    /// All limits.
    pub fn all() -> impl Iterator<Item = Limit> {
        TABLE.iter().map(|row| row.0)
    }

    /// The name by which users set the limit.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// What the limit counts.
    pub fn meaning(self) -> &'static str {
        TABLE[self as usize].3
    }
}

/// The value of every limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits([usize; TABLE.len()]);

impl Default for Limits {
    fn default() -> Limits {
        Limits(std::array::from_fn(|index| TABLE[index].2))
    }
}

impl Limits {
    /// The value of a limit.
    #[inline]
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    /// Sets the limit of this name.
    pub fn set(&mut self, name: &str, value: usize) -> Result<(), Diagnostic> {
        /// The store addresses 2^29 cells, of which it counts eight bytes each.
        const MOST_MEMORY: usize = 3500;
        let names = || Limit::all().map(Limit::name).collect::<Vec<_>>().join(", ");
        let limit = Limit::all().find(|limit| limit.name() == name);
        let limit = limit.ok_or_else(|| {
            Diagnostic::plain(format!(
                "There is no limit {name}. The limits are: {}.",
                names()
            ))
        })?;
        if matches!(limit, Limit::Memory | Limit::File) && value > MOST_MEMORY {
            return Err(Diagnostic::plain(format!(
                "The limit {name} cannot be above {MOST_MEMORY}."
            )));
        }
        self.0[limit as usize] = value;
        Ok(())
    }

    /// Lowers a limit to `most`, if it is above that.
    pub fn lower(&mut self, limit: Limit, most: usize) {
        self.0[limit as usize] = self.get(limit).min(most);
    }

    /// An error if `used` is above the limit.
    #[inline]
    pub fn check(&self, limit: Limit, used: usize) -> Result<(), Fault> {
        if used > self.get(limit) {
            Err(self.exceeded(limit))
        } else {
            Ok(())
        }
    }

    /// The error for having gone past a limit.
    #[cold]
    pub fn exceeded(&self, limit: Limit) -> Fault {
        let name = limit.name();
        let value = self.get(limit);
        let error = Diagnostic::plain(format!(
            "Stopped at the limit of {value} {}.",
            limit.meaning()
        ));
        Fault::Limit(
            limit,
            Box::new(error.note(format!(
                "to raise it: --limit {name}=N, or set_limit({name}, N)"
            ))),
        )
    }
}
