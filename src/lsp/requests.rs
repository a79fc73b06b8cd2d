//! Definitions, references, hover, completion and the outline.

use super::index::{Found, Index, Namesakes};
use super::messages::{Order, Roots};
use super::project::Question;
use super::server::Server;
use super::uri::path_of;
use crate::session::real_path;
use crate::session::symbols::{Kind, Mention, Role, Symbol};
use crate::solve::Limit;
use lsp_server::{ErrorCode, Request, RequestId, Response};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, DocumentSymbolParams, Location,
    ReferenceParams, SymbolKind, TextDocumentPositionParams, TextEdit, Uri,
};
use rustc_hash::FxHashSet;
use serde_json::{Value, from_value, json};
use std::rc::Rc;

/// How many lines a hover shows of a description, and of a definition.
const MOST_LINES: [usize; 2] = [400, 30];

/// What the server tells the editor that it can do.
pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "definitionProvider": true,
        "referencesProvider": true,
        "hoverProvider": true,
        "completionProvider": {"triggerCharacters": ["@", ":"]},
        "documentSymbolProvider": true,
    })
}

/// How the editor shows a kind: in words, in an outline, and among completions.
fn presentation(kind: Kind) -> (&'static str, SymbolKind, CompletionItemKind) {
    use CompletionItemKind as Item;
    match kind {
        Kind::Type => ("type", SymbolKind::CLASS, Item::CLASS),
        Kind::Feature => ("feature", SymbolKind::FIELD, Item::FIELD),
        Kind::Macro => ("macro", SymbolKind::CONSTANT, Item::CONSTANT),
        Kind::Relation => ("relation", SymbolKind::FUNCTION, Item::FUNCTION),
        Kind::Predicate => ("predicate", SymbolKind::FUNCTION, Item::FUNCTION),
        Kind::Entry => ("entry", SymbolKind::STRING, Item::VALUE),
        Kind::Rule => ("rule", SymbolKind::CONSTRUCTOR, Item::CONSTRUCTOR),
        Kind::Unnamed => ("item", SymbolKind::OBJECT, Item::TEXT),
    }
}

/// A name with its arity, if it has arguments.
fn label(mention: &Mention) -> String {
    match mention.arity {
        0 if mention.name.trim().is_empty() => format!("'{}'", mention.name),
        0 => mention.name.clone(),
        arity => format!("{}/{arity}", mention.name),
    }
}

fn first_lines(text: &str, most: usize) -> String {
    let mut lines = Vec::from_iter(text.trim_matches('\n').lines());
    let rest = format!("... and {} more lines", lines.len().saturating_sub(most));
    if lines.len() > most {
        lines.truncate(most);
        lines.push(&rest);
    }
    lines.join("\n")
}

/// A position in an open file, with all names of its grammar.
struct Cursor {
    roots: Roots,
    own: Rc<Index>,
    all: Vec<Rc<Index>>,
    offset: usize,
}

impl Cursor {
    /// The name at the cursor, the others like it, and what it stands for.
    fn symbol(&self) -> Option<(&Mention, Namesakes<'_>, Symbol)> {
        let mention = self.own.mention_at(self.offset)?;
        let namesakes = Namesakes::new(&self.all, &mention.name);
        let symbol = namesakes.symbol(mention);
        Some((mention, namesakes, symbol))
    }
}

impl Server<'_> {
    /// Answers a request: at once, unless it is for a hover that a loader describes.
    pub fn answer(&mut self, Request { id, method, params }: Request) {
        let result = match method.as_str() {
            "textDocument/definition" => from_value(params).map(|at| json!(self.definition(&at))),
            "textDocument/references" => from_value(params).map(|at| json!(self.references(&at))),
            "textDocument/completion" => from_value(params).map(|at| json!(self.completion(&at))),
            "textDocument/documentSymbol" => from_value(params).map(|of| json!(self.outline(&of))),
            "textDocument/hover" => match from_value(params) {
                Ok(at) if self.hover(&id, &at).is_some() => return,
                other => other.map(|_| Value::Null),
            },
            _ => {
                let reason = format!("petfsg does not answer {method}.");
                return self.send(Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    reason,
                ));
            }
        };
        self.send(match result {
            Ok(result) => Response::new_ok(id, result),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        });
    }

    /// The grammar of an open file, and the names in the file.
    fn opened(&self, uri: &Uri) -> Option<(Roots, Rc<Index>)> {
        let file = real_path(&path_of(uri));
        let roots = &self.documents.get(&file)?.grammar;
        Some((roots.clone(), self.index(roots, &file)?))
    }

    fn cursor(&self, at: &TextDocumentPositionParams) -> Option<Cursor> {
        let (roots, own) = self.opened(&at.text_document.uri)?;
        Some(Cursor {
            all: self.indexes_with(&roots, &own.file),
            offset: own.text.offset(at.position),
            roots,
            own,
        })
    }

    fn definitions<'i>(&self, cursor: &Cursor, all: &Namesakes<'i>, of: &Symbol) -> Vec<Found<'i>> {
        let project = self
            .projects
            .get(&cursor.roots)
            .filter(|_| of.kind == Kind::Feature);
        all.definitions(
            of,
            project.and_then(|it| it.report.introducers.get(&of.name)),
        )
    }

    fn locations(&self, found: Vec<Found>) -> Vec<Location> {
        let location = |(index, mention): Found| {
            Some(Location::new(
                self.uri_of(&index.file)?,
                index.text.range(&mention.at),
            ))
        };
        found.into_iter().filter_map(location).collect()
    }

    fn definition(&self, at: &TextDocumentPositionParams) -> Option<Vec<Location>> {
        let cursor = self.cursor(at)?;
        let (_, namesakes, symbol) = cursor.symbol()?;
        Some(self.locations(self.definitions(&cursor, &namesakes, &symbol)))
    }

    fn references(&self, parameters: &ReferenceParams) -> Option<Vec<Location>> {
        let cursor = self.cursor(&parameters.text_document_position)?;
        let (_, namesakes, symbol) = cursor.symbol()?;
        let mut found = namesakes.mentions(&symbol);
        if !parameters.context.include_declaration {
            for (_, definition) in self.definitions(&cursor, &namesakes, &symbol) {
                found.retain(|(_, mention)| !std::ptr::eq(*mention, definition));
            }
        }
        Some(self.locations(found))
    }

    /// Answers, or has the loader asked; `None` if there is no name at the position.
    fn hover(&mut self, request: &RequestId, at: &TextDocumentPositionParams) -> Option<()> {
        let cursor = self.cursor(at)?;
        let (mention, namesakes, symbol) = cursor.symbol()?;
        // A word may have many entries. The one under the cursor is meant.
        let definition = match mention.role {
            Role::Definition => Some((&*cursor.own, mention)),
            _ => self
                .definitions(&cursor, &namesakes, &symbol)
                .first()
                .copied(),
        };
        let source = definition.map(|(index, name)| &index.text.read[name.item.clone()]);
        let question = Question {
            request: request.clone(),
            range: cursor.own.text.range(&mention.at),
            source: source
                .filter(|source| *source != mention.name)
                .unwrap_or_default()
                .into(),
        };
        let deadline = self.deadline(Limit::Page);
        let project = self.projects.get_mut(&cursor.roots)?;
        let is_loading = project.is_loading();
        match &mut project.loader {
            Some(loader) if loader.has_loaded => {
                let item = definition.map(|(index, name)| (index.file.clone(), name.item.clone()));
                loader.order(Order::Describe(symbol, item));
                loader.deadline = loader.deadline.or(deadline);
                loader.questions.push_back(question);
            }
            _ if is_loading && definition.is_some() => {
                self.send_hover(question, "The grammar is being loaded.")
            }
            _ => self.send_hover(question, ""),
        }
        Some(())
    }

    /// Answers a request for a hover.
    pub fn send_hover(&self, question: Question, description: &str) {
        let formats = self.capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        let has_markdown = formats.is_some_and(|formats| formats.contains(&json!("markdown")));
        let mut blocks = Vec::new();
        for (text, most) in [description, &question.source].into_iter().zip(MOST_LINES) {
            let text = first_lines(text, most);
            // No run of backquotes in the text can end its block.
            let longest_run = text.split(|letter| letter != '`').map(str::len).max();
            let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
            match has_markdown {
                _ if text.is_empty() => {}
                true => blocks.push(format!("{fence}text\n{text}\n{fence}")),
                false => blocks.push(text),
            }
        }
        let kind = if has_markdown {
            "markdown"
        } else {
            "plaintext"
        };
        let hover = json!({
            "contents": {"kind": kind, "value": blocks.join("\n\n")},
            "range": question.range,
        });
        self.send(Response::new_ok(
            question.request,
            (!blocks.is_empty()).then_some(hover),
        ));
    }

    fn completion(&self, at: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
        let cursor = self.cursor(at)?;
        let Index { text, notation, .. } = &*cursor.own;
        let before =
            text.read[..cursor.offset].trim_end_matches(|letter| notation.is_letter(letter));
        let (kinds, range) = (
            notation.expected(before),
            text.range(&(before.len()..cursor.offset)),
        );
        let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
        for index in &cursor.all {
            for mention in index
                .mentions
                .iter()
                .filter(|mention| mention.role != Role::Use)
            {
                let kind = mention.kinds[0];
                // A name is no completion of itself while it is being typed.
                let is_typed = index.file == cursor.own.file && mention.at.start == before.len();
                if is_typed || !kinds.contains(&kind) || !seen.insert((kind, label(mention))) {
                    continue;
                }
                let written = &index.text.read[mention.at.clone()];
                let (noun, _, item_kind) = presentation(kind);
                items.push(CompletionItem {
                    label: written.into(),
                    kind: Some(item_kind),
                    detail: Some(format!("{noun} {}", label(mention))),
                    text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(
                        range,
                        written.into(),
                    ))),
                    ..CompletionItem::default()
                });
            }
        }
        Some(items)
    }

    fn outline(&self, parameters: &DocumentSymbolParams) -> Option<Vec<Value>> {
        let uri = &parameters.text_document.uri;
        let (_, index) = self.opened(uri)?;
        let mut rows: Vec<Mention> = Vec::new();
        for mention in index
            .mentions
            .iter()
            .filter(|name| name.role == Role::Definition)
        {
            match rows.last_mut() {
                // The clauses of a predicate make one row.
                Some(last)
                    if mention.kinds[0].has_arity()
                        && (last.kinds, label(last)) == (mention.kinds, label(mention)) =>
                {
                    last.item.end = mention.item.end
                }
                _ => rows.push(mention.clone()),
            }
        }
        let support = &self.capabilities["textDocument"]["documentSymbol"];
        let has_ranges = support["hierarchicalDocumentSymbolSupport"] == true;
        let row = |mention: &Mention| {
            let (noun, kind, _) = presentation(mention.kinds[0]);
            let (name, range) = (label(mention), index.text.range(&mention.item));
            match has_ranges {
                true => json!({
                    "name": name, "kind": kind, "detail": noun,
                    "range": range, "selectionRange": index.text.range(&mention.at),
                }),
                false => {
                    json!({"name": name, "kind": kind, "location": {"uri": uri, "range": range}})
                }
            }
        };
        Some(rows.iter().map(row).collect())
    }
}
