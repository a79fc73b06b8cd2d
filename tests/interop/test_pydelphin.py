"""PyDelphin reads our profiles, and we read its own."""

import gzip
import os
import sys
import unittest
import warnings
from pathlib import Path

from delphin import derivation, itsdb
from delphin.codecs import simplemrs
from support import MEANING, ROOT, SAMPLE_SUITE, Case

BOOK = Path(os.environ.get("PETFSG_OUTSIDE", "")).resolve() / "HPSG-Lehrbuch"


class PyDelphin(Case):
    def setUp(self):
        super().setUp()
        # PyDelphin leaves the files of a profile open.
        warnings.simplefilter("ignore", ResourceWarning)

    def delphin(self, *arguments):
        return self.call(sys.executable, "-c", "from delphin.main import main; main()", *arguments)

    def results(self, profile, with_mrs):
        """Reads every derivation and MRS of a profile, and returns its results."""
        suite = itsdb.TestSuite(self.folder / profile)
        selected = self.delphin("select", "i-id", profile).split()
        self.assertEqual(selected, [str(item["i-id"]) for item in suite["item"]])
        results = list(suite["result"])
        self.assertTrue(results)
        self.assertEqual(len(results), sum(parse["readings"] for parse in suite["parse"]))
        for result in results:
            self.assertTrue(derivation.from_string(result["derivation"]).terminals())
            if with_mrs:
                self.assertTrue(simplemrs.decode(result["mrs"]).rels)
        return results

    def test_both_read_the_same_of_a_plain_and_a_compressed_file(self):
        (self.folder / "suite.txt").write_text("ada sinks\n")
        self.petfsg("test", "-G", MEANING, "suite.txt", "--profile", "run", statuses=(1,))
        plain, compressed = self.folder / "run/item", self.folder / "run/item.gz"
        compressed.write_bytes(gzip.compress(plain.read_bytes().replace(b"sinks", b"floats")))
        os.utime(plain, (2000, 2000))
        for changed, sentence in (1000, "ada sinks"), (2000, "ada sinks"), (3000, "ada floats"):
            os.utime(compressed, (changed, changed))
            self.assertEqual(itsdb.TestSuite(self.folder / "run")["item"][0]["i-input"], sentence)
            self.assertIn(f"FAIL 1 {sentence}:", self.petfsg("test", "-G", MEANING, "run", statuses=(1,)))

    def test_a_tdl_grammar(self):
        self.petfsg("test", "-G", ROOT / "grammars/tdl-english", "--profile", "tdl")
        first = self.results("tdl", with_mrs=True)[0]
        entries = [node.entity for node in derivation.from_string(first["derivation"]).preterminals()]
        self.assertEqual(entries, ["ada", "hoot"])

    def test_derivations_of_both_dialects(self):
        self.petfsg("test", SAMPLE_SUITE, "--profile", "sample")
        tree = derivation.from_string(self.results("sample", False)[0]["derivation"])
        self.assertEqual([word.form for word in tree.terminals()], ["kim", "walks"])
        self.petfsg("test", "-G", ROOT / "grammars/trale-english/theory.pl", "--profile", "english")
        self.results("english", False)

    def test_mrs(self):
        self.petfsg("test", "-G", MEANING, "--profile", "run")
        mrs = simplemrs.decode(self.results("run", True)[0]["mrs"])
        name, verb = mrs.rels
        self.assertEqual((name.predicate, name.carg, verb.predicate), ("named", "Ada", "swim"))
        self.assertEqual((verb.args["ARG0"], verb.args["ARG1"]), (mrs.index, name.args["ARG0"]))
        self.assertEqual([tuple(constraint) for constraint in mrs.hcons], [(mrs.top, "qeq", verb.label)])

    def test_compare(self):
        (self.folder / "changed.pl").write_text(MEANING.read_text().replace("arg1:X", "arg1:E"))
        self.petfsg("test", "-G", MEANING, "--profile", "old")
        self.petfsg("test", "-G", "changed.pl", "--profile", "new")
        self.assertIn("1\t<0,1,0>", self.delphin("compare", "old", "old"))
        changes = self.delphin("compare", "old", "new")
        self.assertIn("1\t<1,0,1>", changes)
        self.assertIn("5\t<0,1,0>", changes)

    def test_escapes(self):
        (self.folder / "odd.csv").write_text('sentence,parses,comment\nkim walks,1,"a@b \\s \\\\n\nü"\n', "utf-8")
        self.petfsg("test", "odd.csv", "--profile", "run")
        self.assertEqual(itsdb.TestSuite(self.folder / "run")["item"][0]["i-comment"], "a@b \\s \\\\n\nü")

    def test_mkprof(self):
        (self.folder / "sentences").write_text("kim walks\n*kim walk\n*kim@walks\n")
        (self.folder / "schema").write_text(
            "item:\n  i-id :integer :key\n  i-input :string  # the text\n  i-wf :integer\n  i-length :integer\n"
        )
        for name, options in [("plain", []), ("zipped", ["--gzip"])]:
            with self.subTest(name):
                self.delphin("mkprof", "--input", "sentences", "--relations", "schema", *options, name)
                self.assertEqual((self.folder / name / "item.gz").exists(), bool(options))
                self.assertIn("3 passed, 0 failed", self.petfsg("test", name))

    def test_compressed_copy_of_a_run(self):
        self.petfsg("test", "-G", MEANING, "--profile", "run")
        self.delphin("mkprof", "--source", "run", "--full", "--gzip", "copy")
        self.assertEqual(self.petfsg("compare", "run", "copy"), "0 items changed\n")

    @unittest.skipUnless(BOOK.is_dir(), "PETFSG_OUTSIDE names no folder with HPSG-Lehrbuch")
    def test_textbook(self):
        for name in "old", "new":
            self.petfsg("test", "-G", BOOK / "Grammatiken/Kapitel-06/theory.pl", "--profile", name, statuses=(0, 1))
        self.results("old", True)
        lines = self.delphin("compare", "old", "new").splitlines()
        self.assertTrue(lines)
        for line in lines:
            self.assertRegex(line, r"<0,\d+,0>")
