"""`caspian lsp` on broken messages and broken code. tests/tools/lsp has the rest."""

import json
import os
import random
import subprocess
from pathlib import Path

from support import ProgramCase

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
AT_A_PLACE = ["hover", "definition", "references", "completion"]
INITIALIZE = {"id": "start", "method": "initialize", "params": {"capabilities": {}}}
END = [{"id": "end", "method": "shutdown"}, {"method": "exit"}]


class Server(ProgramCase):
    def converse(self, *messages, status=0):
        bodies = [m if isinstance(m, bytes) else json.dumps(m).encode() for m in messages]
        sent = b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)
        command = [os.environ["CASPIAN"], "lsp"]
        result = subprocess.run(command, input=sent, capture_output=True, timeout=300, check=False)
        self.assertEqual((result.returncode, result.stderr), (status, b""))
        parts = result.stdout.split(b"Content-Length: ")[1:]
        return [json.loads(part.partition(b"\r\n\r\n")[2]) for part in parts]

    def questions(self, text, places):
        document = {"uri": (self.folder / "a.casp").as_uri()}
        yield {"method": "textDocument/didOpen", "params": {"textDocument": {**document, "text": text}}}
        yield {"id": 0, "method": "textDocument/documentSymbol", "params": {"textDocument": document}}
        for line, character in places:
            params = {"textDocument": document, "position": {"line": line, "character": character}}
            for name in AT_A_PLACE:
                yield {"id": name, "method": f"textDocument/{name}", "params": params}

    def test_each_request(self):
        self.write("lib.casp", "function &twice($n)\n  $n * 2\nend\n")
        text = "$lib = %('./lib.casp')\r\nputs '😀', $lib.twice($no)\r\n"
        replies = self.converse(INITIALIZE, *self.questions(text, [(1, 17)]), *END)
        results = {reply.get("id"): reply.get("result") or reply.get("params") for reply in replies}
        self.assertEqual(results[None]["diagnostics"][0]["range"]["start"]["character"], 22)
        self.assertEqual([symbol["name"] for symbol in results[0]], ["lib"])
        self.assertIn("function &twice($n)\n\nhash: #", results["hover"]["contents"]["value"])
        self.assertEqual(results["definition"][0]["uri"], (self.folder / "lib.casp").as_uri())
        self.assertEqual(len(results["references"]), 2)
        self.assertEqual([item["label"] for item in results["completion"]["items"]], ["twice"])

    def test_a_workspace_search_ignores_case_beyond_ascii(self):
        opened = next(self.questions("function &größe() end\nfunction &grün() end\n", []))
        search = {"id": 1, "method": "workspace/symbol", "params": {"query": "&GÖE"}}
        replies = self.converse(INITIALIZE, opened, search, *END)
        (found,) = [reply["result"] for reply in replies if reply.get("id") == 1]
        self.assertEqual([symbol["name"] for symbol in found], ["größe"])

    def test_wrong_messages(self):
        hover = {"id": 1, "method": "textDocument/hover"}
        wrong = [b"{", {"id": 1}, {"id": [], "method": "x"}, {**hover, "params": 3}, hover]
        replies = self.converse(hover, INITIALIZE, INITIALIZE, *wrong, {"method": "exit"}, status=1)
        codes = [reply.get("error", {}).get("code") for reply in replies]
        self.assertEqual(codes, [-32002, None, -32600, -32700, -32600, -32600, -32602, -32602])

    def test_every_request_is_answered_in_damaged_code(self):
        chance = random.Random(3)
        messages = []
        for path in sorted(EXAMPLES.glob("*.casp")):
            text = path.read_text()
            for _ in range(4):
                at = chance.randrange(len(text))
                text = text[:at] + chance.choice("$.@&(\"'\n") + text[at + chance.randrange(20) :]
                line = text.count("\n", 0, at)
                places = [(line, at - text.rfind("\n", 0, at)), (line + 1, chance.randrange(20))]
                messages += self.questions(text, places)
        for text in ("$a = 1\n$a" + ".b" * 20_000, "\n" + "[" * 5000, "\0\n", "$a = $a.b\n$a.c"):
            messages += self.questions(text, [(1, 3)])
        replies = [reply for reply in self.converse(INITIALIZE, *messages, *END) if "id" in reply]
        self.assertEqual([reply for reply in replies if "error" in reply], [])
        self.assertEqual(len(replies), 2 + sum("id" in message for message in messages))
