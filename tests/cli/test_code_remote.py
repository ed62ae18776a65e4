"""`caspian code push` and `pull`, with a folder and with nginx on loopback."""

import base64
import os
import shutil
import socket
import subprocess
import time
from unittest import mock

from codebase_support import FORMAT1, LIBRARY, CodebaseCase

NGINX = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {{}}
http {{
    access_log access.log;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server {{
        listen 127.0.0.1:{port};
        root root;
        location /code/ {{ dav_methods PUT; create_full_put_path on; }}
        location /read-only/ {{ alias root/code/; }}
        location /private/ {{ return 401; }}
        location = /drops/caspian-index {{ alias root/code/caspian-index; }}
        location ~ ^/drops/ {{ return 444; }}
        location /corrupts/ {{
            alias root/code/;
            sub_filter_types *; sub_filter multiplying multiplyinG;
        }}
        location /stalls/ {{ alias root/code/; limit_rate 1; }}
    }}
}}
"""


def blake3(data):
    raw = subprocess.run(["b3sum", "--raw"], input=data, capture_output=True, check=True).stdout
    return base64.b32encode(raw).decode().rstrip("=").lower()


class RemoteCase(CodebaseCase):
    def setUp(self):
        super().setUp()
        self.add(LIBRARY)
        self.other = self.project("other")

    def refused(self, remote, *options, status):
        message = self.error("code", "pull", *options, remote, status=status, cwd=self.other)
        self.assert_empty(self.other)
        return message


class FolderTest(RemoteCase):
    def setUp(self):
        super().setUp()
        self.remote = self.folder / "remote"
        self.assertEqual(self.data("push", self.remote)["definitions"], 5)

    def test_only_missing_definitions_move(self):
        self.assertEqual(self.data("push", self.remote)["files"], 0)
        part = self.data("pull", self.remote, self.names()["quad"][:8], cwd=self.other)
        self.assertEqual((part["definitions"], part["names"]), (2, ["quad", "twice"]))
        self.assertEqual(self.data("pull", self.remote, cwd=self.other)["definitions"], 3)
        self.assertEqual(self.code("export", cwd=self.other), self.code("export"))
        self.code("verify", cwd=self.other)

    def test_names_move_forward_and_conflicts_are_kept(self):
        self.code("pull", self.remote, cwd=self.other)
        self.add("function &alone() 1 end", "one.casp")
        self.assertEqual(self.data("pull", self.remote)["names"], [])
        self.code("push", self.remote)
        self.assertEqual(self.data("push", self.remote, cwd=self.other)["names"], [])
        self.assertEqual(self.data("pull", self.remote, cwd=self.other)["names"], ["alone"])

        self.add("function &alone() 2 end", "one.casp")
        self.code("push", self.remote)
        self.add("function &alone() 3 end", "other/one.casp", cwd=self.other)
        for command in ("push", "pull"):
            result = self.data(command, self.remote, cwd=self.other, status=1)
            self.assertEqual(result["conflicts"], ["alone"])
        self.assertEqual(self.code("run", "alone", cwd=self.other), "3\n")
        self.code("pull", "--force", self.remote, cwd=self.other)
        self.assertEqual(self.code("run", "alone", cwd=self.other), "2\n")

    def test_going_back_to_an_earlier_version_travels(self):
        other = self.project("second")
        for value in (1, 2):
            self.add(f"function &f() {value} end")
            self.code("push", "back")
            self.code("pull", "../back", cwd=other)
        self.add("function &f() 1 end")
        self.code("pull", "back")
        self.assertEqual(self.code("run", "f"), "1\n")
        self.code("push", "back")
        self.code("push", "../back", cwd=other)
        self.code("pull", "../back", cwd=other)
        self.assertEqual(self.code("run", "f", cwd=other), "1\n")

    def test_any_damaged_or_missing_file_stores_nothing(self):
        for path in sorted(self.remote.iterdir()):
            sound = path.read_bytes()
            for damaged in (sound[:-1], sound + b"x", sound[:40] + b"\xff" + sound[41:], b""):
                if damaged != sound:
                    path.write_bytes(damaged)
                    self.assertIn("remote", self.refused(self.remote, status=1))
            path.unlink()
            self.refused(self.remote, status=2 if path.name == "caspian-index" else 1)
            path.write_bytes(sound)

    def test_source_is_rehashed_even_if_the_checksums_agree(self):
        index = self.remote / "caspian-index"
        lines = index.read_text().rsplit("end ", 1)[0]
        (path,) = (path for path in self.remote.glob("*.def") if b"* 2" in path.read_bytes())
        for old, new, message in [
            (b"* 2", b"* 3", "does not have that hash"),
            (b"# Doubles a number.", b"puts 'other things'", "not just one function"),
        ]:
            edited = path.read_bytes().replace(old, new)
            (self.remote / f"{blake3(edited)}.def").write_bytes(edited)
            text = lines.replace(path.stem, blake3(edited))
            index.write_text(f"{text}end #{blake3(text.encode())}\n")
            self.assertIn(message, self.refused(self.remote, status=1))

    def test_a_newer_format_is_refused(self):
        self.write("remote/caspian-index", "caspian remote 2\n")
        self.assertIn("has format 2", self.refused(self.remote, status=1))
        self.code("push", self.remote, status=1)

    def test_the_format_1_sample_still_pulls(self):
        self.code("pull", FORMAT1 / "remote", cwd=self.other)
        expected = (FORMAT1 / "export.txt").read_text(encoding="utf-8")
        self.assertEqual(self.code("export", cwd=self.other), expected)


class HttpTest(RemoteCase):
    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, no_proxy="*", HOME=str(self.folder)))
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        settings = self.write("nginx/nginx.conf", NGINX.format(port=port))
        program = shutil.which("nginx") or "/usr/sbin/nginx"
        self.server = subprocess.Popen(
            [program, "-p", settings.parent, "-c", settings, "-e", "error.log"]
        )
        self.addCleanup(self.server.wait)
        self.addCleanup(self.server.kill)
        while not (settings.parent / "nginx.pid").exists():
            self.assertIsNone(self.server.poll())
            time.sleep(0.01)
        self.url = f"http://127.0.0.1:{port}"
        self.assertEqual(self.data("push", self.url + "/code")["definitions"], 5)

    def test_only_missing_definitions_move(self):
        self.code("pull", self.url + "/code/", cwd=self.other)
        self.assertEqual(self.code("export", cwd=self.other), self.code("export"))
        self.write("nginx/access.log", "")
        self.code("push", self.url + "/code")
        self.code("pull", self.url + "/read-only", cwd=self.other)
        self.assertNotRegex(self.read("nginx/access.log"), r"PUT|\.def")

    def test_a_bad_reply_stores_nothing(self):
        self.assertIn("it is corrupt", self.refused(self.url + "/corrupts", status=1))
        self.assertIn("GET " + self.url + "/drops/", self.refused(self.url + "/drops", status=2))
        self.assertIn("nothing has been pushed", self.refused(self.url + "/code/none", status=2))
        self.assertIn("too slow", self.refused(self.url + "/stalls", "--timeout", "1", status=2))
        message = self.refused(self.url.replace("//", "//me:secret@") + "/private", status=2)
        self.assertIn("answered 401", message)
        self.assertNotIn("secret", message)
        next((self.folder / "nginx/root/code").glob("*.def")).write_bytes(b"x" * (2 << 20))
        self.assertIn("over the limit", self.refused(self.url + "/code", status=1))

    def test_a_failed_push_says_why(self):
        self.add("function &more() 1 end", "more.casp")
        self.assertIn("answered 405", self.error("code", "push", self.url + "/read-only", status=2))
        self.assertIn("PUT ", self.error("code", "push", self.url + "/drops", status=2))
        self.assertEqual(self.data("pull", self.url + "/code", cwd=self.other)["definitions"], 5)
