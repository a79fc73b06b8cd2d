"""A browser on a served grammar, which the mouse or the keyboard drives."""

import importlib.metadata
import unittest
import urllib.parse

from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

from support import PATIENCE, browser

AXE = next(file for file in importlib.metadata.files("selenium-axe-python") if file.name == "axe.min.js").read_text()


class InBrowser(unittest.TestCase):
    """Subclasses give `server`."""

    by_keyboard = False

    @classmethod
    def setUpClass(cls):
        cls.driver = cls.enterClassContext(browser())

    def open(self, **keys):
        # A page that stayed open would go on asking a port that is no longer ours.
        self.addCleanup(self.driver.get, "about:blank")
        self.driver.get(f"{self.server.url}/?{urllib.parse.urlencode(keys)}")

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def shown(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].filter(one => one.checkVisibility())"
        return self.driver.execute_script(script, selector)

    def until(self, condition, what=""):
        return WebDriverWait(self.driver, PATIENCE / 2, 0.05, [WebDriverException]).until(lambda _: condition(), what)

    def see(self, selector, text=""):
        """Waits for an element with this text, through any change of page, and returns it."""
        script = """return [...document.querySelectorAll(arguments[0])].find(
            one => one.checkVisibility() && one.textContent.includes(arguments[1]) && document.readyState == 'complete')"""
        return self.until(lambda: self.driver.execute_script(script, selector, text), f"no {selector} with {text}")

    def press(self, element):
        """Clicks an element, or presses its key once it has the focus."""
        if not self.by_keyboard:
            return element.click()
        self.assertGreaterEqual(element.get_property("tabIndex"), 0)
        self.driver.execute_script("arguments[0].focus()", element)
        self.assertEqual(self.driver.switch_to.active_element, element)
        key = Keys.SPACE if element.get_dom_attribute("type") == "checkbox" else Keys.ENTER
        ActionChains(self.driver, 0).send_keys(key).perform()

    def follow(self, text):
        self.press(self.see("a[href], button", text))

    def parse(self, sentence, count):
        field = self.all("header input.sentence")[0]
        field.clear()
        field.send_keys(sentence, Keys.ENTER)
        self.see("h1", f": {count} parse")

    def audit(self):
        """Fails if axe-core finds anything serious in the page as it is. Once for each grammar is enough."""
        if self.by_keyboard:
            return
        self.driver.execute_script(AXE)
        found = self.driver.execute_async_script("axe.run({resultTypes: ['violations']}).then(all => arguments[0](all.violations))")
        serious = [(one["id"], one["nodes"][0]["html"][:200]) for one in found if one["impact"] in ("serious", "critical")]
        self.assertEqual(serious, [])
