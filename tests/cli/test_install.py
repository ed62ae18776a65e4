"""What is installed works with nothing of the checkout, and so does Caspian as a subproject."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["CASPIAN"]).parent
SANITIZED = "CASPIAN_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text(encoding="utf-8")


@unittest.skipIf(SANITIZED, "a sanitised build is not one to install")
class InstallTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        cls.call("cmake", "--install", BUILD, "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved prefix")
        cls.program = cls.prefix / "bin/caspian"
        cls.share = cls.prefix / "share"
        cls.examples = cls.share / "doc/caspian/examples"

    @classmethod
    def call(cls, *words, status=0):
        done = subprocess.run(
            words, cwd=cls.folder, capture_output=True, encoding="utf-8", check=False, timeout=300
        )
        if done.returncode != status:
            raise AssertionError(f"{words}: {done.returncode}\n{done.stdout}{done.stderr}")
        return done.stdout + done.stderr

    def helps(self, *path):
        text = self.call(self.program, *path, "--help")
        yield path, text
        for listing in re.findall(r"^Commands:\n((?:  .*\n)+)", text, re.M):
            for line in listing.splitlines():
                yield from self.helps(*path, line.split()[0])

    def bash_offers(self, *words):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _caspian; '
        script += 'echo "${COMPREPLY[@]}"'
        completion = self.share / "bash-completion/completions/caspian"
        return self.call("bash", "-c", script, completion, "caspian", *words).split()

    def test_the_example_host_builds_and_resumes_in_another_process(self):
        source = self.examples / "embedding"
        self.call("cmake", "-S", source, "-B", "host", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call("cmake", "--build", "host")
        self.assertEqual(self.call("host/orders", "start", "o.json"), "Approve 1260?\n")
        self.assertEqual(
            self.call("host/orders", "approve", "o.json"), "approved: true\nAda: 1260\n"
        )

    def test_the_library_stands_alone(self):
        for header in (self.prefix / "include/caspian").iterdir():
            for name in re.findall(r"#include (.*)", header.read_text(encoding="utf-8")):
                self.assertRegex(name, r'^(<[a-z_]+>|"caspian/\w+\.hpp")$')
        symbols = self.call("nm", "-g", next(self.prefix.rglob("libcaspian.a")))
        self.assertNotRegex(symbols, r" _?(pcre2_|utf8proc_|blake3_|SHA256)")

    def test_the_man_page_and_completions_have_every_command_and_flag(self):
        page = (self.share / "man/man1/caspian.1").read_text(encoding="utf-8").replace("\\-", "-")
        zsh = (self.share / "zsh/site-functions/_caspian").read_text(encoding="utf-8")
        fish = (self.share / "fish/vendor_completions.d/caspian.fish").read_text(encoding="utf-8")
        commands = list(self.helps())[1:]
        self.assertGreater(len(commands), 10)
        for path, text in commands:
            name = " ".join(path)
            with self.subTest(name):
                self.assertIn(path[-1], self.bash_offers(*path[:-1], ""))
                flags = re.findall(r"^  (?:-\w,)?(--[\w-]+)", text, re.M)
                self.assertEqual(self.bash_offers(*path, "--"), flags)
                section = page.split(f".SS caspian {name}\n")[1].split("\n.SS")[0]
                self.assertIn(f"Examples:\n.RS\n.nf\ncaspian {name}", section)
                branch = zsh.split(f"\n    '{name}')\n")[1].split(";;")[0]
                for flag in flags:
                    self.assertIn(flag, section)
                    self.assertIn(f'"{flag}:', branch)
                    self.assertIn(f"'__caspian_in {name}' -l {flag[2:]} ", fish)
        self.assertEqual(self.bash_offers("cache", ""), ["stats", "clean"])

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's tools")
    def test_the_deb_runs_an_example_and_has_its_notices(self):
        deb = self.call(ROOT / "packaging/deb.sh", BUILD, self.folder).splitlines()[0]
        self.assertIn("libc6 (>=", self.call("dpkg-deb", "--field", deb, "Depends"))
        self.call("dpkg-deb", "--extract", deb, "deb")
        docs = self.folder / "deb/usr/share/doc/caspian"
        self.assertEqual(
            self.call("deb/usr/bin/caspian", docs / "examples/references.casp"),
            (docs / "examples/references.out").read_text(encoding="utf-8"),
        )
        for package in ("libpcre2-dev", "libcli11-dev", "nlohmann-json3-dev"):
            self.assertTrue((docs / f"third-party/{package}.copyright").stat().st_size)

    def test_as_a_subproject_it_leaves_its_parent_alone(self):
        """`./dev test --threads` goes on to build this way."""
        origin = self.folder / "origin"
        shutil.copytree(
            ROOT, origin, ignore=shutil.ignore_patterns(".*", "build", "build-*", "node_modules")
        )
        git = ("git", "-C", origin, "-c", "user.name=caspian", "-c", "user.email=c@example.org")
        self.call(*git, "init", "-q")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "-qm", "Copy")
        self.call(
            *("cmake", "-S", self.examples / "embedding", "-B", "parent"),
            f"-DCASPIAN_GIT_URL=file://{origin}",
            "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        )
        cache = (self.folder / "parent/CMakeCache.txt").read_text(encoding="utf-8")
        self.assertIn("\nCMAKE_BUILD_TYPE:STRING=\n", cache)
        units = json.loads((self.folder / "parent/compile_commands.json").read_bytes())
        commands = {Path(unit["file"]).name: unit["command"] for unit in units}
        self.assertIn("unity_embed_cxx.cxx", commands)
        self.assertNotIn("unity_cli_cxx.cxx", commands)
        self.assertFalse([unit for unit in units if "/tests/" in unit["file"]])
        self.assertNotRegex(commands["orders.cpp"], r" -(W|f|O|D)")
        self.assertEqual(re.findall(r"caspian-src[\w/]*", commands["orders.cpp"]), ["caspian-src/include"])
