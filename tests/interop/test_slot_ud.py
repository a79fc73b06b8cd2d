"""`parse --format ud`: what must hold of every sentence, as the `conllu` package reads it."""

import random
import shutil
import subprocess
import unicodedata

import conllu

from support import PATIENCE, PETFSG, ROOT, Case

ENGLISH = ROOT / "grammars/slot-en"
AWKWARD = [
    "?", "***", "( ) [", '"', ", , and ,", "and", "'s", "n't n't", "_", "# | = _", ":-) :-)", "<b>", "<i>Go</i> home",
    "of of of", "She can't, won't and didn't.", "the the, (the", "cafe\u0301 au lait", "in front of because of",
    "a well-to-do out-of-work in-law", "He left (she said, \"no.\") - twice!?", "猫 and Ⅳ, İ or ß", "dog " * 120 + "!",
]
WORDS = """the a dog dogs she who which that what is was has will been seen sees tried to of in by and or not n't 's
    there old Ada because said , , . ( ) " - ; ? $ 5""".split()
# Rules that would tie the tree in knots if they were obeyed blindly.
PERVERSE = """
promote subj obj ndet nadj vprep rconj < det
tag < (word the is) PUNCT < (mark) SYM < NOUN
revise < (to (dep)) < (to (next)) flat
revise < (swap conj)
revise < (to (prev)) (swap punct) < PUNCT
features < Number=Sing NumType=Card Case=Nom,Acc
contraction < (joined)
subtype < (to (prev))
argument subj obj < obj (to (next))
refer < (to (next)) < (to (head))
"""


def sentences():
    """The grammar's own suite, awkward lines, and seeded jumbles."""
    suite = (ENGLISH / "tests.tsv").read_text(encoding="utf-8").splitlines()
    dice = random.Random(1)
    jumbles = [" ".join(dice.choices(WORDS, k=dice.randint(1, 9))) for _ in range(150)]
    return [line.split("\t")[0] for line in suite if "\t" in line][1:] + AWKWARD + jumbles


def reached(edges):
    """The words that some edges, each (head, dependent), lead to from 0."""
    found = {0}
    while more := {dependent for head, dependent in edges if head in found} - found:
        found |= more
    return found - {0}


class UniversalDependencies(Case):
    def convert(self, grammar, texts):
        done = subprocess.run(
            [PETFSG, "parse", "-G", grammar, "--format", "ud"],
            input="".join(text + "\n" for text in texts), capture_output=True, encoding="utf-8", timeout=PATIENCE,
        )
        blocks = conllu.parse(done.stdout)
        self.assertEqual(len(blocks), len(texts), done.stderr)
        for text, block in zip(texts, blocks):
            with self.subTest(text):
                self.check_spelling(unicodedata.normalize("NFC", text), block)
                self.check_structure([token for token in block if isinstance(token["id"], int)])
        return blocks

    def check_spelling(self, text, block):
        self.assertEqual(block.metadata["text"], text)
        spelt, covered = "", 0
        for token in block:
            is_range = not isinstance(token["id"], int)
            if is_range or token["id"] > covered:
                spelt += token["form"] + ("" if (token["misc"] or {}).get("SpaceAfter") == "No" else " ")
            if is_range:
                covered = token["id"][2]
        self.assertEqual(spelt.strip(), text)

    def check_structure(self, words):
        numbers = set(range(1, len(words) + 1))
        self.assertEqual([word["id"] for word in words], sorted(numbers))
        self.assertEqual([word["head"] for word in words].count(0), 1)
        self.assertEqual(reached([(word["head"], word["id"]) for word in words]), numbers)
        self.assertEqual(reached([(head, word["id"]) for word in words for _, head in word["deps"]]), numbers)
        for word in words:
            self.assertEqual(word["deprel"] == "root", word["head"] == 0)
            if word["upos"] == "PUNCT":
                self.assertIn(word["deprel"], ["punct", "root"])
            heads = [head for _, head in word["deps"]]
            self.assertEqual(heads, sorted(set(heads) - {word["id"]}))
            features = [f"{name}={value}".lower() for name, value in (word["feats"] or {}).items()]
            self.assertEqual(features, sorted(features))

    def test_the_english_mapping_gives_valid_sentences(self):
        for block in self.convert(ENGLISH, sentences()):
            if "parse" not in block.metadata and block.metadata["text"] not in AWKWARD:
                self.assertNotIn("X", [token["upos"] for token in block], block.metadata["text"])

    def test_separators_are_blanks(self):
        (block,) = conllu.parse(self.petfsg("parse", "-G", ENGLISH, "--format", "ud", "Dogs\x1csleep\x1f"))
        self.assertEqual([token["form"] for token in block], ["Dogs", "sleep"])

    def test_no_mapping_can_give_an_invalid_sentence(self):
        grammar = shutil.copytree(ENGLISH, self.folder / "g")
        for mapping in [PERVERSE, ""]:
            (grammar / "en.ud").write_text(mapping)
            self.convert(grammar, sentences())
