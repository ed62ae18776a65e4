"""What the tests of `caspian code` share."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from support import ProgramCase

FORMAT1 = Path(__file__).resolve().parent.parent / "codebase" / "store" / "format1"

LIBRARY = """\
# Doubles a number.
function &twice($n)
\t$n * 2  # by multiplying
end

function &quad($n) &twice(&twice($n)) end

function &even($n) $n == 0 ? true : &odd($n - 1) end
function &odd($n) $n == 0 ? false : &even($n - &twice(1) + 1) end

function &alone() 'alone' end
"""


class CodebaseCase(ProgramCase):
    def setUp(self):
        super().setUp()
        self.code("init")

    def code(self, *args, **options):
        return self.output("code", *args, **options)

    def data(self, command, *args, **options):
        return json.loads(self.code(command, "--json", *args, **options))

    def add(self, source, name="lib.casp", command="add", **options):
        return self.data(command, self.write(name, source), **options)

    def names(self, **options):
        return {row["name"]: row["hash"] for row in self.data("list", **options)}

    def hashes(self, source, name="hashed.casp"):
        return self.report("hash", self.write(name, source))

    def project(self, name):
        """A second codebase."""
        self.code("init", name)
        return self.folder / name

    def sql(self, statement, *values, root=None):
        path = (root or self.folder) / ".caspian" / "codebase.db"
        with closing(sqlite3.connect(path)) as database, database:
            return database.execute(statement, values).fetchall()

    def assert_empty(self, root):
        for table in ("trees", "definitions", "texts", "dependencies", "names", "history"):
            self.assertEqual(self.sql(f"SELECT * FROM {table}", root=root), [], table)
