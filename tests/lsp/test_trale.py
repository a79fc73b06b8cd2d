"""Each feature on a TRALE grammar."""

import pytest
from lsprotocol import types


@pytest.fixture
async def editor(editor):
    editor.copy("tests/lsp/trale")
    await editor.start()
    assert await editor.open("lexicon.pl") == []
    assert editor.all_diagnostics() == []
    return editor


async def test_unsaved_text_is_checked_and_cleared(editor):
    good = editor.text("lexicon.pl")
    [error] = await editor.change("lexicon.pl", good.replace("(verb,", "(vreb,"))
    assert error.severity == types.DiagnosticSeverity.Error
    assert editor.marked("lexicon.pl", error.range) == "hoots ---> («vreb», number:sg)."
    assert "did you mean verb?" in error.message

    [lint] = await editor.change("lexicon.pl", good + "fish ---> @noun(Any).\n")
    assert (lint.code, lint.severity) == ("singleton-variable", types.DiagnosticSeverity.Warning)
    assert await editor.change("lexicon.pl", good) == []


async def test_an_edit_of_the_signature_shows_in_other_files_until_it_is_dropped(editor):
    await editor.open("signature", editor.text("signature").replace("    pl\n", "    plural\n"))
    [error] = editor.diagnostics("lexicon.pl")
    assert editor.marked("lexicon.pl", error.range) == "sheep ---> @noun(«pl»)."

    await editor.change("signature", editor.text("signature").replace("args:", "arguments:"))
    assert any("args" in error.message for error in editor.diagnostics("theory.pl"))
    editor.close("signature")
    await editor.until(lambda: editor.all_diagnostics() == [])


async def test_positions_count_utf16_in_the_text_as_typed(editor):
    line = "'𝔸a\u0308ü' ---> (vreb, number:pl)."
    [error] = await editor.change("lexicon.pl", f"% o\u0308\r\n\r\n{line}\r\nowl ---> @singular.\r\nhoots ---> verb.\r\n")
    assert editor.marked("lexicon.pl", error.range) == line.replace("vreb", "«vreb»")
    assert await editor.definition("lexicon.pl", ":‸pl") == [("signature", "«pl»")]
    assert await editor.references("lexicon.pl", ":p‸l") == [("lexicon.pl", line.replace("pl", "«pl»"))]


async def test_definitions(editor):
    await editor.open("theory.pl")
    assert await editor.definition("lexicon.pl", "(‸verb") == [("signature", "«verb» args:list")]
    assert await editor.definition("lexicon.pl", "@‸noun") == [("macros.pl", "«noun»(Number) := (noun, number:Number).")]
    # One name is a feature and a type here, and the feature is declared twice.
    assert await editor.definition("theory.pl", "*> ‸number") == [("signature", "sign «number»:number")]
    assert await editor.definition("theory.pl", "number:‸number") == [("signature", "«number»")]
    clauses = await editor.definition("theory.pl", "goal> ‸joined")
    assert [line[:11] for _, line in clauses] == ["«joined»([]", "«joined»([F"]


async def test_references(editor):
    await editor.open("signature")
    await editor.open("theory.pl")
    assert await editor.references("signature", "‸noun") == [("macros.pl", "noun(Number) := («noun», number:Number).")]
    assert await editor.references("signature", "‸args") == [("theory.pl", "cat> (verb, number:N, «args»:Args),")]
    assert await editor.references("lexicon.pl", "@‸singular", with_definition=True) == [
        ("macros.pl", "«singular» := @noun(sg)."),
        ("lexicon.pl", "owl ---> @«singular»."),
    ]
    assert len(await editor.references("theory.pl", "‸joined")) == 2


async def test_hover(editor):
    macro = await editor.hover("lexicon.pl", "@‸singular")
    assert "NUMBER sg" in macro and "singular := @noun(sg)." in macro
    entry = await editor.hover("lexicon.pl", "‸sheep ---> @noun(pl)")
    assert "NUMBER pl" in entry and "sg" not in entry
    verb = await editor.hover("lexicon.pl", "(‸verb")
    assert "supertypes: sign" in verb and "args:list" in verb and "number:number" in verb
    assert "introduced by: sign" in await editor.hover("lexicon.pl", "‸number:sg")
    assert await editor.hover("lexicon.pl", "Neither ‸pl") is None


async def test_completion_in_an_unfinished_item(editor):
    editor.begin_change("lexicon.pl", "% a note\nowl ---> (number:s, @si")
    assert await editor.completions("lexicon.pl", "@si‸") == {"noun", "singular"}
    values = await editor.completions("lexicon.pl", "number:s‸")
    assert {"sg", "args"} <= values and "singular" not in values
    assert await editor.completions("lexicon.pl", "a no‸") == set()


async def test_completion_in_a_signature(editor):
    editor.begin_open("signature")
    at_start = await editor.completions("signature", "ver‸b args")
    assert "noun" in at_start and "hd" not in at_start
    after_type = await editor.completions("signature", "verb ar‸gs")
    assert "hd" in after_type and "noun" not in after_type


async def test_outline(editor):
    editor.begin_open("theory.pl")
    editor.begin_open("signature")
    assert await editor.outline("theory.pl") == ["predicate signature/1", "relation joined/3", "item clause", "rule predication"]
    assert await editor.outline("lexicon.pl") == ["entry owl", "entry sheep", "entry sheep", "entry hoots"]
    assert (await editor.outline("signature"))[3:6] == ["type ne_list", "feature hd", "feature tl"]
