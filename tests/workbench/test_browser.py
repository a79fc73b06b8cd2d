"""The workbench as its user meets it, in headless Chromium."""

from selenium.webdriver import ActionChains

from pages import InBrowser
from support import AMBIGUOUS, copy_sample, edit, folder, serve


class Browsing(InBrowser):
    def setUp(self):
        self.grammar = copy_sample(self.enterContext(folder()))
        self.server = self.enterContext(serve(self.grammar))
        self.open()

    def test_parses_nodes_and_comparison(self):
        self.parse(AMBIGUOUS, 2)
        self.assertEqual(len(self.all(".tree")), 2)
        self.follow("Parse 2")
        self.follow("telescope")
        self.see(".opened", "In this parse")
        self.follow("Compare with parse 1")
        self.see("h1", "Two parses")
        self.assertTrue(self.all(".tree .marked") and self.all(".avm .marked"))

    def test_named_structures_and_procedures_lead_to_their_sources(self):
        for label, name in [("Named structures", "proper_name"), ("Procedures", "respelling")]:
            self.follow(label)
            self.press(self.see(".index a", name))
            self.see("h1", "(1)")
            self.audit()
            self.press(self.see(".excerpt a"))
            self.see("#here", name)

    def test_a_matrix_folds(self):
        self.parse("kim walks", 1)
        title, features = self.all(".matrix > summary")[0], self.all(".matrix > table")[0]
        for is_shown in [False, True]:
            title.click()
            self.assertEqual(features.is_displayed(), is_shown)

    def test_a_tag_lights_its_other_occurrences(self):
        self.driver.get(self.server.url + "/?act=rules&a1=specifier_head")
        tag = self.all(".tag")[0]
        same = self.all(f'.tag[data-tag="{tag.text}"]')
        self.assertGreater(len(same), 1)
        ActionChains(self.driver, 0).move_to_element(tag).perform()
        self.assertEqual(self.all(".lit"), same)
        ActionChains(self.driver, 0).move_to_element(self.all("h1")[0]).perform()
        self.assertEqual(self.all(".lit"), [])

    def test_an_edge_opens_when_clicked(self):
        self.parse("kim walks", 1)
        self.follow("Draw the chart")
        self.see("h1", "The chart")
        next(edge for edge in self.all("svg a") if "specifier_head" in edge.text and "•" not in edge.text).click()
        self.see("#chosen h2", '"kim walks", by specifier_head')
        self.assertTrue(self.all("#chosen .matrix"))
        self.assertEqual(len(self.all("svg .chosen")), 1)

    def test_a_failure_leads_to_its_clash(self):
        self.parse("kim walk", 0)
        self.follow("Try other rules and edges")
        self.see("h1", "Why not?")
        self.see(".verdict", "specifier_head")
        marked = [found.text.split()[-1] for found in self.all(".marked")]
        self.assertCountEqual(marked, ["third_singular", "not_third_singular"])

    def test_pages_follow_the_grammar_file(self):
        self.parse("alex walks", 0)
        edit(self.grammar, "robin >>> [nfs proper_name", "alex >>> [nfs proper_name")
        self.see("h1", "1 parse")
        edit(self.grammar, "alex >>> [nfs proper_name", "alex >>> [nfs porper_name")
        self.see(".notice", "last good one")
        self.see(".notice pre", "alex >>> [nfs porper_name")
        self.see("h1", "1 parse")
        edit(self.grammar, "alex >>> [nfs porper_name", "robin >>> [nfs proper_name")
        self.see("h1", "0 parses")
        self.assertEqual(self.all(".notice .problem"), [])

    def test_an_error_of_a_reload_leads_to_its_line_as_it_is_now(self):
        edit(self.grammar, "robin >>> [nfs proper_name", "% <img src=x>\n\nrobin >>> [nfs porper_name")
        self.see(".notice a", "grammar.pl:")
        self.audit()
        self.follow("grammar.pl:")
        self.see("#here", "robin >>> [nfs porper_name")
        self.see(".lines", "<img src=x>")
        self.audit()
        edit(self.grammar, "porper_name", "proper_name")
        self.see("#here", "robin >>> [nfs proper_name")
        self.assertEqual(self.all(".notice .problem"), [])

    def test_forms_and_links_work_without_javascript(self):
        self.driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
        self.addCleanup(self.driver.execute_cdp_cmd, "Emulation.setScriptExecutionDisabled", {"value": False})
        self.driver.refresh()
        self.test_a_failure_leads_to_its_clash()
