"""Each feature on a TDL grammar, and some on the other dialects."""

import pytest


async def test_tdl(editor):
    editor.copy("grammars/tdl-english")
    await editor.start()
    assert await editor.open("lexicon.tdl") == []
    assert await editor.definition("lexicon.tdl", "NUM ‸sg") == [("types.tdl", "«sg» := number.")]
    assert await editor.definition("lexicon.tdl", "ARG0.‸NUM") == [("types.tdl", "ref-ind := variable & [ «NUM» number ].")]
    uses = await editor.references("lexicon.tdl", ":= ‸intransitive")
    assert [line.split(" &")[0] for name, line in uses if name == "lexicon.tdl"] == [
        "hoot := «intransitive»",
        "fly_v := «intransitive»",
    ]
    assert sum(name == "lexicon.tdl" for name, _ in await editor.references("lexicon.tdl", "ARG0.‸NUM")) == 2

    entry = await editor.hover("lexicon.tdl", "‸mouse :=")
    assert "INDEX [2] ref-ind" in entry and "_mouse_n" in entry
    assert "supertypes: number" in await editor.hover("lexicon.tdl", "NUM ‸sg")
    assert (await editor.outline("lexicon.tdl"))[:2] == ["entry a", "entry the"]

    good = editor.text("lexicon.tdl")
    [error] = await editor.change("lexicon.tdl", good.replace("NUM pl", "NUM plu"))
    assert "«plu»" in editor.marked("lexicon.tdl", error.range)
    assert await editor.change("lexicon.tdl", good) == []

    editor.begin_change("lexicon.tdl", good + "vole := noun-l & [ KEY.PR")
    types = await editor.completions("lexicon.tdl", "vole := noun-l‸")
    assert "noun-lexeme" in types and not {"PRED", "mouse"} & types
    features = await editor.completions("lexicon.tdl", "noun-l & [ KEY.PR‸")
    assert "PRED" in features and "noun-lexeme" not in features


async def test_petfsg2_by_its_make_script(editor):
    editor.copy("apps/sample")
    await editor.start()
    assert await editor.open("grammar.pl") == []
    assert not (editor.folder / "out").exists()

    good = editor.text("grammar.pl")
    more = "\nmany_owls is_short_for [noun, agr:plural].\nowls >>> [word, head: nfs many_owls].\n"
    await editor.change("grammar.pl", good + more)
    assert await editor.definition("grammar.pl", "nfs ‸many_owls") == [
        ("grammar.pl", "«many_owls» is_short_for [noun, agr:plural].")
    ]
    assert await editor.definition("grammar.pl", "agr:‸plural].\nowls") == [("grammar.pl", "«plural» subsumes []]],")]
    assert await editor.definition("grammar.pl", "‸agr:plural].\nowls") == [
        ("grammar.pl", "noun features [«agr»:agreement, case:case_value],")
    ]
    assert "AGR plural" in await editor.hover("grammar.pl", "nfs ‸many_owls")
    assert "AGR plural" in await editor.hover("grammar.pl", "\n‸owls >>>")
    names = await editor.completions("grammar.pl", "nfs ‸many_owls")
    assert "many_owls" in names and "plural" not in names
    assert (await editor.outline("grammar.pl"))[-2:] == ["macro many_owls", "entry owls"]

    [error] = await editor.change("grammar.pl", good + more.replace("nfs many", "nfs few"))
    assert "few_owls" in error.message


async def test_petfsg1(editor):
    await editor.start()
    text = """type_hierarchy([sign subsumes [noun subsumes []]]).
features(sign, [sense:prolog_term]).
nominal is_short_for § === noun.
frogs >>> § === nfs(nominal), § :sense === <>frog.
"""
    editor.write("frogs.pl", text)
    assert await editor.open("frogs.pl") == []
    assert await editor.definition("frogs.pl", ":‸sense") == [("frogs.pl", "features(sign, [«sense»:prolog_term]).")]
    assert await editor.definition("frogs.pl", "nfs(‸nominal") == [("frogs.pl", "«nominal» is_short_for § === noun.")]
    assert "frog" in (await editor.hover("frogs.pl", "‸frogs")).split("frogs >>>")[0]
    assert await editor.completions("frogs.pl", "§ :‸") == {"sense"}
    [error] = await editor.change("frogs.pl", text.replace(":sense", ":sens"))
    assert error.range.start.line == 3


@pytest.mark.parametrize(
    "source, name, more, row, slip",
    [
        ("grammars/gulp-small", "grammar.glp", "owl(number:sg) --> [owl].", "predicate owl/1", "owl(."),
        ("src/dialect/slot/project", "en.lx", "barn owl < n cn", "entry barn owl", "vole < (n"),
        ("grammars/ale-small", "grammar.pl", "owlish macro bot.", "macro owlish", "owl ---> @owlsh."),
        (None, "program.pl", "owl(barn).\nowl(snowy).", "predicate owl/1", "owl(."),
    ],
)
async def test_diagnostics_and_outline(editor, source, name, more, row, slip):
    if source:
        editor.copy(source)
    await editor.start()
    good = (editor.text(name) if source else "") + f"\n{more}\n"
    assert await editor.open(name, good) == []
    assert (await editor.outline(name))[-1] == row
    [error] = await editor.change(name, f"{good}{slip}\n")
    assert error.range.start.line == good.count("\n")
