"""Grammars that loop, halt, print, or would have side effects."""

import asyncio
import os
import signal
from contextlib import suppress
from pathlib import Path

import pytest
from conftest import PATIENCE

TYPES = "bot sub [owl].\nowl sub [].\nhoot ---> owl.\n"
SLIP = "bark ---> fox.\n"
LOOP = "spin :- repeat, fail.\n:- spin.\n"
WRITE = "open('made', write, S), close(S)"


def children(parent):
    found = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with suppress(OSError):
            if f"PPid:\t{parent}\n" in status.read_text():
                found.append(int(status.parent.name))
    return found


async def test_requests_are_answered_during_a_loop_and_an_edit_ends_it(editor):
    await editor.start("--limit", "editor=100000")
    editor.begin_open("g.pl", TYPES + LOOP)
    assert await editor.definition("g.pl", "---> ‸owl") == [("g.pl", "«owl» sub [].")]
    assert "being loaded" in await editor.hover("g.pl", "‸hoot")
    [error] = await editor.change("g.pl", TYPES + SLIP)
    assert "fox" in error.message


@pytest.mark.parametrize("limit", ["editor", "resident"])
async def test_a_loop_is_stopped_at_a_limit(editor, limit):
    await editor.start("--limit", f"{limit}=1")
    [error] = await editor.open("g.pl", TYPES + LOOP)
    assert "Stopped at the limit of 1 " in error.message and f"--limit {limit}=N" in error.message


async def test_a_loader_that_dies_is_reported_and_replaced(editor):
    await editor.start("--limit", "editor=100000")
    editor.begin_open("g.pl", TYPES + LOOP)
    async with asyncio.timeout(PATIENCE):
        while not (loaders := children(editor.client._server.pid)):
            await asyncio.sleep(0.01)
    os.kill(loaders[0], signal.SIGKILL)
    [error] = await editor.answer("g.pl")
    assert "halted or crashed" in error.message
    [error] = await editor.change("g.pl", TYPES + ":- halt.\n" + SLIP)
    assert "fox" in error.message


@pytest.mark.parametrize("flags", [[], ["--allow-side-effects"]])
async def test_printing_and_reading_leave_the_protocol_alone(editor, flags):
    await editor.start(*flags)
    program = """
:- write('Content-Length: 2\\r\\n\\r\\n{}'), nl, format(user_error, "noise~n", []), read(end_of_file).
(Word ---> owl) :- with_output_to(atom(Word), (write(tu), format("~w", [whit]))), Word == tuwhit.
(screech ---> fox) :- with_output_to(atom(A), (write(a), with_output_to(atom(b), write(b)), write(c))), A == ac.
"""
    [error] = await editor.open("g.pl", TYPES + program)
    assert "fox" in error.message


@pytest.mark.parametrize("shell", ["/bin/sh", None])
async def test_side_effects_are_refused_and_named(editor, monkeypatch, shell):
    monkeypatch.delenv("SHELL", raising=False)
    if shell:
        monkeypatch.setenv("SHELL", shell)
    editor.write("kept", "as it was")
    attempts = {
        f":- {WRITE}.": "open(made,write",
        ":- tell(kept), write(new), told.": "tell(kept)",
        ":- catch(open(kept, append, _), _, true).": "open(kept,append",
        ":- atom_concat(op, en, Name), Goal =.. [Name, made, write, _], call(Goal).": "write to",
        ':- use_module(library(files)), atom_chars(kept, F), call(delete_file(F)).': "delete kept",
        ":- atom_chars(made, F), call(make_directory(F)).": "make the folder made",
        ":- use_module(library(os)), atom_chars('touch made', C), call(shell(C)).": "start a program",
        ":- save_results(made).": "save_results(made)",
        f"(screech ---> owl) :- {WRITE}.": "open(made,write",
        f"term_expansion(trigger, done) :- {WRITE}. trigger.": "term_expansion(trigger",
    }
    await editor.start()
    text = TYPES + "\n".join(attempts) + "\n" + SLIP
    found = await editor.open("g.pl", text)
    assert sorted(path.name for path in editor.folder.iterdir()) == ["kept"]
    assert editor.text("kept") == "as it was"

    by_line = {text.splitlines()[each.range.start.line]: each.message for each in found}
    assert len(by_line) == len(found) == len(attempts) + 1, found
    for line, named in attempts.items():
        assert by_line[line].startswith("Refused ") and named in by_line[line]
    assert "fox" in by_line[SLIP.strip()]


async def test_a_hook_that_a_hover_runs_is_confined_too(editor):
    await editor.start()
    hook = f"portray_fs(_, _, _, _, _, _, _, _, _, _) :- catch(({WRITE}), _, true), write(portrayed).\n"
    await editor.open("g.pl", TYPES + hook)
    hover = await editor.hover("g.pl", "‸hoot")
    assert "portrayed" in hover and "it would write to" in hover
    assert not (editor.folder / "made").exists()


@pytest.mark.parametrize("flags, options", [(["--allow-side-effects"], None), ([], {"allowSideEffects": True})])
async def test_the_user_can_allow_side_effects(editor, flags, options):
    await editor.start(*flags, options=options)
    assert await editor.open("g.pl", f"{TYPES}:- {WRITE}.\n") == []
    assert (editor.folder / "made").exists()
