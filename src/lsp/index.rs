//! The names in a grammar's files, and which of them are the same thing.

use super::finding::{dialect_of_file, dialect_of_roots, owner_of};
use super::messages::Roots;
use super::server::Server;
use super::text::Text;
use crate::session::symbols::{Kind, Mention, Notation, PlainProlog, Role, Symbol};
use crate::solve::Limit;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::SystemTime;

/// The names in one version of a file.
pub struct Index {
    pub file: PathBuf,
    pub text: Rc<Text>,
    pub notation: &'static dyn Notation,
    pub mentions: Vec<Mention>,
    /// The grammar's dialect, and what it has said of the file, when the names were found.
    made_for: (Option<&'static str>, Option<Kind>),
}

/// A file's time and length.
type Stamp = (SystemTime, u64);

/// What has been read and found, kept until it changes.
#[derive(Default)]
pub struct Indexes {
    on_disk: RefCell<FxHashMap<PathBuf, (Stamp, Rc<Text>)>>,
    by_file: RefCell<FxHashMap<PathBuf, Rc<Index>>>,
}

impl Indexes {
    /// Forgets all other files.
    pub fn retain(&mut self, is_wanted: impl Fn(&PathBuf) -> bool) {
        self.on_disk.get_mut().retain(|file, _| is_wanted(file));
        self.by_file.get_mut().retain(|file, _| is_wanted(file));
    }
}

impl Index {
    /// The name that a position is in, or else just after.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let mut names = self
            .mentions
            .iter()
            .filter(|name| name.kinds != [Kind::Unnamed]);
        let inside = names.clone().find(|name| name.at.contains(&offset));
        inside.or_else(|| names.find(|name| name.at.end == offset))
    }
}

impl Server<'_> {
    /// The editor's text of a file, or else that on disk.
    pub fn text_of(&self, file: &PathBuf) -> Option<Rc<Text>> {
        if let Some(document) = self.documents.get(file) {
            return Some(document.text.clone());
        }
        let metadata = file.metadata().ok()?;
        let stamp = (metadata.modified().ok()?, metadata.len());
        let mut on_disk = self.indexes.on_disk.borrow_mut();
        if let Some((_, text)) = on_disk.get(file).filter(|(known, _)| *known == stamp) {
            return Some(text.clone());
        }
        let text = Rc::new(Text::of_file(
            file,
            self.session.limits().get(Limit::File) << 20,
        )?);
        on_disk.insert(file.clone(), (stamp, text.clone()));
        Some(text)
    }

    /// The names in a file of a grammar.
    pub fn index(&self, roots: &Roots, file: &PathBuf) -> Option<Rc<Index>> {
        let (session, project, text) =
            (self.session, self.projects.get(roots)?, self.text_of(file)?);
        let mut front_ends = session.front_ends().iter().copied();
        let dialect = front_ends
            .find(|known| project.report.dialect.as_deref() == Some(known.names()[0].name))
            .or_else(|| dialect_of_roots(session, roots));
        let contents = project.files.get(file).copied().flatten();
        let made_for = (dialect.map(|dialect| dialect.names()[0].name), contents);

        let mut by_file = self.indexes.by_file.borrow_mut();
        if let Some(known) = by_file.get(file)
            && Rc::ptr_eq(&known.text, &text)
            && known.made_for == made_for
        {
            return Some(known.clone());
        }
        let front_end = owner_of(session, file, &text.read)
            .or(dialect)
            .or_else(|| dialect_of_file(session, file, &text.read));
        let notation = front_end.map_or(&PlainProlog as &dyn Notation, |it| it.notation());
        let index = Rc::new(Index {
            file: file.clone(),
            mentions: notation.mentions(file, &text.read, contents),
            text,
            notation,
            made_for,
        });
        by_file.insert(file.clone(), index.clone());
        Some(index)
    }

    /// The names in all files of a grammar that are known so far, and in `file`.
    pub fn indexes_with(&self, roots: &Roots, file: &PathBuf) -> Vec<Rc<Index>> {
        let project = self.projects.get(roots);
        let mut files =
            Vec::from_iter(project.into_iter().flat_map(|project| project.files.keys()));
        if !files.contains(&file) {
            files.push(file);
        }
        files
            .into_iter()
            .filter_map(|file| self.index(roots, file))
            .collect()
    }
}

/// A mention, with its file.
pub type Found<'i> = (&'i Index, &'i Mention);

/// All mentions of one name in a grammar, whatever they stand for.
pub struct Namesakes<'i> {
    all: Vec<Found<'i>>,
    /// The kinds and arities that the name is defined with.
    defined: Vec<(Kind, usize)>,
}

impl<'i> Namesakes<'i> {
    pub fn new(indexes: &'i [Rc<Index>], name: &str) -> Namesakes<'i> {
        let (mut all, mut defined) = (Vec::new(), Vec::new());
        for index in indexes {
            for mention in index.mentions.iter().filter(|mention| mention.name == name) {
                all.push((&**index, mention));
                let meaning = (mention.kinds[0], mention.arity);
                if mention.role != Role::Use && !defined.contains(&meaning) {
                    defined.push(meaning);
                }
            }
        }
        Namesakes { all, defined }
    }

    /// What a mention stands for. Functions and grammar rules are called with fewer arguments than
    /// their relations have, so the nearest arity counts.
    pub fn symbol(&self, mention: &Mention) -> Symbol {
        let nearest = |kind: &Kind| {
            let of_kind = self.defined.iter().filter(|(defined, _)| defined == kind);
            of_kind.min_by_key(|(_, arity)| (*arity < mention.arity, arity.abs_diff(mention.arity)))
        };
        let exact = mention
            .kinds
            .iter()
            .filter_map(nearest)
            .find(|(_, arity)| *arity == mention.arity);
        // An atom is more likely a type that is built in than a call that lacks all its arguments.
        let near = || {
            mention
                .kinds
                .iter()
                .find_map(nearest)
                .filter(|_| mention.arity > 0 || mention.kinds.len() == 1)
        };
        let (kind, arity) = exact
            .or_else(near)
            .copied()
            .unwrap_or((mention.kinds[0], mention.arity));
        Symbol {
            kind,
            name: mention.name.clone(),
            arity: if kind.has_arity() { arity } else { 0 },
        }
    }

    /// The mentions of a symbol.
    pub fn mentions(&self, symbol: &Symbol) -> Vec<Found<'i>> {
        let mut found = self.all.clone();
        found.retain(|(_, mention)| self.symbol(mention) == *symbol);
        found
    }

    /// The definitions of a symbol. A feature's is that for its `introducer`, if that is known.
    pub fn definitions(&self, symbol: &Symbol, introducer: Option<&String>) -> Vec<Found<'i>> {
        let mut found = self.mentions(symbol);
        let strongest = found.iter().map(|(_, mention)| mention.role).max();
        found.retain(|(_, mention)| mention.role != Role::Use && Some(mention.role) == strongest);
        let introduces = |(_, mention): &Found| mention.carrier.as_ref() == introducer;
        if found.iter().any(introduces) {
            found.retain(introduces);
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    /// An editor sends texts in any state, and a panic would end the server.
    #[test]
    fn names_are_found_in_any_mangled_text() {
        let mut random = fastrand::Rng::with_seed(1);
        let slips = [
            "(", ")", "[", "]", "'", "\"", "ä", "§", ":", ".", "\n", "a_ ", "/*", "#|", "\\",
            " := ",
        ];
        let mut total = 0;
        for front_end in crate::dialect::front_ends() {
            let notation = front_end.notation();
            for (name, whole) in front_end.names().iter().flat_map(|name| name.project) {
                for round in 0..12 {
                    let start = if round % 2 == 0 {
                        0
                    } else {
                        random.usize(..whole.len())
                    };
                    let start = whole.floor_char_boundary(start);
                    let mut text =
                        String::from_iter(whole[start..].chars().take(random.usize(..500)));
                    for _ in 0..random.usize(..6) {
                        let at = text.floor_char_boundary(random.usize(..=text.len()));
                        text.insert_str(at, slips[random.usize(..slips.len())]);
                    }
                    notation.expected(&text);
                    for mention in notation.mentions(Path::new(name), &text, None) {
                        let (at, item) = (mention.at, mention.item);
                        assert!(
                            text.get(at.clone()).is_some_and(|name| !name.is_empty()),
                            "{text}"
                        );
                        assert!(text.get(item.clone()).is_some(), "{text}");
                        assert!(item.start <= at.start && at.end <= item.end, "{text}");
                        total += 1;
                    }
                }
            }
        }
        assert!(total > 1000);
    }
}
