"""What leaves the workbench: CGI scripts and LaTeX."""

import shutil
import subprocess
import sys
import unittest

from support import AMBIGUOUS, PATIENCE, PETFSG, ROOT, SAMPLE, Server, copy_sample, folder, petfsg, serve


class Cgi(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        # Started by root, Python's server runs scripts as nobody, who must be able to reach everything.
        cls.place = cls.enterClassContext(folder())
        copy_sample(cls.place)
        program = shutil.copy(PETFSG, cls.place / "petfsg")
        subprocess.run([program, "run", "make_sample.pl"], cwd=cls.place, check=True, capture_output=True, timeout=PATIENCE)
        cls.place.chmod(0o755)

    def test_the_generated_script_under_a_web_server(self):
        (self.place / "cgi-bin").mkdir()
        shutil.copy(self.place / "out/sample.cgi", self.place / "cgi-bin")
        command = [sys.executable, "-u", "-m", "http.server", "--cgi", "--bind", "127.0.0.1", "0"]
        with Server(command, cwd=self.place) as server:
            answer = server.fetch("/cgi-bin/sample.cgi?act=parse&str=kim+likes+a+dog&al=nomod&a2=yes")
            self.assertIn("text/html", answer.headers["Content-Type"])
            self.assertIn("Number of parses: 1.", answer.text)
            self.assertIn("The application sample", server.fetch("/cgi-bin/sample.cgi").text)
            self.assertIn("There is no act", server.fetch("/cgi-bin/sample.cgi?act=nothing").text)

    def general(self, name, query="act=parse&str=kim+walks"):
        return petfsg("cgi", "--dir", str(self.place / "out"), env={"QUERY_STRING": f"gf={name}&{query}"})

    def test_the_procedures_are_kept_from_the_public(self):
        self.assertIn("The procedures (0)", self.general("sample", "act=procedures"))

    def test_the_general_script_finds_a_state(self):
        for name in ["sample", "sample.sav"]:
            self.assertIn("Number of parses: 1.", self.general(name))
            self.assertIn(f"gf={name}", self.general(name))

    def test_the_general_script_stays_in_its_folder(self):
        outside = shutil.copy(self.place / "out/sample.sav", self.place / "outside.sav")
        (self.place / "out/link.sav").symlink_to(outside)
        for name in ["../outside", "..%2Foutside.sav", outside, "link", ".", "sample%00", "", "sample.cgi"]:
            with self.subTest(name):
                self.assertIn("Status: 400", self.general(name))


class Latex(unittest.TestCase):
    def assert_compiles(self, document):
        with folder() as place:
            (place / "figure.tex").write_text(document, encoding="utf-8")
            command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "figure.tex"]
            done = subprocess.run(command, cwd=place, capture_output=True, timeout=PATIENCE)
            self.assertEqual(done.returncode, 0, done.stdout.decode(errors="replace")[-1500:])
            self.assertTrue((place / "figure.pdf").exists())

    def test_pages(self):
        with serve(SAMPLE / "grammar.pl") as server:
            for keys in [dict(act="parse", str=AMBIGUOUS), dict(act="rules", fill="yes")]:
                with self.subTest(**keys):
                    self.assert_compiles(server.get(format="latex", **keys).text)

    def test_a_trale_parse(self):
        grammar = str(ROOT / "grammars/trale-english/theory.pl")
        self.assert_compiles(petfsg("parse", "-G", grammar, "--format", "latex", "The dog barks."))

    def test_awkward_characters(self):
        latin1 = "".join(map(chr, range(0xA1, 0x100)))
        quoted = "'#$%&_{}\\\\^~[],=<>`\"|--" + latin1 + "λ語'"
        with folder() as place:
            grammar = copy_sample(place, f"'å_ß' >>> [nfs proper_name, roles: <>[X], fact: <>named(X, {quoted})].\n")
            document = petfsg("parse", "-G", str(grammar), "--format", "latex", "å_ß walks")
            self.assertIn(r"\begin{forest}", document)
            self.assertIn(r"\textbackslash", document)
            self.assert_compiles(document)
            with serve(grammar) as server:
                self.assert_compiles(server.get(act="parse", str=quoted + r" \undefined{", words="yes", format="latex").text)
