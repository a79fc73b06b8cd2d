"""Ctrl-C, and a failure of the engine, at the prompt on a terminal."""

import fcntl
import os
import pty
import select
import subprocess
import termios
import time

from support import PATIENCE, PETFSG, Case

GRAMMAR = """\
grammar(g, '.').
declaration [sign subsumes [word subsumes [], phrase subsumes []]]
where [sign features [sense:prolog_term]].
initial_symbol phrase.
ask rule phrase ===> [[word, sense:xS], prolog [do, xS]].
fine >>> [word, sense: <>true].
spin >>> [word, sense: <>stall].
"""
PROCEDURES = """\
call_prolog([do, prolog_term(Goal, _)]) :- call(Goal).
begin :- open(begun, write, Stream), close(Stream).
stall :- begin, spin.
spin :- spin.
coin(N) :- number_codes(N, Digits), atom_codes(A, Digits), atom_concat(coined_, A, _), M is N + 1, coin(M).
"""


class Prompt(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "grammar.pl").write_text(GRAMMAR)
        (self.folder / "application_procedures.pl").write_text(PROCEDURES)
        self.screen, self.seen = "", 0
        self.terminal, other_end = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        limits = [f"--limit={name}=1000000000000" for name in ("steps", "solutions")]
        process = subprocess.Popen(
            [PETFSG, "-G", ".", "--limit=seconds=1000", *limits],
            cwd=self.folder,
            env={**os.environ, "HOME": str(self.folder), "TERM": "xterm"},
            stdin=other_end,
            stdout=other_end,
            stderr=other_end,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(other_end)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        self.expect("?- ")

    def log(self):
        return self.screen[-2000:]

    def expect(self, text):
        """Reads up to the next `text`, and returns what came before it."""
        deadline = time.monotonic() + PATIENCE
        while (at := self.screen.find(text, self.seen)) < 0:
            self.assertLess(time.monotonic(), deadline, self.log())
            if select.select([self.terminal], [], [], 0.1)[0]:
                try:
                    self.screen += os.read(self.terminal, 1 << 16).decode(errors="replace")
                except OSError:
                    self.fail("petfsg has ended:\n" + self.log())
        before, self.seen = self.screen[self.seen : at], at + len(text)
        return before

    def enter(self, query):
        os.write(self.terminal, query.encode() + b"\r")
        self.expect("\n")

    def ask(self, query):
        self.enter(query)
        return self.expect("?- ")

    def interrupt(self, query):
        """Presses Ctrl-C once the query has called begin/0, and returns what is said."""
        begun = self.folder / "begun"
        begun.unlink(missing_ok=True)
        self.enter(query)
        self.wait_for(begun.exists)
        os.write(self.terminal, b"\x03")
        said = self.expect("?- ")
        self.assertIn("Interrupted.", said)
        return said

    def assert_grammar_is_loaded(self):
        self.assertIn("yes", self.ask("rec([fine], _)."))

    def test_a_half_typed_query_is_dropped(self):
        os.write(self.terminal, b"foo(\r")
        self.expect("|  ")
        os.write(self.terminal, b"\x03")
        self.expect("?- ")
        self.assert_grammar_is_loaded()

    def test_a_parse(self):
        self.interrupt("rec([spin]).")
        self.assert_grammar_is_loaded()

    def test_a_compilation(self):
        (self.folder / "slow.pl").write_text(GRAMMAR.replace("fine", "other") + ":- begin, spin.\n")
        self.interrupt("compile_grammar(['slow.pl']).")
        self.assert_grammar_is_loaded()

    def test_a_runaway_goal_twice(self):
        for goal in "spin", "repeat, fail":
            self.ask("assertz(kept(1)).")
            said = self.interrupt(f"begin, {goal}.")
            if "yes" not in self.ask("kept(1)."):
                self.assertIn("engine was restarted", said)
        self.assert_grammar_is_loaded()

    def test_a_goal_that_holds_the_table_of_atoms(self):
        for round in range(1, 6):
            self.interrupt(f"begin, coin({round}000000).")
            self.assertIn(f"A = after_round_{round}", self.ask(f"atom_concat(after_round_, '{round}', A), assertz(A)."))
        self.assert_grammar_is_loaded()

    def test_a_catch_does_not_swallow_it(self):
        self.interrupt("repeat, catch((begin, spin), _, true), fail.")
        self.assert_grammar_is_loaded()

    def test_asserting_a_cyclic_term(self):
        # Many times, since noticing a crash races with the engine's clearing up.
        for _ in range(40):
            said = self.ask("_X = f(_X), assertz(cyclic(_X)).")
            self.assertIn("engine was restarted", said)
            self.assertNotIn("panicked", said)
            self.assert_grammar_is_loaded()
