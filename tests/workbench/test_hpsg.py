"""The pages for an HPSG, on a TRALE and a TDL grammar, by mouse and by keyboard."""

import shutil

from selenium.webdriver import Keys

from pages import InBrowser
from support import ROOT, folder, serve

MARKUP = "<img src=x class=planted>"


class Pages:
    """What holds for both grammars. Each copy has markup in a word and in a comment, and one wrong test item."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.folder = cls.enterClassContext(folder())
        shutil.copytree(ROOT / "grammars" / cls.name, cls.folder, dirs_exist_ok=True)
        cls.prepare()
        cls.server = cls.enterClassContext(serve(cls.folder, "--limit", "page=60", "--limit", "changes=10"))

    def setUp(self):
        self.open()
        self.driver.execute_script("sessionStorage.clear()")

    def open_node(self, words):
        node = next(node for node in self.all("a.node") if words in node.get_dom_attribute("title") + node.text
                    and node.get_dom_attribute("data-node") == str(self.nodes[words]))
        self.press(node)
        return self.see(f"#opened-{self.nodes[words]}")

    def test_nodes_open_in_place_as_they_are_in_the_parse(self):
        self.parse(self.sentence, 1)
        self.driver.execute_script("window.isSamePage = true")
        self.assertEqual([label.text for label in self.all(".category")][:2], ["S", "NP"])
        first, second = [self.open_node(words) for words in self.nodes]
        self.assertEqual(len(self.all(".tree .opened")), 2)
        self.assertIn(self.from_context, second.get_property("textContent"))
        self.audit()
        self.press(self.all(".switch")[1])
        self.assertNotIn(self.from_context, self.see(".opened.bare").get_property("textContent"))
        self.assertTrue(self.driver.execute_script("return window.isSamePage"))
        self.driver.refresh()
        self.assertEqual((len(self.all(".opened")), len(self.all(".bare"))), (2, 1))
        self.press(self.all("a.node[aria-expanded=true]")[0])
        self.assertEqual(len(self.all(".opened")), 1)

    def test_a_tag_finds_the_others_across_the_tree(self):
        self.parse(self.sentence, 1)
        self.open_node(next(iter(self.nodes)))
        elsewhere = {tag.get_dom_attribute("data-tag") for tag in self.all("#sentence .tag")}
        self.press(next(tag for tag in self.shown(".opened .tag") if tag.text in elsewhere))
        self.assertTrue(self.shown(".opened .tag.found") and self.shown("#sentence .tag.found"))
        self.assertEqual(self.shown(".tag.found"), self.all(".tag.found"))
        self.assertGreater(len(self.all("a.node.found")), 1)

    def test_matrices_fold_are_searched_and_stay_folded(self):
        self.parse(self.sentence, 1)
        self.assertTrue(self.all(".matrix[open] .matrix[open]"))
        self.follow("Unfold all")
        self.assertEqual(self.all(".matrix:not([open])"), [])
        self.follow("Fold all")
        self.assertEqual(len(self.all(".matrix[open]")), 1)
        self.driver.refresh()
        self.assertEqual(len(self.all(".matrix[open]")), 1)
        self.all(".tools input")[0].send_keys("tense")
        self.assertEqual(self.shown(".hit"), [])
        self.follow("Find")
        self.assertEqual(self.shown(".hit")[0].text.lower(), "tense")
        self.press(self.all(".matrix > summary")[0])
        self.assertEqual(self.shown(".hit"), [])

    def test_a_feature_stays_in_view_beside_a_tall_value(self):
        self.open(act="parse", str=self.sentence, fill="yes")
        self.follow("Unfold all")
        offset = self.driver.execute_script("""
            const panel = document.querySelector('#sentence .panel');
            panel.style.maxHeight = '100px';
            const row = [...panel.querySelectorAll('tr')].find(row => row.offsetHeight > 200);
            panel.scrollTop = row.getBoundingClientRect().top - panel.getBoundingClientRect().top + 80;
            return row.querySelector('span').getBoundingClientRect().top - panel.getBoundingClientRect().top""")
        self.assertTrue(0 <= offset < 10, offset)

    def test_discriminants_narrow_many_parses(self):
        self.parse(self.ambiguous, self.parses)
        self.assertEqual(len(self.all(".small .tree")), self.parses)
        self.audit()
        having = int(self.all(".discriminants li .legend")[0].text.split()[0])
        self.follow("Accept")
        self.see("#left", f"{having} of {self.parses}")
        self.follow("Undo")
        self.see("#left", f"{self.parses} of {self.parses}")
        self.follow("Reject")
        self.see("#left", f"{self.parses - having} of {self.parses}")
        self.assertEqual(len(self.all(".small")), self.parses - having)
        self.press(self.all(".small > a")[0])
        self.see(".parse .tree")

    def test_a_cause_has_two_structures_and_two_lines(self):
        self.parse(self.wrong, 0)
        self.see(".cause")
        first = ".cause:nth-child(1 of .cause)"
        self.assertCountEqual([mark.text.split()[-1] for mark in self.shown(f"{first} .marked")], self.clash)
        self.assertEqual(len(self.shown(f"{first} .quoted mark")), 2)
        self.assertEqual(self.shown("tr.aside"), [])
        self.audit()
        self.press(self.all(".whole")[0])
        self.assertTrue(self.shown("tr.aside"))
        quoted = self.all(".quoted code")[0].text
        self.press(self.all(".quoted a")[0])
        self.see("#here", quoted)
        self.audit()

    def test_every_rule_is_tried_on_two_spans(self):
        self.open(act="whynot", str=self.wrong)
        for name in self.spans:
            self.press(self.all(f"input[name={name}]")[0])
        self.follow("Try every rule")
        self.see(".trials")
        self.assertEqual(len(self.all(".trials td:first-child a")), self.server.json()["sizes"]["rules"])
        self.assertTrue(all(value in self.all(".trials tr")[1].text for value in self.clash))
        self.audit()
        self.press(self.all(".trials a")[0])
        self.see(".verdict", "contradicts")
        self.audit()

    def test_the_chart_groups_its_edges_and_keeps_its_words_in_view(self):
        self.open(act="chart", str=self.ambiguous)
        edges = self.server.json(act="chart", str=self.ambiguous)["inactive"]
        self.assertLess(len(self.all(".chart .edge")), len(edges))
        is_in_view = self.driver.execute_script("""
            const chart = document.querySelector('.chart');
            chart.style.maxHeight = '80px';
            const [outer, words] = [chart, chart.querySelector('.sentence')].map(one => one.getBoundingClientRect());
            chart.style.maxHeight = '';
            return words.bottom <= outer.bottom""")
        self.assertTrue(is_in_view)
        self.press(self.see(".chart a", "×"))
        self.see(".group [aria-current]")
        self.assertGreater(len(self.all(".group a")), 1)
        self.audit()

    def test_a_type_is_found_and_has_its_neighbours_and_constraints(self):
        name, above, constraint = self.type
        self.follow("Types")
        self.see("h1", "hierarchy")
        self.audit()
        self.all("main input[name=q]")[0].send_keys(name, Keys.ENTER)
        self.press(self.see(".hits a", name))
        self.see("h1", f"The type {name}")
        self.assertIn(above, self.see(".links", "Supertypes:").text)
        self.see(".excerpt", constraint)
        self.audit()
        self.press(self.all("p.links a.place")[0])
        self.see("#here", name)

    def test_only_pages_with_something_on_them_are_offered(self):
        self.assertEqual([link.text for link in self.all("nav > a")], self.offered)
        for label in self.offered:
            self.follow(label)
            self.until(lambda: "act=" in self.driver.current_url)
            self.assertNotIn("(0)", self.see("h1").text)
            self.open()

    def test_the_tests_run_and_name_suspects(self):
        self.audit()
        self.press(self.all(".items a")[0])
        self.see("h1", "1 parse")
        self.open()
        self.follow("Run the tests")
        self.see("#progress h2", "Suspects")
        self.see("#progress", "1 failed")
        bar = self.all("progress")[0]
        self.assertEqual(bar.get_property("value"), bar.get_property("max"))
        self.assertIn(self.wrong, self.all("#failures > li")[0].text)
        self.audit()
        self.press(self.all(".suspects a")[0])
        self.see("#here")

    def test_markup_stays_text(self):
        word = MARKUP.replace(" ", "/")
        source = next(name for name in self.server.json(act="sources")["files"] if "lexicon" in name)
        for keys in [
            dict(act="source", file=source), dict(act="lifor", q="img"), dict(act="word", str=word),
            dict(act="parse", str=f"{word} {self.verb}", words="yes", open="0,1"),
            dict(act="chart", str=f"{word} {self.verb}", words="yes"),
            dict(act="whynot", str=f"{word} {word}", words="yes"), dict(act="types", q=MARKUP), dict(act="type", a1=MARKUP),
        ]:
            self.open(**keys)
            self.assertEqual(self.all("img, .planted"), [], keys)
            self.assertIn("&lt;img", self.driver.page_source, keys)


def append(file, text):
    file.write_text(file.read_text(encoding="utf-8") + text, encoding="utf-8")


class Trale(Pages, InBrowser):
    name, verb = "trale-english", "sleeps"
    sentence, nodes, from_context = "Kim sees the dog.", {"kim": 1, "the dog": 4}, "acc"
    ambiguous, parses = "Kim sees the dog in the park in the park.", 5
    wrong, clash, spans = "The dogs sleeps.", ["plural", "third_sg"], ["l0", "l1", "r2"]
    type = "det_phrase", "noun_phrase", "*>"
    offered = ["Rules", "Lexical rules", "Forms", "Types", "Principles", "Macros", "Relations", "Sources"]

    @classmethod
    def prepare(cls):
        append(cls.folder / "lexicon.pl", f"% {MARKUP}\n'{MARKUP.replace(' ', '/')}' ---> @name(a_ planted).\n")
        append(cls.folder / "macros.pl", f"planted := (word % {MARKUP}\n).\n")
        append(cls.folder / "theory.pl", "examples(['Kim sleeps.']).\n")
        (cls.folder / "test_items.pl").write_text(
            "".join(f't({number}, "{text}", _, 1, c).\n' for number, text in enumerate(
                ["Kim sleeps.", cls.wrong, "The dogs sleep.", "Kim sees the dog.", "The dog sleeps."], 1)))

    def test_the_start_page_has_the_examples(self):
        self.press(self.see(".examples a", "Kim sleeps."))
        self.see("h1", "1 parse")

    def test_principles_macros_and_relations_have_their_pages(self):
        for label, text in [("Principles", "*>"), ("Relations", " if"), ("Macros", MARKUP)]:
            self.follow(label)
            self.see("h1", label.lower())
            self.see(".excerpt", text)
            self.assertEqual(self.all("img"), [])
            self.audit()
        self.follow("saturated/0")
        self.see(".avm", "needs_det")


class Tdl(Pages, InBrowser):
    name, verb = "tdl-english", "hoots"
    sentence, nodes, from_context = "Ada sees the mouse.", {"ada": 1, "the": 5}, "sg"
    ambiguous, parses = "The owl sees the owl.", 4
    wrong, clash, spans = "These mouse hoots.", ["pl", "sg"], ["l0", "r1"]
    type = "determiner", "entry", "RESTRICTION"
    offered = ["Rules", "Lexical rules", "Forms", "Types", "Constraints", "Sources"]

    @classmethod
    def prepare(cls):
        word = MARKUP.replace(" ", "/")
        append(cls.folder / "lexicon.tdl", f'; {MARKUP}\nplanted := name & [ STEM < "{word}" >, NAME "{MARKUP}" ].\n'
               'night_owl := noun-lexeme & [ STEM < "owl" >, KEY.PRED "_owl_n_2" ].\n')
        (cls.folder / "tests.tsv").write_text(f"sentence\tparses\nAda hoots.\t1\n{cls.wrong}\t1\nThe mice hoot.\t1\n")

    def test_constraints_are_searched_and_lead_to_their_types(self):
        self.follow("Constraints")
        self.see(".index")
        self.audit()
        self.all("main input[name=q]")[0].send_keys("restriction", Keys.ENTER)
        self.until(lambda: "q=" in self.driver.current_url)
        link = self.see("h2 a", "determiner")
        self.assertTrue(all("RESTRICTION" in section.text for section in self.all("section")))
        self.press(link)
        self.see("h1", "The type determiner")

    def test_the_mrs_is_a_graph_and_a_table(self):
        self.parse(self.sentence, 1)
        self.follow("MRS")
        self.see(".relations", "_see_v")
        self.assertEqual(len(self.all("svg .arc")), 4)
        self.press(self.shown(".relations .tag")[1])
        self.assertGreater(len(self.all(".tag.found")), 1)
        self.audit()
        self.open(act="mrs", str=MARKUP.replace(" ", "/") + " hoots", words="yes")
        self.see(".relations", MARKUP)
        self.assertEqual(self.all("img"), [])


class TraleByKeyboard(Trale):
    by_keyboard = True


class TdlByKeyboard(Tdl):
    by_keyboard = True


class SmallTheory(InBrowser):
    """A trace, and a meaning in a TRALE grammar."""

    THEORY = """
        bot sub [sign, list, rel, index]. list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].
        sign sub [word, trace, clause] intro [ind:index, rels:list].
        rel sub [owl_rel, hoot_rel] intro [arg0:index]. hoot_rel intro [arg1:index].
        owls ---> (word, ind:X, rels:[(owl_rel, arg0:X)]).
        empty trace.
        gapped rule (clause, rels:[(hoot_rel, arg1:X)|Rels]) ===> cat> (word, ind:X, rels:Rels), cat> trace.
        root_symbol(clause). liszt_path([rels]).
    """

    def test_a_trace_has_its_name_and_the_mrs_its_view(self):
        theory = self.enterContext(folder()) / "small.pl"
        theory.write_text("\n".join(line.strip() for line in self.THEORY.splitlines()))
        self.server = self.enterContext(serve(theory))
        for self.by_keyboard in [False, True]:
            self.open(act="parse", str="owls")
            self.assertEqual([node.text for node in self.all(".node")], ["gapped", "owls", "trace"])
            self.follow("MRS")
            self.see(".relations", "hoot")
            self.see("svg", "ARG1/NEQ")
            self.audit()

    def test_parses_with_one_tree_are_told_apart(self):
        theory = self.enterContext(folder()) / "small.pl"
        theory.write_text("""
            bot sub [sign, way]. way sub [up, down]. sign sub [word, clause] intro [way:way, mood:way].
            owls ---> (word, way:(up;down)).
            lift rule (clause, way:W, mood:(up;down)) ===> cat> (word, way:W).
            root_symbol(clause).
        """)
        self.server = self.enterContext(serve(theory))
        self.open(act="parse", str="owls")
        self.assertEqual((len(self.all(".small")), len(self.all(".small .tree"))), (4, 2))
        self.see(".discriminants", "alternative 1")
        self.see(".discriminants", "alternative 2")
        self.follow("Compare their structures")
        self.see(".differences", "mood")
