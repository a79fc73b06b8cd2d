"""The server over HTTP: its acts and formats, its guards, and many clients at once."""

import concurrent.futures
import html
import json
import os
import re
import sys
import unittest
from xml.etree import ElementTree

from support import AMBIGUOUS, PETFSG, ROOT, SAMPLE, Server, copy_sample, edit, folder, serve

CLASH = dict(act="whynot", str="kim walk", rule="specifier_head", e1=0, e2=1)
WITH_FIGURES = [
    dict(act="rules"), dict(act="lexrules"), dict(act="types"), dict(act="nfs"), dict(act="word", str="walks"),
    dict(act="suite", a1="agreement"), dict(act="parse", str=AMBIGUOUS), dict(act="chart", str=AMBIGUOUS, edge=0),
    dict(act="node", str=AMBIGUOUS, a1=2, a2=1), dict(act="compare", str=AMBIGUOUS, a1=1, a2=2), CLASH,
    dict(act="inactive", str="kim walks", a1=0, a2=2), dict(act="active", str="kim walks", a1=0, a2=1),
    dict(act="anatasks", str="kim walk", a1=0, a2=1, a3=2),
]
WITHOUT_FIGURES = [dict(act="start"), dict(act="lifor"), dict(act="lilex"), dict(act="endings", str="walk")]
MALFORMED = [
    "act=nothing", "act=parse", "act=word&str=", "act=chart&str=kim&edge=99", "act=chart&str=kim&from=-1",
    "act=node&str=kim+walks&a1=0&a2=0", "act=inactive&str=kim&a1=1&a2=0", "act=%ff%00%", "sty=round", "gram=none",
    "act=parse&str=kim&a1=halt", "act=types&fig=0", "act=whynot&str=kim&rule=0", "act=types&a1=none",
    "act=compare&str=kim+walks&a1=1&a2=99999999999999999999999",
]


def unruly_sample(into):
    """The sample with postparse procedures that loop, halt and print markup."""
    grammar = copy_sample(into)
    edit(grammar, "postparse_procedures([meaning])", "postparse_procedures([meaning, loop, stop, shout])")
    edit(into / "application_procedures.pl", "postparse_procedure(meaning,", """
postparse_procedure(loop, _, _) :- repeat, fail.
postparse_procedure(stop, _, _) :- halt.
postparse_procedure(shout, Parse, [Parse]) :- write('<u>P5</u><script>x()</script><b onclick="x()">b</b>').
postparse_procedure(meaning,""")
    return grammar


class Acts(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = cls.enterClassContext(serve(unruly_sample(cls.enterClassContext(folder()))))

    def test_every_act_in_every_format(self):
        for keys in WITH_FIGURES + WITHOUT_FIGURES:
            with self.subTest(**keys):
                for look in [{}, {"sty": "txt"}, {"fill": "yes"}]:
                    self.assertEqual(self.server.get(**keys, **look).status, 200)
                self.assertTrue(self.server.json(**keys))
                if keys in WITH_FIGURES:
                    drawing = ElementTree.fromstring(self.server.get(format="svg", **keys).text)
                    self.assertEqual(drawing.tag, "{http://www.w3.org/2000/svg}svg")
                    self.assertIn(r"\end{document}", self.server.get(format="latex", **keys).text)

    def test_the_links_of_pages_lead_somewhere(self):
        pages = [dict(act="parse", str="kim walk", a2="yes"), dict(act="parse", str=AMBIGUOUS), CLASH,
                 dict(act="chart", str="kim walks", edge=0), dict(act="suite", a1="agreement"), dict(act="start")]
        links = {link for keys in pages for link in re.findall(r'href="(\?[^"#]*)', self.server.get(**keys).text)}
        self.assertGreater(len(links), 50)
        self.assertEqual([link for link in links if self.server.fetch("/" + html.unescape(link)).status != 200], [])

    def test_the_exports_of_a_suite_item_are_that_items(self):
        page = self.server.get(act="suite", a1="agreement").text
        link = re.findall(r'href="(\?[^"]*format=latex[^"]*fig=1)"', page)[-1]
        self.assertIn("they", self.server.fetch("/" + html.unescape(link)).text)

    def test_the_urls_of_the_manual(self):
        for key in ["al", "a1"]:
            page = self.server.fetch(f"/?act=parse&str=kim+likes+a+dog&{key}=nomod&a2=yes").text
            self.assertIn("Number of parses: 1.", page)
            self.assertIn("act=inactive", page)
            self.assertIn("results", self.server.json(act="parse", str="kim walks", **{key: "meaning"})["analyses"][0])
        for key in ["ad", "a4"]:
            for outcome, sentence in [("fail", "kim walk"), ("unif", "kim walks")]:
                tasks = self.server.json(act="anatasks", str=sentence, a1=0, a2=1, a3=2, **{key: outcome})
                self.assertEqual({task["content"]["clash"] is None for task in tasks}, {outcome == "unif"})

    def test_the_interface_items_of_a_grammar(self):
        self.assertIn("<i>kim walks</i>", self.server.get().text)
        self.assertIn("background:#DCEEFB", self.server.get(act="word", str="walks").text)
        self.assertIn("carry: carries, carried", self.server.get(act="endings", str="carry").text)

    def test_chart_filters(self):
        def edges(**keys):
            return self.server.json(act="chart", str=AMBIGUOUS, **keys)["inactive"]

        every = edges()
        for keys, admits in [
            ({"rule": "head_modifier"}, lambda edge: edge["by"] == "head_modifier"),
            ({"from": 2}, lambda edge: edge["start"] == 2),
            ({"from": 1, "to": 7}, lambda edge: (edge["start"], edge["end"]) == (1, 7)),
            ({"used": "yes"}, lambda edge: edge["used"]),
        ]:
            with self.subTest(**keys):
                self.assertEqual(edges(**keys), list(filter(admits, every)))
                self.assertTrue(0 < len(edges(**keys)) < len(every))
        phrase = next(edge["edge"] for edge in every if (edge["start"], edge["end"]) == (2, 4))
        self.assertEqual({(edge["start"], edge["end"]) for edge in edges(below=phrase)}, {(2, 3), (3, 4), (2, 4)})
        above = {(edge["start"], edge["end"]) for edge in edges(above=phrase)}
        self.assertEqual(above, {(2, 4), (1, 4), (0, 4), (1, 7), (0, 7)})

    def test_why_not(self):
        trial = self.server.json(**CLASH)
        self.assertEqual((trial["applies"], trial["path"][-1]), (False, "agr"))
        self.assertTrue(self.server.json(**CLASH | {"str": "they walk"})["applies"])

    def test_the_lexicon_is_searched_and_explained(self):
        found = self.server.json(act="lifor", q="chil")["spellings"]
        self.assertEqual([one["form"] for one in found], ["child", "children"])
        self.assertEqual(self.server.json(act="word", str="mice")[0]["content"]["derivation"], ["mouse", "plural_noun"])

    def test_malformed_requests_are_explained(self):
        for query in MALFORMED:
            with self.subTest(query):
                answer = self.server.fetch("/?format=json&" + query)
                self.assertEqual(answer.status, 400)
                self.assertTrue(json.loads(answer.text)["error"])
        self.assertEqual(self.server.fetch("/grammar.pl").status, 404)
        self.assertEqual(self.server.fetch("/", "POST").status, 405)

    def test_only_loopback_names_are_answered(self):
        for host, status in [("localhost", 200), (f"localhost:{self.server.port}", 200), ("[::1]:80", 200),
                             ("other.invalid", 403), ("localhost.other.invalid", 403), ("127.0.0.1.invalid:80", 403)]:
            with self.subTest(host):
                self.assertEqual(self.server.fetch("/", headers={"Host": host}).status, status)

    def test_a_request_may_not_be_huge(self):
        self.assertEqual(self.server.get(act="parse", str="a" * 40000).status, 414)
        self.assertEqual(self.server.get(act="parse", str="a " * 2000).status, 422)

    def test_values_are_escaped(self):
        for keys in WITH_FIGURES + WITHOUT_FIGURES:
            for key in [*keys, "q", "gf"]:
                with self.subTest(act=keys["act"], key=key):
                    self.assertNotIn("<zz", self.server.get(**keys | {key: "\"'><zz>&"}).text)
        ElementTree.fromstring(self.server.get(act="chart", str="<zz> & \x01", words="yes", format="svg").text)

    def test_values_are_not_run(self):
        self.assertEqual(self.server.json(act="parse", str="kim'), halt, x('")["parses"], 0)

    def test_a_hook_keeps_only_harmless_markup(self):
        page = self.server.get(act="parse", str="kim walks", a1="shout").text
        self.assertIn("<u>P5</u>", page)
        self.assertNotIn("<script>x", page)
        self.assertNotIn("onclick", page)

    def test_a_hook_that_halts_fails_alone(self):
        self.assertEqual(self.server.get(act="parse", str="kim walks", a1="stop").status, 400)
        self.assertEqual(self.server.json(act="parse", str="kim walks")["parses"], 1)


class Dialects(unittest.TestCase):
    def test_other_typed_dialects(self):
        for grammar, good, bad in [("petfsg1-small/load.pl", "ada hoots", "ada hoot"),
                                   ("ale-small/grammar.pl", "kim sleeps", "kim sleep"),
                                   ("trale-english/theory.pl", "Kim sleeps.", "Kim sleep.")]:
            with self.subTest(grammar), serve(ROOT / "grammars" / grammar) as server:
                self.assertEqual(server.json(act="parse", str=good)["parses"], 1)
                self.assertIn("Why not?", server.get(act="parse", str=bad).text)
                self.assertTrue(any(edge["used"] for edge in server.json(act="chart", str=good)["inactive"]))
                for act in ["start", "rules", "lexrules", "types", "nfs", "lifor", "lilex", "chart", "whynot"]:
                    self.assertEqual(server.get(act=act, str=good).status, 200, act)

    def test_a_long_listing_names_everything_and_draws_a_part(self):
        theory = self.enterContext(folder()) / "long.pl"
        theory.write_text("bot sub [owl].\n" + "".join(f"m{n} macro (owl /* {'hoot ' * 2000} */, owl).\n" for n in range(60)))
        with serve(theory) as server:
            page = server.get(act="macros").text
            self.assertIn("a1=m59", page)
            self.assertLess(page.count("<section>"), 60)
            self.assertIn(f">{page.count('<section>')} of them are below", page)
            self.assertEqual(server.get(act="macros", view="all").text.count("<section>"), 60)
            self.assertEqual(len(server.json(act="macros")), 60)

    def test_show_chart_at_the_prompt(self):
        command = [PETFSG, "-G", str(ROOT / "grammars/trale-english/theory.pl")]
        environment = {name: value for name, value in os.environ.items() if name != "BROWSER"}
        with Server(command, "rec([kim,sleeps]).\nshow_chart.\n", env=environment) as server:
            self.assertEqual(json.loads(server.fetch(server.path + "&format=json").text)["tokens"], ["kim", "sleeps"])


class Crowd(unittest.TestCase):
    def test_a_looping_hook_fails_alone(self):
        with folder() as place, serve(unruly_sample(place), "--limit", "page=2") as server:
            with concurrent.futures.ThreadPoolExecutor() as pool:
                runaway = pool.submit(server.get, act="parse", str="kim walks", a1="loop")
                while not runaway.done():
                    self.assertEqual(server.json(act="parse", str=AMBIGUOUS)["parses"], 2)
            self.assertIn(runaway.result().status, [422, 503])
            self.assertIn("--limit", runaway.result().text)
            self.assertEqual(server.json(act="parse", str="kim walks")["parses"], 1)

    @unittest.skipUnless(sys.platform == "linux", "memory is read from /proc")
    def test_thirty_clients_get_right_answers_in_flat_memory(self):
        items = [line.split("\t") for line in (SAMPLE / "tests.tsv").read_text().splitlines()[1:]]
        place = self.enterContext(folder())
        server = self.enterContext(serve(unruly_sample(place), "--limit=edges=2000", "--limit=steps=100000", "--limit=workers=4"))
        runaways = [dict(str="kim walks", a1="loop"), dict(str="kim sees the dog" + " in the park" * 20, a2="yes")]

        def ask(number):
            if number % 101 == 0:
                self.assertEqual(server.get(act="parse", **runaways[number % 2]).status, 422)
            elif number % 11 == 0:
                self.assertEqual(server.fetch("/?" + MALFORMED[number % len(MALFORMED)]).status, 400)
            else:
                sentence, count, _ = items[number % len(items)]
                answer = server.json(act="parse", str=sentence)
                self.assertEqual((answer["sentence"], answer["parses"]), (sentence, int(count)))

        samples = []
        with concurrent.futures.ThreadPoolExecutor(30) as clients:
            for first in range(0, 3000, 750):
                list(clients.map(lambda client: [ask(first + client * 25 + turn) for turn in range(25)], range(30)))
                samples.append(server.memory())
        self.assertIsNone(server.process.poll())
        # Workers start on demand, so their number may rise, but only to the limit.
        self.assertLessEqual(max(map(len, samples)), 1 + 4)
        self.assertLess(min(samples[-1]), min(samples[0]) + 16, samples)
        self.assertLess(sum(samples[-1]), sum(samples[0]) + (len(samples[-1]) - len(samples[0])) * max(samples[0]) + 64, samples)
