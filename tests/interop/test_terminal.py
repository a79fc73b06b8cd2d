"""What only a terminal shows: the question after many parses, lists in brackets, and text that fits."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time
from collections import Counter

from support import PATIENCE, PETFSG, ROOT, Case

THEORY = """\
bot sub [list, sign].
list sub [e_list, ne_list].
ne_list intro [hd:bot, tl:list].
sign sub [x, y, stop, chain] intro [words:list].
chain intro [remainder:sign].
x ---> (x, words:[a_ x]).
y ---> (y, words:[a_ y]).
stop ---> (stop, words:[]).
pair rule (x, words:[a_ left, a_ right]) ===> cat> x, cat> x.
last rule (chain, words:W, remainder:R) ===> cat> (y, words:W), cat> (R, stop).
link rule (chain, words:[A|W], remainder:R) ===> cat> (y, words:[A]), cat> (R, chain, words:W).
"""
FOURTEEN = "rec [x,x,x,x,x]."
DEEP = "y " * 14 + "stop"


class Terminal(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "theory.pl").write_text(THEORY)

    def open(self, *arguments, columns=80, lines=30, environment={}, **streams):
        """Starts petfsg on a new terminal. `streams` puts something else in its place."""
        self.bytes, self.seen = b"", 0
        self.terminal, other_end = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        fcntl.ioctl(other_end, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [PETFSG, *arguments],
            cwd=self.folder,
            env={**inherited, "HOME": str(self.folder), "TERM": "xterm", **environment},
            **{"stdin": other_end, "stdout": other_end, "stderr": other_end, **streams},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(2, termios.TIOCSCTTY, 0),
        )
        os.close(other_end)
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)

    def log(self):
        return re.sub(r"\x1b\[[?0-9;]*[A-Za-z]|\r", "", self.bytes.decode(errors="ignore"))

    def read(self, deadline):
        """Takes what has been printed, and says whether more may come."""
        self.assertLess(time.monotonic(), deadline, self.log())
        if not select.select([self.terminal], [], [], 0.1)[0]:
            return True
        try:
            more = os.read(self.terminal, 1 << 16)
        except OSError:
            return False
        self.bytes += more
        return bool(more)

    def expect(self, text):
        """Reads up to the next `text`, and returns what came before it."""
        deadline = time.monotonic() + PATIENCE
        while (at := self.log().find(text, self.seen)) < 0:
            self.assertTrue(self.read(deadline), self.log())
        before, self.seen = self.log()[self.seen : at], at + len(text)
        return before

    def rest(self):
        """Everything up to the end of the program."""
        deadline = time.monotonic() + PATIENCE
        while self.read(deadline):
            pass
        return self.log()[self.seen :]

    def type(self, line, until):
        os.write(self.terminal, line.encode() + b"\r")
        self.expect("\n")
        return self.expect(until)

    def shown(self, *arguments, **settings):
        self.open(*arguments, **settings)
        return self.rest()


def numbers(text):
    return [int(number) for number in re.findall(r"^Parse (\d+) of", text, re.M)]


class ManyParses(Terminal):
    def prompt(self, *arguments):
        self.open("-G", "theory.pl", *arguments)
        self.expect("?- ")

    def test_trees_come_a_screenful_at_a_time(self):
        self.prompt()
        first = self.type(FOURTEEN, "show? ")
        self.assertTrue(first.startswith("x x x x x: 14 parses\n"), first)
        self.assertEqual(numbers(first), [1, 2])
        self.assertLess(first.count("\n"), 30)
        self.assertNotIn("CATEGORY", first)
        rest = "".join(self.type("", "show? ") for _ in range(6))
        self.assertEqual(numbers(rest), list(range(3, 15)))
        self.assertEqual(self.type("", "?- ").strip(), "yes")

    def test_one_structure_and_then_all(self):
        self.prompt()
        self.type(FOURTEEN, "show? ")
        for wrong in "0", "15", "what":
            self.assertIn("That is not a choice.", self.type(wrong, "show? "))
        ninth = self.type("9", "show? ")
        self.assertEqual(numbers(ninth), [9])
        self.assertIn("WORDS < a_ left, a_ right >", ninth)
        everything = self.type("a", "?- ")
        self.assertEqual(numbers(everything), list(range(1, 15)))
        self.assertEqual(everything.count("CATEGORY"), 14)

    def test_each_way_of_stopping_leads_back_to_the_prompt(self):
        self.prompt()
        for keys in b"q\r", b"\x03", b"\x04":
            self.type(FOURTEEN, "show? ")
            os.write(self.terminal, keys)
            said = self.expect("?- ")
            self.assertIn("yes", said)
            self.assertEqual(numbers(said), [])
        self.assertIn("CATEGORY", self.type("rec [x].", "?- "))

    def test_parses_past_the_most_are_mentioned(self):
        self.prompt("--max-results", "2")
        self.assertIn("Shown: 2 of 14.", self.type(FOURTEEN, "show? "))

    def test_the_interactive_mode_asks_too(self):
        self.prompt()
        self.type("go.", ">>> ")
        self.assertEqual(numbers(self.type("x x x x x", "show? ")), [1, 2])
        self.type("q", ">>> ")
        self.type("nofs.", ">>> ")
        self.type("x x x x x", "show? ")
        trees = self.type("a", ">>> ")
        self.assertEqual(numbers(trees), list(range(3, 15)))
        self.assertNotIn("CATEGORY", trees)

    def test_a_script_is_not_held_up(self):
        (self.folder / "script.pl").write_text(":- rec([x,x,x,x,x]).\n")
        self.prompt()
        self.assertEqual(self.type("consult(script).", "?- ").count("CATEGORY"), 14)

    def test_piped_input_is_not_asked(self):
        (self.folder / "queries").write_text(FOURTEEN + "\n")
        with open(self.folder / "queries") as queries:
            self.assertEqual(self.shown("-G", "theory.pl", stdin=queries).count("CATEGORY"), 14)

    def test_piped_output_is_not_asked(self):
        with open(self.folder / "out", "w") as out:
            self.open("-G", "theory.pl", stdout=out)
        os.write(self.terminal, FOURTEEN.encode() + b" halt.\n")
        self.rest()
        self.assertEqual((self.folder / "out").read_text().count("HD a_ left"), 14)


def contents(text):
    """The names and tags in a text, without the pointers to what is set apart."""
    text = re.sub(r"(see )?\(\d+\)|(see )?subtree \d+", "", text)
    return Counter(re.findall(r"\[\d+\]|\|\d+\||\w+", text))


class Width(Terminal):
    def assert_fits(self, text, columns):
        self.assertEqual([line for line in text.splitlines() if len(line) > columns], [])

    def assert_nothing_is_lost(self, *arguments):
        wide = self.shown(*arguments, columns=2000)
        self.assertIn("Parse 1 of", wide)
        for columns in 80, 40:
            narrow = self.shown(*arguments, columns=columns)
            self.assert_fits(narrow, columns)
            self.assertEqual(contents(narrow), contents(wide))
            for pointer, target in (r"see \((\d+)\)", r"^\((\d+)\) "), (r"see subtree (\d+)", r"^subtree (\d+):"):
                self.assertCountEqual(re.findall(pointer, narrow), re.findall(target, narrow, re.M))
        return narrow

    def test_a_deep_structure_and_a_deep_tree(self):
        narrow = self.assert_nothing_is_lost("parse", "-G", "theory.pl", DEEP)
        self.assertIn("REMAINDER see (1)", narrow)
        self.assertIn("see subtree 1", narrow)

    def test_the_example_grammars(self):
        self.assert_nothing_is_lost("parse", "-G", ROOT / "grammars/trale-english", "Who does Kim think Sandy likes?")
        self.assert_nothing_is_lost("parse", "-G", ROOT / "grammars/tdl-english", "The barn owls chased the mice.")
        self.assert_nothing_is_lost("parse", "-G", ROOT / "apps/sample/grammar.pl", "kim likes a dog")

    def test_a_long_list_fills_its_lines(self):
        shown = self.shown("run", "-G", "theory.pl", "-g", "mgsat words:[" + "stop," * 7 + "x|_]", columns=30)
        self.assertIn("WORDS < stop, stop, stop,\n        stop, stop, stop,\n        stop, x\n      | list >\n", shown)

    def test_labels_count_towards_the_width(self):
        deep = "remainder:" * 8 + "stop"
        (self.folder / "theory.pl").write_text(
            THEORY + f"far rule {deep} ===> cat> x, cat> y.\na_long_relation({deep}) if true.\n"
        )
        for goal in "rule far", "query a_long_relation(_)":
            shown = self.shown("run", "-G", "theory.pl", "-g", goal, columns=60)
            self.assertEqual(shown.count("REMAINDER"), 8)
            self.assert_fits(shown, 60)

    def test_columns_overrides_the_terminal(self):
        parse = "parse", "-G", "theory.pl", DEEP
        self.assertEqual(self.shown(*parse, environment={"COLUMNS": "40"}), self.shown(*parse, columns=40))
        self.assertEqual(self.shown(*parse, environment={"COLUMNS": "wide"}), self.shown(*parse))

    def test_ale_s_lists_can_be_had(self):
        shown = self.shown("run", "-G", "theory.pl", "-g", "list_notation(features)", "-g", "lex x")
        self.assertIn("WORDS ne_list\n      HD a_ x\n      TL e_list\n", shown)
