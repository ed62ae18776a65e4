"""A small client of the Debug Adapter Protocol."""

import json
import subprocess
from pathlib import Path
from typing import Any


def framed(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class DapClient:
    def __init__(self, program: str | Path, folder: Path) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([program, "dap"], cwd=folder, stdin=pipe, stdout=pipe)
        self.output = ""

    def close(self) -> int:
        """Ends its input, and gives its status."""
        self.process.communicate(timeout=60)
        return self.process.returncode

    def until(self, *names: str) -> Any:
        """The next response or event with one of these names."""
        assert self.process.stdout
        while True:
            length = int(self.process.stdout.readline().removeprefix(b"Content-Length:"))
            message = json.loads(self.process.stdout.read(2 + length))
            if message.get("event") == "output":
                self.output += message["body"]["output"]
            if message.get("event", message.get("command")) in names:
                return message

    def ask(self, command: str, **arguments: Any) -> Any:
        assert self.process.stdin
        request = {"seq": 1, "type": "request", "command": command, "arguments": arguments}
        self.process.stdin.write(framed(json.dumps(request).encode()))
        self.process.stdin.flush()
        response = self.until(command)
        if not response["success"]:
            raise RuntimeError(response["message"])
        return response["body"]

    def go(self, command: str) -> str:
        """Makes a request that moves the program. Gives `step 3` for a stop, or `exit 0`."""
        self.ask(command, threadId=1)
        body = self.until("stopped", "exited")["body"]
        if "exitCode" in body:
            return f"exit {body['exitCode']}"
        return f"{body['reason']} {self.ask('stackTrace', levels=1)['stackFrames'][0]['line']}"

    def break_at(self, path: str | Path, *breakpoints: dict[str, Any]) -> None:
        self.ask("setBreakpoints", source={"path": str(path)}, breakpoints=breakpoints)

    def watch(self, name: str) -> None:
        data_id = self.ask("dataBreakpointInfo", name=name)["dataId"]
        self.ask("setDataBreakpoints", breakpoints=[{"dataId": data_id}])

    def value(self, expression: str) -> str:
        return str(self.ask("evaluate", expression=expression)["result"])
