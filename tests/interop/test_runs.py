"""Runs that are shared out, killed, watched and served."""

import json
import re
import signal
import subprocess
import urllib.error
import urllib.request

from support import MEANING, PATIENCE, PETFSG, SAMPLE_SUITE, Case


class Runs(Case):
    def test_shards_under_gnu_parallel(self):
        self.petfsg("test", SAMPLE_SUITE, "--profile", "whole")
        shard = [PETFSG, "test", SAMPLE_SUITE, "--jobs", "1", "--shard", "{}/4", "--profile", "shard{}"]
        self.call("parallel", "--quote", *shard, ":::", *"1234")
        self.petfsg("merge", "-o", "merged", *(f"shard{number}" for number in "1234"))
        self.assert_same_runs("whole", "merged")

    def test_kill_and_resume(self):
        rows = [line.split("\t") for line in SAMPLE_SUITE.read_text().splitlines()[1:]]
        lines = [("*" if parses == "0" else "") + sentence + "\n" for sentence, parses, _ in rows] * 40
        (self.folder / "corpus").write_text("".join(lines))
        report = self.petfsg("test", "corpus", "--jobs", "1", "--profile", "whole")
        # The input stays open, so the run cannot end before it is killed.
        process = self.start("test", "-", "--jobs", "1", "--profile", "killed", stdin=subprocess.PIPE)
        self.addCleanup(process.stdin.close)
        process.stdin.write("".join(lines[:-1]).encode())
        process.stdin.flush()
        parses = self.folder / "killed/parse"
        self.wait_for(lambda: parses.exists() and parses.read_bytes().count(b"\n") >= len(lines) // 2)
        process.kill()
        self.assertEqual(process.wait(), -signal.SIGKILL)
        finished = parses.read_bytes().rpartition(b"\n")[0]
        self.petfsg("compare", "whole", "killed", statuses=(2,))
        self.assertEqual(self.petfsg("test", "corpus", "--profile", "killed", "--resume"), report)
        self.assertTrue(parses.read_bytes().startswith(finished))
        self.assert_same_runs("whole", "killed")

    def test_watch(self):
        grammar, suite, text = self.folder / "grammar.pl", self.folder / "suite.txt", MEANING.read_text()
        grammar.write_text(text)
        suite.write_text("ada swims\n")
        self.start("test", "-G", grammar, suite, "--watch")
        shows = lambda expected: self.wait_for(lambda: re.search(expected + "(?s:.*)Waiting", self.log()))
        shows("1 passed, 0 failed")
        suite.write_text("ada swims\nada floats\n")
        shows("1 passed, 1 failed")
        grammar.write_text(text + "floats ---> (.\n")
        shows(r"grammar\.pl:\d+:\d+: error")
        grammar.write_text(text + "floats ---> cat:vp.\n")
        shows("2 passed, 0 failed")

    def test_pages(self):
        (self.folder / "changed.pl").write_text(MEANING.read_text().replace("swims --->", "floats --->"))
        self.petfsg("test", "-G", MEANING, "--profile", "runs/old")
        self.petfsg("test", "-G", "changed.pl", "--profile", "runs/new", statuses=(1,))
        self.petfsg("test", "-G", MEANING, "--profile", "unlisted")
        self.start("serve", "-G", MEANING, "--port", "0", "--profiles", "runs")
        address = self.wait_for(lambda: re.search(r"(http://127\.0\.0\.1:\d+)\D", self.log()))[1]
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def page(query):
            with opener.open(f"{address}/?{query}", timeout=PATIENCE) as response:
                return response.read().decode()

        self.assertEqual(json.loads(page("act=runs&format=json")), ["new", "old"])
        self.assertIn("Compare", page("act=runs"))
        run = json.loads(page("act=run&a1=new&format=json"))
        self.assertEqual((run["passed"], run["failed"], run["items"][0]["id"]), (2, 1, 1))
        self.assertIn("2 passed, 1 failed", page("act=run&a1=new"))
        changes = json.loads(page("act=changes&a1=old&a2=new&format=json"))
        self.assertEqual([(one["id"], one["change"]) for one in changes], [(1, "1 parse, now 0 parses")])
        self.assertIn("1 item changed", page("act=changes&a1=old&a2=new"))
        with self.assertRaises(urllib.error.HTTPError) as refusal:
            page("act=run&a1=../unlisted")
        with refusal.exception as response:
            self.assertIn("There is no run", response.read().decode())
