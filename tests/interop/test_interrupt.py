"""Ctrl-C at the prompt on a terminal, and the life and death of the engine's process.

`PETFSG_INTERRUPTIONS` says how many runaway goals the test of memory interrupts.
"""

import fcntl
import os
import pty
import resource
import select
import shutil
import signal
import subprocess
import sys
import termios
import time
import unittest
from pathlib import Path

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
grow(L) :- functor(T, f, 250), grow([T|L]).
deepen(N) :- M is N + 1, deepen(M), spin.
chatter :- repeat, format(atom(_), "~w", [x]), fail.
"""
INTERRUPTIONS = int(os.environ.get("PETFSG_INTERRUPTIONS", 24))
linux_only = unittest.skipUnless(sys.platform == "linux", "processes are read from /proc")


def status(pid):
    """The fields of a process's status, or none if it has ended."""
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return {}
    return dict(line.split(":", 1) for line in lines)


def children(pid):
    """Those that have ended and have not been waited for count too."""
    pids = [int(path.name) for path in Path("/proc").glob("[0-9]*")]
    return [child for child in pids if int(status(child).get("PPid", 0)) == pid]


def is_running(pid):
    return status(pid).get("State", "Z").split()[0] != "Z"


def mebibytes(pid, field):
    return int(status(pid)[field].split()[0]) / 1024


def take_terminal_with_little_memory():
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


class Prompt(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "grammar.pl").write_text(GRAMMAR)
        (self.folder / "application_procedures.pl").write_text(PROCEDURES)
        self.screen, self.seen = "", 0
        self.terminal, other_end = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        limits = [f"--limit={name}=1000000000000" for name in ("steps", "solutions")]
        self.process = process = subprocess.Popen(
            [PETFSG, "-G", ".", "--limit=seconds=1000", *limits],
            cwd=self.folder,
            env={**os.environ, "HOME": str(self.folder), "TERM": "xterm"},
            stdin=other_end,
            stdout=other_end,
            stderr=other_end,
            start_new_session=True,
            preexec_fn=take_terminal_with_little_memory,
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
        for _ in range(3):
            said = self.ask("_X = f(_X), assertz(cyclic(_X)).")
            self.assertIn("engine was restarted", said)
            self.assertNotIn("panicked", said)
            self.assert_grammar_is_loaded()

    def test_a_waiting_engine_survives_ctrl_c(self):
        self.ask("assertz(kept(1)).")
        os.write(self.terminal, b"get_char(_).\r")
        self.expect("\n")
        time.sleep(0.5)
        os.write(self.terminal, b"\x03\r")
        self.expect("?- ")
        self.enter("kept(X).")
        self.expect("X = 1")

    @linux_only
    def test_memory_is_flat_over_many_interruptions(self):
        goals = ["spin", "grow([])", "coin(1)", "deepen(0)", "chatter", "repeat, fail"]
        self.ask("set_limit(memory, 3500).")

        def measure():
            self.assert_grammar_is_loaded()
            self.assertIn("X = ab", self.ask("atom_concat(a, b, X), assertz(X)."))
            (engine,) = children(self.process.pid)
            descriptors = len(os.listdir(f"/proc/{self.process.pid}/fd"))
            sizes = [mebibytes(pid, field) for pid in (self.process.pid, engine) for field in ("VmRSS", "VmSize")]
            return descriptors, sizes

        for goal in goals:
            self.interrupt(f"begin, {goal}.")
        descriptors, before = measure()
        for turn in range(INTERRUPTIONS):
            self.interrupt(f"begin, {goals[turn % len(goals)]}.")
        descriptors_after, after = measure()
        print(f"MiB resident and mapped, of petfsg and of its engine: {before} -> {after}")
        self.assertEqual(descriptors_after, descriptors)
        for then, now in zip(before, after):
            self.assertLess(now, then + 16)

    @linux_only
    def test_running_out_of_address_space(self):
        self.ask("set_limit(memory, 3500).")
        # Filling 2 GiB would take long.
        for pid in self.process.pid, *children(self.process.pid):
            resource.prlimit(pid, resource.RLIMIT_AS, (700 << 20, 700 << 20))
        for goal in "grow([])", "deepen(0)":
            said = self.ask(f"{goal}.")
            self.assertIn("out of memory", said)
            self.assertIn("engine was restarted", said)
            self.assertIn("X = ab", self.ask("atom_concat(a, b, X), assertz(X)."))

    def test_the_memory_limit_holds_for_a_goal_that_calls_rust(self):
        self.ask("set_limit(memory, 32).")
        self.ask('assertz((busy(L) :- format(atom(_), "x", []), functor(T, f, 250), busy([T|L]))).')
        self.assertIn("limit of 32 MiB", self.ask("busy([])."))

    @linux_only
    def test_an_engine_that_is_killed_is_replaced(self):
        self.enter("stall.")
        self.wait_for((self.folder / "begun").exists)
        (engine,) = children(self.process.pid)
        os.kill(engine, signal.SIGKILL)
        self.assertIn("engine was killed", self.expect("?- "))
        self.assertIn("X = ab", self.ask("atom_concat(a, b, X), assertz(X)."))


@linux_only
class Children(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "p.pl").write_text(PROCEDURES)

    def kill_and_expect_no_descendant(self, process, count):
        self.wait_for((self.folder / "begun").exists)
        family = children(process.pid)
        for child in family:
            family.extend(children(child))
        self.assertEqual(len(family), count)
        process.kill()
        self.wait_for(lambda: not any(map(is_running, family)))

    def test_a_busy_engine_ends_with_a_parent_that_is_killed(self):
        process = self.start("run", "p.pl", "-g", "begin, repeat, fail")
        self.kill_and_expect_no_descendant(process, 1)

    def test_a_waiting_engine_ends_with_a_parent_that_is_killed(self):
        process = self.start("run", "p.pl", "-g", "begin, get_char(_)", stdin=subprocess.PIPE)
        self.addCleanup(process.stdin.close)
        self.kill_and_expect_no_descendant(process, 1)

    def test_a_busy_worker_and_its_engine_end_with_a_server_that_is_killed(self):
        (self.folder / "g.pl").write_text(GRAMMAR + ":- open(begun, write, S), close(S), repeat, fail.\n")
        process = self.start("serve", "-G", "g.pl", "--port", "0")
        self.kill_and_expect_no_descendant(process, 2)

    def test_files_that_are_left_open_are_complete(self):
        for end in "true", "halt":
            self.petfsg("run", "p.pl", "-g", f"open({end}, write, S), write(S, a), nl(S), put_char(S, b), {end}")
            self.assertEqual((self.folder / end).read_text(), "a\nb")

    def test_an_engine_starts_after_the_program_is_deleted(self):
        copy = shutil.copy(PETFSG, self.folder / "copy")
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        with subprocess.Popen([copy], cwd=self.folder, text=True, **pipes) as process:
            os.unlink(copy)
            said, _ = process.communicate("atom_concat(a, b, X), assertz(X).\n", timeout=PATIENCE)
        self.assertIn("X = ab", said)
