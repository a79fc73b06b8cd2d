"""Slot grammars: their CoNLL-U as the `conllu` package reads it, and their pages."""

import json
import re
import urllib.parse
import urllib.request

import conllu

from support import PATIENCE, Case

FILES = {
    "xx.gram": """subj < le (mpos noun)
obj < ri (mpos noun)
det < le (hpos noun) (setslot ndet)
rconj < ri (mpos noun) raisef
lconj < le coordf
""",
    "xx.lx": "John < n\nMary < n\ndata base < n\nlo < n\nthe < det\nsees < v subj obj\n",
    "xx.morph": "enclitic < lo\n",
}


class Slot(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "g").mkdir()
        for name, text in FILES.items():
            (self.folder / "g" / name).write_text(text)

    def read(self, *sentences):
        return conllu.parse(self.petfsg("parse", "-G", "g", "--format", "conllu", *sentences))

    def test_heads_and_relations(self):
        (sentence,) = self.read("John sees the data base.")
        self.assertEqual(
            [(token["form"], token["head"], token["deprel"]) for token in sentence],
            [("John", 2, "subj"), ("sees", 0, "root"), ("the", 5, "ndet"), ("data", 5, "fixed"), ("base", 2, "obj"),
             (".", 2, "punct")],
        )
        self.assertEqual(sentence[1]["misc"]["Args"], "subj:1,obj:5")

    def test_every_sentence_is_one_tree_over_its_text(self):
        texts = ["John, Mary", "John (Mary) sees.", "John seeslo", "the xyzzy John sees", '"John" | # sees_', "the, John"]
        sentences = self.read(*texts)
        self.assertEqual([sentence.metadata["text"] for sentence in sentences], texts)
        size = lambda tree: 1 + sum(map(size, tree.children))
        for text, sentence in zip(texts, sentences):
            with self.subTest(text):
                self.assertEqual([token["head"] for token in sentence].count(0), 1)
                words = [token for token in sentence if isinstance(token["id"], int)]
                self.assertEqual(size(sentence.to_tree()), len(words))
                ranges = [token["id"] for token in sentence if token not in words]
                written = [token for token in sentence if not any(token["id"] in range(a, b + 1) for a, _, b in ranges)]
                blank = lambda token: "" if (token["misc"] or {}).get("SpaceAfter") == "No" else " "
                self.assertEqual("".join(token["form"] + blank(token) for token in written).strip(), text)

    def test_the_workbench_draws_arcs_and_reloads(self):
        self.start("serve", "--port", "0", "-G", "g")
        url = self.wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+", self.log()))[0]
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def page(sentence, **keys):
            query = urllib.parse.urlencode({"act": "parse", "str": sentence, **keys})
            with opener.open(f"{url}/?{query}", timeout=PATIENCE) as answer:
                return answer.read().decode()

        self.assertRegex(page("John sees Mary"), r"(?s)<svg.*<path.*>obj\b.*</svg>")
        parses = lambda: json.loads(page("Sue sees Mary", format="json"))["parses"]
        self.assertEqual(parses(), 0)
        with open(self.folder / "g/xx.lx", "a") as lexicon:
            lexicon.write("Sue < n\n")
        self.wait_for(parses)
