"""Running the program under test, which `PETFSG_BIN` names."""

import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PETFSG = str(Path(os.environ.get("PETFSG_BIN", ROOT / "target/debug/petfsg")).resolve())
MEANING = ROOT / "tests/fixtures/meaning.pl"
SAMPLE_SUITE = ROOT / "apps/sample/tests.tsv"
# Seconds after which a program counts as hung.
PATIENCE = 120


class Case(unittest.TestCase):
    """A test in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *command, statuses=(0,)):
        """Runs a command to its end, and returns its standard output."""
        done = subprocess.run(
            command, cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=PATIENCE
        )
        self.assertIn(done.returncode, statuses, done.stdout + done.stderr)
        return done.stdout

    def petfsg(self, *arguments, statuses=(0,)):
        return self.call(PETFSG, *arguments, statuses=statuses)

    def start(self, *arguments, stdin=subprocess.DEVNULL):
        """Starts petfsg, to be killed when the test ends. `log` gives its output."""
        with open(self.folder / "log", "wb") as log:
            process = subprocess.Popen([PETFSG, *arguments], cwd=self.folder, stdin=stdin, stdout=log, stderr=log)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def log(self):
        return (self.folder / "log").read_text(encoding="utf-8", errors="replace")

    def wait_for(self, condition):
        """Returns the first true value of `condition`."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            self.assertLess(time.monotonic(), deadline, self.log())
            time.sleep(0.01)
        return value

    def assert_same_runs(self, one, other):
        """Asserts that two profiles differ only in their times."""

        def contents(name):
            lines = lambda relation: (self.folder / name / relation).read_text(encoding="utf-8").splitlines()
            parses = [fields[:5] + fields[8:] for fields in (line.split("@") for line in lines("parse"))]
            return lines("run"), lines("item"), lines("result"), parses

        self.assertTrue(contents(one) == contents(other), f"{one} and {other} differ")
        self.assertEqual(self.petfsg("compare", one, other), "0 items changed\n")
