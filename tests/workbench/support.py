"""What the workbench's tests share: the program, a server, a browser and a copy of the sample."""

import collections
import contextlib
import http.client
import json
import os
import pathlib
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import urllib.parse

ROOT = pathlib.Path(__file__).resolve().parents[2]
PETFSG = os.path.abspath(os.environ.get("PETFSG_BIN", ROOT / "target/release/petfsg"))
SAMPLE = ROOT / "apps/sample"
AMBIGUOUS = "kim sees the dog with the telescope"
PATIENCE = 60

Answer = collections.namedtuple("Answer", "status headers text")


@contextlib.contextmanager
def folder():
    with tempfile.TemporaryDirectory() as name:
        yield pathlib.Path(name)


def copy_sample(into, added=""):
    """Copies the sample with items added to its grammar, and returns the grammar file."""
    shutil.copytree(SAMPLE, into, dirs_exist_ok=True, ignore=shutil.ignore_patterns("out"))
    with open(into / "grammar.pl", "a", encoding="utf-8") as file:
        file.write("\n" + added)
    return into / "grammar.pl"


def petfsg(*arguments, **options):
    """The output of a run that succeeds."""
    done = subprocess.run([PETFSG, *arguments], capture_output=True, encoding="utf-8", timeout=PATIENCE, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Server:
    """A process that prints its loopback URL. It ends with its children when the context does."""

    def __init__(self, command, typed="", **options):
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            encoding="utf-8", start_new_session=True, **options)
        self.process.stdin.write(typed)
        self.process.stdin.flush()
        self.printed, self.url, announced = [], None, threading.Event()
        self.reader = threading.Thread(target=self._read, args=[announced], daemon=True)
        self.reader.start()
        announced.wait(PATIENCE)
        if not self.url:
            self.__exit__()
            raise AssertionError("No URL was printed:\n" + "".join(self.printed))

    def _read(self, announced):
        for line in self.process.stdout:
            self.printed.append(line)
            if not self.url and (found := re.search(r"(http://127\.0\.0\.1:(\d+))(/[^\s)]*)", line)):
                self.port, self.path, self.url = int(found[2]), found[3], found[1]
                announced.set()
        announced.set()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.reader.join()
        self.process.stdin.close()
        self.process.stdout.close()

    def fetch(self, path, method="GET", headers=None):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request(method, path, headers=headers or {})
            answer = connection.getresponse()
            return Answer(answer.status, answer.headers, answer.read().decode())

    def get(self, **keys):
        return self.fetch("/?" + urllib.parse.urlencode(keys))

    def json(self, **keys):
        answer = self.get(format="json", **keys)
        assert answer.status == 200, (keys, answer.status, answer.text)
        return json.loads(answer.text)

    def memory(self):
        """The resident MiB of the process and of each of its living children. Linux only."""
        sizes = []
        for stat in pathlib.Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                fields = stat.read_text().rpartition(")")[2].split()
                if self.process.pid in (int(stat.parent.name), int(fields[1])) and fields[0] != "Z":
                    sizes.append(int(fields[21]) * os.sysconf("SC_PAGE_SIZE") / 2**20)
        return sizes


def serve(grammar, *flags):
    return Server([PETFSG, "serve", "--port", "0", "-G", str(grammar), *flags])


@contextlib.contextmanager
def browser():
    """Headless Chromium with a new profile and no background traffic."""
    from selenium import webdriver

    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and chromedriver, "chromium and chromedriver must be on PATH"
    with folder() as profile:
        options = webdriver.ChromeOptions()
        options.binary_location = chromium
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", "--window-size=1280,900", f"--user-data-dir={profile}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")
        for flag in flags:
            options.add_argument(flag)
        driver = webdriver.Chrome(options=options, service=webdriver.ChromeService(executable_path=chromedriver))
        try:
            yield driver
        finally:
            driver.quit()


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text, old
    # Written aside and moved, so that the server never reads half a file.
    draft = file.with_suffix(".draft")
    draft.write_text(text.replace(old, new, 1), encoding="utf-8")
    draft.replace(file)
