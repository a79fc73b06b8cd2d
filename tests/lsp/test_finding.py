"""Which grammar a file is taken to belong to."""

import pytest


def move(editor, name, to):
    editor.write(to, editor.text(name))
    (editor.folder / name).unlink()


@pytest.mark.parametrize("place", ["../common", "parts", "parts/words"])
async def test_a_part_in_another_folder(editor, place):
    editor.copy("tests/lsp/trale", "chapter")
    name = f"chapter/{place}/lexicon.pl".replace("chapter/../", "")
    move(editor, "chapter/lexicon.pl", name)
    editor.write("chapter/theory.pl", editor.text("chapter/theory.pl").replace("lexicon]", f"'{place}/lexicon']"))
    await editor.start()
    [error] = await editor.open(name, editor.text(name) + "fish ---> @singlar.\n")
    assert "did you mean singular?" in error.message


async def test_a_part_that_is_reached_through_a_link(editor):
    editor.copy("tests/lsp/trale")
    move(editor, "lexicon.pl", "words.txt")
    (editor.folder / "lexicon.pl").symlink_to("words.txt")
    await editor.start()
    [error] = await editor.open("words.txt", editor.text("words.txt") + "fish ---> @singlar.\n")
    assert "did you mean singular?" in error.message


async def test_a_file_joins_its_grammar_once_the_theory_names_it(editor):
    editor.copy("tests/lsp/trale")
    await editor.start()
    [note] = await editor.open("more.pl", "fish ---> @singlar.\n")
    assert "No grammar was found" in note.message
    await editor.open("theory.pl", editor.text("theory.pl") + ":- [more].\n")
    [error] = editor.diagnostics("more.pl")
    assert "did you mean singular?" in error.message


async def test_grammars_that_share_a_folder_are_kept_apart(editor):
    editor.write("one.pl", "bot sub [owl].\nowl sub [].\nhoot ---> owl.\n")
    editor.write("two.pl", "bot sub [fox].\nfox sub [].\nbark ---> owl.\n")
    await editor.start()
    assert await editor.open("one.pl") == []
    [error] = await editor.open("two.pl")
    assert editor.marked("two.pl", error.range) == "bark ---> «owl»."


async def test_a_grammar_that_is_named(editor):
    editor.copy("tests/lsp/trale", "far/away")
    move(editor, "far/away/lexicon.pl", "words/lexicon.pl")
    editor.write("far/away/theory.pl", editor.text("far/away/theory.pl").replace("lexicon]", "'../../words/lexicon']"))
    await editor.start("-G", "far/away")
    assert await editor.open("words/lexicon.pl") == []


@pytest.mark.parametrize(
    "name, text",
    [
        ("ace/config.tdl", 'grammar-top := "../top.tdl".\north-path := STEM.\n'),
        ("lkb/script", '(read-tdl-type-files-aux (list (lkb-pathname (parent-directory) "types.tdl")))\n'),
    ],
)
async def test_tdl_with_its_configuration_in_a_subfolder(editor, name, text):
    editor.write(name, text)
    editor.write("top.tdl", ':begin :type.\n:include "types".\n:end :type.\n')
    editor.write("types.tdl", "string := *top*.\nowl := *top*.\n")
    await editor.start()
    found = await editor.open("types.tdl", editor.text("types.tdl") + "barn-owl := olw.\n")
    assert any("did you mean owl?" in error.message for error in found)


async def test_a_lone_tdl_file_has_its_syntax_checked(editor):
    await editor.start()
    note, error = await editor.open("types.tdl", "owl := bird.\nfox := [ TAIL.\n")
    assert "No grammar was found" in note.message
    assert error.range.start.line == 1
