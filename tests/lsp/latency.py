#!/usr/bin/env python3
"""Compares the time from an edit to its diagnostics with that of `petfsg check`. Needs only Python."""

import argparse
import json
import statistics
import subprocess
import time
from pathlib import Path


def send(server, method, params, **more):
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()


def receive(server):
    length = int(server.stdout.readline().split(b":")[1])
    server.stdout.readline()
    return json.loads(server.stdout.read(length))


def await_version(server, version):
    """The diagnostics that come up to and with those for a version of the open file."""
    found = []
    while True:
        params = receive(server).get("params", {})
        found += [(params["uri"], each) for each in params.get("diagnostics", [])]
        if params.get("version") == version:
            return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("petfsg", help="the program")
    parser.add_argument("grammar", help="what -G is given for the check")
    parser.add_argument("file", type=Path, help="the file of that grammar that is edited")
    parser.add_argument("--runs", type=int, default=9)
    arguments = parser.parse_args()
    uri, text = arguments.file.resolve().as_uri(), arguments.file.read_text(errors="replace")

    server = subprocess.Popen([arguments.petfsg, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    send(server, "initialize", {"capabilities": {}}, id=1)
    receive(server)
    send(server, "initialized", {})
    send(server, "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "", "version": 0, "text": text}})
    for where, each in await_version(server, 0):
        print(f"{where.rsplit('/')[-1]}:{each['range']['start']['line'] + 1}: {each['message'].splitlines()[0]}")

    checks, edits = [], []
    for version in range(1, arguments.runs + 1):
        started = time.perf_counter()
        subprocess.run([arguments.petfsg, "check", "-G", arguments.grammar], capture_output=True)
        checks.append(time.perf_counter() - started)

        change = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text + "\n" * version}]}
        started = time.perf_counter()
        send(server, "textDocument/didChange", change)
        await_version(server, version)
        edits.append(time.perf_counter() - started)
    send(server, "shutdown", None, id=2)
    receive(server)
    send(server, "exit", None)
    server.wait()

    check, edit = statistics.median(checks), statistics.median(edits)
    print(f"medians of {arguments.runs}: check {check:.3f} s, edit to diagnostics {edit:.3f} s, ratio {edit / check:.2f}")


if __name__ == "__main__":
    main()
