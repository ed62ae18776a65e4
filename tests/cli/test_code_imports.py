"""`%('#hash')`."""

import shutil

from codebase_support import LIBRARY, CodebaseCase


class ImportByHashTest(CodebaseCase):
    def setUp(self):
        super().setUp()
        self.add(LIBRARY)
        self.old = self.names()

    def test_two_versions_live_in_one_program(self):
        self.add(LIBRARY.replace("* 2", "* 3"))
        self.write(
            "sub/main.casp",
            f"$old = %('{self.old['quad']}')\n$new = %('{self.names()['quad'][:7]}')\n"
            "puts &old(1), &new(1)  # expect: 4\n# expect: 9\n",
        )
        self.assertEqual(self.output(self.folder / "sub/main.casp", cwd="/"), "4\n9\n")
        self.caspian("test", "sub")
        self.assertEqual(self.output("check", "sub/main.casp"), "")
        hashes = self.report("hash", "sub/main.casp")
        self.assertEqual(hashes, {"old": self.old["quad"], "new": self.names()["quad"]})

    def test_members_of_a_group_and_computed_hashes(self):
        program = "%argv.each do ($hash) puts &(%($hash))(3) end"
        output = self.output("-e", program, self.old["even"], self.old["odd"], self.old["even"])
        self.assertEqual(output, "false\ntrue\nfalse\n")

    def test_it_has_the_parameter_names_first_stored(self):
        self.add(LIBRARY.replace("$n", "$count"))
        self.code("rename", "twice", "double")
        self.code("gc", "--keep-days", "0")
        self.assertEqual(self.output("-e", f"puts %('{self.old['quad']}').call(n: 1)"), "4\n")

    def test_a_class_is_one_class_however_it_is_reached(self):
        self.add("$node = class\nend\nfunction &make() $node.new end\n", "node.casp")
        make, node = self.names()["make"], self.names()["node"]
        program = f"puts %('{make}').call.object.isa?(%('{node[:9]}'))"
        self.assertEqual(self.output("-e", program), "true\n")

    def test_a_module_keeps_its_names(self):
        self.write("asks.casp", "function &ok?($n) %call.blocks.any? ? yield($n) : $n end\n")
        self.add("$asks = %('./asks.casp')\n", "main.casp")
        program = f"$m = %('{self.names()['asks']}'); puts $m.ok?(n: 1), $m.ok?(2) do ($x) -$x end"
        self.assertEqual(self.output("-e", program), "1\n-2\n")

    def test_failures_are_catchable_and_checked(self):
        for typed, message in [
            ("#aaaaaaaaaa", "the codebase has no hash that starts with #aaaaaaaaaa"),
            ("#no!", "a hash is `#` and up to 52"),
        ]:
            self.write("main.casp", f"$e = catch %('{typed}') end\nputs $e.message\n")
            self.assertIn(message, self.output("main.casp"))
            self.assertIn(message, self.output("check", "main.casp", status=1))
        shutil.rmtree(self.folder / ".caspian")
        self.assertIn("there is no codebase", self.output("main.casp"))

    def test_a_test_is_not_skipped_once_its_hash_is_gone(self):
        self.write("t/a.casp", f"puts %('{self.old['alone'][:9]}').call  # expect: alone\n")
        self.caspian("test", "t")
        shutil.rmtree(self.folder / ".caspian")
        self.caspian("test", "t", status=1)

    def test_a_snapshot_from_any_statement_resumes_with_no_codebase(self):
        self.write(
            "main.casp",
            f"$n = 1\n$odd = %('{self.old['odd'][:8]}')\n"
            f"function &late($n) %('{self.old['quad'][:8]}').call($n) end\n"
            "puts [&odd($n), &late($n)]\n",
        )
        for nth in range(1, 18):
            self.caspian("dump", "--nth", nth, "-o", f"{nth}.json", "main.casp")
        shutil.rmtree(self.folder / ".caspian")
        for nth in range(1, 18):
            self.assertEqual(self.output("resume", f"{nth}.json"), "[true,4]\n")
