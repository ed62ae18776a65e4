"""What a program may do with files, imports and the environment."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import file_size_limit

CASPIAN = os.path.abspath(os.environ["CASPIAN"])
READ = ("--allow-fs-read", "data")
WRITE = ("--allow-fs", "data")


class Sandbox(unittest.TestCase):
    """The program is app/main.casp; data/ is the folder to grant, and data2/ is never granted."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.root = Path(folder.name).resolve()
        for name in ("app", "data", "data2"):
            (self.root / name).mkdir()
        self.data = self.root / "data"
        self.note = self.data / "note.txt"
        self.note.write_text("note")
        self.private = self.root / "data2/private.txt"
        self.private.write_text("private")

    def run_code(self, code, *flags, arguments=(), **options):
        (self.root / "app/main.casp").write_text(code)
        command = [CASPIAN, "run", *flags, "app/main.casp", *arguments]
        options.setdefault("stdin", subprocess.DEVNULL)
        return subprocess.run(
            command, cwd=self.root, capture_output=True, text=True, timeout=60, **options
        )

    def prints(self, code, expected, *flags, **options):
        result = self.run_code(code, *flags, **options)
        self.assertEqual((result.returncode, result.stdout), (0, expected + "\n"), result.stderr)

    def raises(self, code, error, message, *flags, **options):
        caught = f"$e = catch\n{code}\nend\nputs $e.class_name, $e.message"
        result = self.run_code(caught, *flags, **options)
        self.assertEqual(result.stdout.split("\n")[0], "puck.uno/error/" + error, result)
        self.assertIn(message, result.stdout)


class Files(Sandbox):
    def test_write_append_list_and_delete(self):
        code = """
            %fs.write('data/b.txt', 'é')
            %fs.append('data/b.txt', "\\r\\n")
            %fs.append('data/a.txt', 'new')
            %fs.delete('data/note.txt')
            puts([%fs.read('data/b.txt'), %fs.list('data'), %fs.exists?('data/a.txt')])
        """
        self.prints(code, '["é\\r\\n",["a.txt","b.txt"],true]', *WRITE)
        self.assertEqual((self.data / "b.txt").read_bytes(), "é\r\n".encode())

    def test_missing_files(self):
        for path in ("data/no", "data/no/no", "data/note.txt/no"):
            self.prints(f"puts %fs.exists?('{path}')", "false", *READ)
        for call in ("read('data/no')", "list('data/no')", "delete('data/no')"):
            self.raises(f"%fs.{call}", "io", "'data/no': No such file", *WRITE)
        self.raises("%fs.write('data/no/a', '')", "io", "No such file", *WRITE)

    def test_a_folder_is_not_a_file(self):
        for call in ("read('data')", "write('data', '')", "append('data', '')", "delete('data')"):
            self.raises(f"%fs.{call}", "io", "it is a folder", *WRITE)
        self.raises("%fs.write('data/new/', '')", "io", "names a folder", *WRITE)

    def test_a_pipe_does_not_block(self):
        os.mkfifo(self.data / "pipe")
        for call in ("read('data/pipe')", "write('data/pipe', '')", "append('data/pipe', '')"):
            self.raises(f"%fs.{call}", "io", "not a regular file", *WRITE)
        self.raises("%fs.list('data/pipe')", "io", "Not a directory", *WRITE)
        self.raises("%('../data/pipe')", "import", "not a regular file", *WRITE)

    def test_bad_paths(self):
        self.raises("%fs.read('')", "argument", "empty", *READ)
        self.raises('%fs.read("data/note.txt\\u0000x")', "argument", "NUL", *READ)
        self.raises("%fs.read('a/' * 5000)", "argument", "too long", *READ)
        self.raises("%fs.write('data/a', 1)", "type", "needs a string", *WRITE)

    def test_encodings(self):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
            self.note.write_bytes("café\r\nb".encode(encoding))
            self.prints("puts %fs.read('data/note.txt').lines", '["café","b"]', *READ)

    def test_bytes_that_are_not_utf8(self):
        self.note.write_bytes(b"a\ncaf\xe9")
        self.raises("%fs.read('data/note.txt')", "io", "line 2, column 4", *READ)
        (self.data / os.fsdecode(b"\xff")).touch()
        self.raises("%fs.list('data')", "io", "is not UTF-8", *READ)

    def test_write_keeps_the_mode(self):
        self.note.chmod(0o660)
        self.prints("puts %fs.write('data/note.txt', 'new')", "null", *WRITE)
        self.assertEqual((self.note.read_text(), self.note.stat().st_mode & 0o777), ("new", 0o660))

    def test_a_failed_write_loses_nothing(self):
        for method in ("write", "append"):
            code = f"%fs.{method}('data/note.txt', 'x' * 5000)"
            self.raises(code, "io", "File too large", *WRITE, preexec_fn=file_size_limit(1000))
            self.assertEqual(self.note.read_text(), "note")
            self.assertEqual(os.listdir(self.data), ["note.txt"])

    def test_a_file_larger_than_the_memory_limit(self):
        os.truncate(self.note, 1 << 30)
        result = self.run_code("%fs.read('data/note.txt')", *READ, "--max-memory", "64M")
        self.assertEqual(result.returncode, 3, result.stderr)


class Confinement(Sandbox):
    def test_a_refusal_names_the_flag(self):
        for call in ("read('data/note.txt')", "exists?('data/no')", "list('data')"):
            self.raises(f"%fs.{call}", "permission", "--allow-fs-read data\n")
        self.raises("%fs.read('app/main.casp')", "permission", "--allow-fs-read app\n")

    def test_reading_does_not_grant_writing(self):
        for call in ("write('data/a', '')", "append('data/a', '')", "delete('data/note.txt')"):
            self.raises(f"%fs.{call}", "permission", "--allow-fs data\n", *READ)
        self.assertEqual(os.listdir(self.data), ["note.txt"])

    def test_paths_that_leave_the_folder(self):
        (self.data / "file").symlink_to(self.private)
        (self.data / "folder").symlink_to("../data2")
        for path in (
            "data2/private.txt",
            "data/../data2/private.txt",
            "data/no/../../data2/private.txt",
            self.private,
            "data/file",
            "data/folder/private.txt",
            "data/no/../folder/private.txt",
            "data/folder/../note.txt",
        ):
            for call in ("read('{}')", "exists?('{}')", "write('{}', 'x')", "append('{}', 'x')"):
                with self.subTest(call.format(path)):
                    self.raises("%fs." + call.format(path), "permission", "--allow-fs", *WRITE)
        self.raises("%fs.delete('data/folder/private.txt')", "permission", "symbolic link", *WRITE)
        self.raises("%fs.list('data/..')", "permission", "--allow-fs-read", *WRITE)
        self.assertEqual(self.private.read_text(), "private")

    def test_a_dangling_link_is_not_followed_out(self):
        (self.data / "link").symlink_to("../data2/new.txt")
        for method in ("write", "append"):
            self.raises(f"%fs.{method}('data/link', 'x')", "permission", "symbolic link", *WRITE)
        self.assertFalse((self.root / "data2/new.txt").exists())

    def test_paths_that_stay_inside(self):
        (self.data / "link").symlink_to("note.txt")
        for path in (self.note, "data/link", "data/../data/./note.txt"):
            self.prints(f"puts %fs.read('{path}')", "note", *READ)
        self.prints("%fs.write('data/link', 'new')\nputs %fs.read('data/note.txt')", "new", *WRITE)

    def test_the_granted_folder_may_be_a_link(self):
        (self.root / "alias").symlink_to("data")
        self.prints("puts %fs.read('data/note.txt')", "note", "--allow-fs-read", "alias/")

    def test_delete_removes_a_link_and_not_its_target(self):
        (self.data / "link").symlink_to(self.private)
        self.prints("%fs.delete('data/link')\nputs %fs.list('data')", '["note.txt"]', *WRITE)
        self.assertTrue(self.private.exists())

    def test_a_loop_of_links(self):
        (self.data / "loop").symlink_to("loop")
        self.raises("%fs.read('data/loop')", "io", "symbolic links", *READ)
        self.raises("%fs.delete('data/loop/a')", "io", "cannot delete", *WRITE)
        self.assertTrue((self.data / "loop").is_symlink())


class Imports(Sandbox):
    LIBRARY = "function &f()\r\n\treturn 'é'\r\nend\r\n"

    def test_from_the_programs_folder_and_below(self):
        (self.root / "app/lib").mkdir()
        (self.root / "app/lib/a.casp").write_text("puts %('../b.casp').f")
        (self.root / "app/b.casp").write_bytes(self.LIBRARY.encode("utf-16"))
        self.prints("%('./lib/a.casp')", "é")

    def test_from_elsewhere_needs_permission(self):
        (self.data / "a.casp").write_text(self.LIBRARY)
        (self.root / "app/link.casp").symlink_to("../data/a.casp")
        for path in ("../data/a.casp", self.data / "a.casp", "./link.casp"):
            self.raises(f"%('{path}')", "permission", "--allow-fs-read")
            self.prints(f"puts %('{path}').f", "é", *READ)

    def test_a_file_runs_once_under_any_name(self):
        (self.root / "app/a.casp").write_text("puts 'ran'")
        (self.root / "app/b.casp").symlink_to("a.casp")
        self.prints("%('./a.casp')\n%('../app/a.casp')\n%('./b.casp')", "ran")

    def test_files_that_cannot_be_imported(self):
        self.raises("%('./a.casp')", "import", "'app/a.casp': No such file")
        (self.root / "app/a.casp").write_bytes(b"# \xff")
        self.raises("%('./a.casp')", "import", "line 1, column 3")
        os.truncate(self.root / "app/a.casp", (64 << 20) + 1)
        self.raises("%('./a.casp')", "import", "64 MiB")


class Surroundings(Sandbox):
    ENVIRONMENT = {"COLOUR": "grün", "SIZE": "9", "BYTES": os.fsdecode(b"a\xff")}

    def test_the_environment_needs_permission(self):
        self.raises("%env['SIZE']", "permission", "--allow-env=SIZE", env=self.ENVIRONMENT)

    def test_named_variables(self):
        flag = "--allow-env=COLOUR,UNSET"
        code = "puts([%env['COLOUR'], %env['UNSET']])"
        self.prints(code, '["grün",null]', flag, env=self.ENVIRONMENT)
        self.raises("%env['SIZE']", "permission", "--allow-env=SIZE", flag, env=self.ENVIRONMENT)

    def test_the_whole_environment(self):
        code = "puts([%env['SIZE'], %env[\"SIZE\\u0000\"]])"
        self.prints(code, '["9",null]', "--allow-env", env=self.ENVIRONMENT)
        self.raises("%env['BYTES']", "io", "byte 2 is 0xFF", "--allow-env", env=self.ENVIRONMENT)

    def test_arguments(self):
        self.prints("puts %argv + %engine.argv", '["é","-x","é","-x"]', arguments=("é", "-x"))

    def test_time_and_seed(self):
        self.prints("puts %now", "1700000000", "--now", "1700000000")
        drawn = [self.run_code("puts %random.uuid", "--seed", seed).stdout for seed in "112"]
        self.assertEqual(drawn[0], drawn[1])
        self.assertNotEqual(drawn[0], drawn[2])


if __name__ == "__main__":
    unittest.main()
