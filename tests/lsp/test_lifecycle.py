"""The protocol's rules for starting and stopping, and for a client with few capabilities."""

import json
import subprocess
import sys

import pytest

PLACE = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}}


class Client:
    def __init__(self):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        self.process = subprocess.Popen([sys.executable, "-m", "qmlprove", "lsp"], **pipes)

    def tell(self, method, params=None, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def hear(self, wanted):
        while True:
            length = int(self.process.stdout.readline().split()[1])
            while self.process.stdout.readline().strip():
                pass
            if wanted(message := json.loads(self.process.stdout.read(length))):
                return message

    def ask(self, method, params=None):
        self.tell(method, params, id=method)
        return self.hear(lambda message: message.get("id") == method)


@pytest.fixture
def client():
    with (found := Client()).process:
        yield found
        found.process.kill()


def test_requests_out_of_turn_are_refused_and_a_clean_exit_is_clean(client):
    assert client.ask("textDocument/hover", PLACE)["error"]["code"] == -32002
    client.ask("initialize", {"capabilities": {}})
    client.ask("shutdown")
    assert client.ask("textDocument/hover", PLACE)["error"]["code"] == -32600
    client.tell("exit")
    assert (client.process.wait(30), client.process.stderr.read()) == (0, b"")


def test_a_client_that_takes_no_literals_gets_commands(client):
    client.ask("initialize", {"capabilities": {}})
    text = "goal if true then x else x == x\n\nqed\n"
    document = {"uri": "untitled:a", "languageId": "qmlprove", "version": 1, "text": text}
    client.tell("textDocument/didOpen", {"textDocument": document})
    client.hear(lambda message: "diagnostics" in (message.get("params") or {}))
    where = {end: {"line": 1, "character": 0} for end in ("start", "end")}
    asked = {"textDocument": PLACE["textDocument"], "range": where, "context": {"diagnostics": []}}
    first, *_ = client.ask("textDocument/codeAction", asked)["result"]
    assert first.keys() == {"title", "command", "arguments"}
    client.tell("workspace/executeCommand", {k: first[k] for k in ("command", "arguments")}, id=9)
    edit = client.hear(lambda message: message.get("method") == "workspace/applyEdit")["params"]
    assert edit["edit"]["changes"]["untitled:a"][0]["newText"].strip() == "rw if_true"
