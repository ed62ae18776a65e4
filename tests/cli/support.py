"""What the tests of the commands that run programs share: a scratch folder to work in."""

import json
import os
import resource
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snapshot_files import SnapshotCase

FOUNDING_SOURCE = "$shared = {name: 'Picard'}\n$alias = $shared\n$count = 1\n"
MARK = "# CAPTURED HERE\n"

# The ways in which editors save one text.
SAVED_FORMS: dict[str, Callable[[str], bytes]] = {
    "byte order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
}


def file_size_limit(size: int) -> Callable[[], None]:
    """For `preexec_fn`: the disk is full once a file has this size."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class ProgramCase(SnapshotCase):
    def caspian(self, *args: object, status: int = 0, **options: Any) -> Any:
        options.setdefault("cwd", self.folder)
        if "stdin" not in options:
            options.setdefault("input", "")
        return super().caspian(*args, status=status, errors="replace", **options)

    def output(self, *args: object, **options: Any) -> str:
        return str(self.caspian(*args, **options).stdout)

    def error(self, *args: object, status: int, **options: Any) -> str:
        return str(self.caspian(*args, status=status, **options).stderr)

    def start(self, *args: str) -> "subprocess.Popen[str]":
        """With a pipe for each stream."""
        pipe = subprocess.PIPE
        command = [os.environ["CASPIAN"], *args]
        process = subprocess.Popen(
            command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=pipe, encoding="utf-8"
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def load(self, name: str) -> Any:
        return json.loads(self.read(name))

    def files(self) -> list[str]:
        paths = (path for path in self.folder.rglob("*") if path.is_file())
        return sorted(str(path.relative_to(self.folder)) for path in paths)


def value_of(snapshot: Any, name: str) -> Any:
    """The scalar that a top-level variable holds."""
    variable = snapshot["call_stack"][0]["locals"][name]
    return snapshot["objects"][snapshot["references"][variable]]["bucket"]["value"]
