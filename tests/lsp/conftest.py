"""An editor for the tests: pytest-lsp's client, with one server for each test."""

import asyncio
import os
import re
import shutil
from pathlib import Path

import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client

ROOT = Path(__file__).resolve().parents[2]
PETFSG = os.path.abspath(os.environ.get("PETFSG_BIN", ROOT / "target/debug/petfsg"))
# This only keeps a broken server from hanging the run.
PATIENCE = 120


def units(text):
    return len(text.encode("utf-16-le")) // 2


def lines(text):
    return re.split("\r\n|\r|\n", text)


class Editor:
    """Files go by their names below `folder`. A place is a piece of text with `‸` in it."""

    def __init__(self, folder):
        self.folder = folder
        self.client = make_test_lsp_client()
        self.texts = {}
        self.versions = {}
        self.published = {}
        self.changed = asyncio.Event()

        def on_diagnostics(params):
            self.published[params.uri] = params
            self.changed.set()

        self.client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = on_diagnostics

    def copy(self, source, name="."):
        shutil.copytree(ROOT / source, self.folder / name, dirs_exist_ok=True)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    async def start(self, *flags, options=None, client="neovim"):
        await self.client.start_io(str(PETFSG), "lsp", *flags, cwd=self.folder)
        await self.client.initialize_session(
            types.InitializeParams(capabilities=client_capabilities(client), initialization_options=options)
        )

    def uri(self, name):
        return (self.folder / name).as_uri()

    def text(self, name):
        return self.texts[name] if name in self.texts else (self.folder / name).read_bytes().decode()

    def begin_open(self, name, text=None):
        self.texts[name] = self.text(name) if text is None else text
        self.versions[name] = self.versions.get(name, 0) + 1
        item = types.TextDocumentItem(self.uri(name), "prolog", self.versions[name], self.texts[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def begin_change(self, name, text):
        self.texts[name] = text
        self.versions[name] += 1
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                text_document=types.VersionedTextDocumentIdentifier(version=self.versions[name], uri=self.uri(name)),
                content_changes=[types.TextDocumentContentChangeWholeDocument(text)],
            )
        )

    async def open(self, name, text=None):
        self.begin_open(name, text)
        return await self.answer(name)

    async def change(self, name, text):
        self.begin_change(name, text)
        return await self.answer(name)

    def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                self.changed.clear()
                await self.changed.wait()

    async def answer(self, name):
        """The diagnostics for the present version of an open file."""
        await self.until(lambda: getattr(self.published.get(self.uri(name)), "version", None) == self.versions[name])
        return self.diagnostics(name)

    def diagnostics(self, name):
        return list(getattr(self.published.get(self.uri(name)), "diagnostics", []))

    def all_diagnostics(self):
        return [found for params in self.published.values() for found in params.diagnostics]

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def position(self, name, place):
        text = self.text(name)
        before = lines(text[: text.index(place.replace("‸", "")) + place.index("‸")])
        return types.Position(len(before) - 1, units(before[-1]))

    def at(self, name, place):
        return {"text_document": self.document(name), "position": self.position(name, place)}

    def marked(self, name, where):
        """The line of a range, with the range in «»."""
        line = lines(self.text(name))[where.start.line].encode("utf-16-le")
        start = 2 * where.start.character
        end = 2 * where.end.character if where.end.line == where.start.line else len(line)
        return "{}«{}»{}".format(*(part.decode("utf-16-le") for part in (line[:start], line[start:end], line[end:]))).strip()

    def places(self, locations):
        names = {path.as_uri(): str(path.relative_to(self.folder)) for path in self.folder.rglob("*")}
        names.update({self.uri(name): name for name in self.texts})
        return [(names[found.uri], self.marked(names[found.uri], found.range)) for found in locations or []]

    async def definition(self, name, place):
        params = types.DefinitionParams(**self.at(name, place))
        return self.places(await self.client.text_document_definition_async(params))

    async def references(self, name, place, with_definition=False):
        params = types.ReferenceParams(context=types.ReferenceContext(with_definition), **self.at(name, place))
        return self.places(await self.client.text_document_references_async(params))

    async def hover(self, name, place):
        hover = await self.client.text_document_hover_async(types.HoverParams(**self.at(name, place)))
        return hover and hover.contents.value

    async def completions(self, name, place):
        items = await self.client.text_document_completion_async(types.CompletionParams(**self.at(name, place)))
        return {item.label for item in items}

    async def outline(self, name):
        rows = await self.client.text_document_document_symbol_async(types.DocumentSymbolParams(self.document(name)))
        return [f"{row.detail} {row.name}" for row in rows]


@pytest.fixture
async def editor(tmp_path):
    # Every URI of every test has escapes in it.
    folder = tmp_path.resolve() / "mein Bär 100%"
    folder.mkdir()
    editor = Editor(folder)
    yield editor
    async with asyncio.timeout(PATIENCE):
        await editor.client.shutdown_session()
        await editor.client.stop()
    assert editor.client._server.returncode == 0
