"""Edits that a person might make to a snapshot: sound ones resume, and the others name a place."""

import json

from support import ProgramCase


class EditCase(ProgramCase):
    def dump(self, source, line, *options):
        self.write("main.casp", source)
        return json.loads(self.output("dump", "--at", line, *options, "main.casp"))

    def resumed(self, snapshot, *options):
        self.write("s.json", json.dumps(snapshot))
        self.caspian("inspect", "--check", "s.json")
        return self.output("resume", *options, "s.json")

    def refused(self, snapshot, path, problem):
        self.write("s.json", json.dumps(snapshot))
        verdict = self.report("inspect", "--check", self.folder / "s.json", status=2)
        self.assertEqual(verdict["path"], path)
        self.assertIn(problem, verdict["problem"])
        if "resume" in snapshot:
            self.assertIn(f"{path}: {verdict['problem']}", self.error("resume", "s.json", status=2))


def variable(snapshot, name):
    return snapshot["call_stack"][0]["locals"][name]


def target(snapshot, name):
    return snapshot["references"][variable(snapshot, name)]


def details(snapshot, object_id):
    return next(entry for entry in snapshot["resume"]["objects"] if entry["id"] == object_id)


def add_object(snapshot, kind, bucket, /, **platter_keys):
    number = snapshot["sequence"]
    snapshot["sequence"] += 2
    platter = {"class": f"puck.uno/{kind}", **platter_keys}
    stack = {"shadow": {}, str(number + 1): platter}
    snapshot["objects"][str(number)] = {"bucket": bucket, "stack": stack}
    return str(number)


class SoundEditTest(EditCase):
    def test_a_shared_scalar_changes_for_all_who_share_it(self):
        snapshot = self.dump("$a = 1\n$b = [$a]\nputs $a, $b", 3)
        snapshot["objects"][target(snapshot, "a")]["bucket"]["value"] = 2.5
        self.assertEqual(self.resumed(snapshot), "2.5\n[2.5]\n")

    def test_a_variable_gets_a_value_of_another_type(self):
        snapshot = self.dump("$a = 1\nputs $a + 1", 2)
        del snapshot["objects"][target(snapshot, "a")]
        text = add_object(snapshot, "string", {"value": "x"})
        snapshot["references"][variable(snapshot, "a")] = text
        self.assertEqual(self.resumed(snapshot), "x1\n")

    def test_a_loop_sees_an_added_element(self):
        snapshot = self.dump("$h = {a: 1}\n$h.each do ($key, $n)\n\tputs $key\nend", 3)
        table = target(snapshot, "h")
        element = add_object(snapshot, "hash_element", {}, bucket={"parent": table, "key": "b"})
        snapshot["references"][element] = add_object(snapshot, "null", {"value": None})
        snapshot["objects"][table]["bucket"]["b"] = element
        self.assertEqual(self.resumed(snapshot), "a\nb\n")

    def test_an_operand_the_arguments_and_a_later_line_change(self):
        snapshot = self.dump("function &f()\n\treturn 2\nend\nputs 10 * &f()\nputs 'old'", 2)
        resume = snapshot["resume"]
        self.assertEqual(resume["frames"][0]["working"][-1], {"value": 10})
        resume["frames"][0]["working"][-1] = {"value": 2**63}
        resume["arguments"] = ["new"]
        resume["sources"][0]["text"] = resume["sources"][0]["text"].replace("'old'", "%argv")
        product, arguments = self.resumed(snapshot).split()
        self.assertEqual((float(product), arguments), (2.0**64, '["new"]'))


class UneditedTest(EditCase):
    def test_a_method_that_its_object_refused(self):
        source = "$n = 1\nmethod $n.double() 2 end"
        report = self.error("run", "--dump-on-error", "s.json", "-e", source, status=1)
        self.assertIn(self.error("resume", "s.json", status=1), report)


class UnsoundEditTest(EditCase):
    def test_a_newer_format_is_named_whatever_else_has_changed(self):
        snapshot = self.dump("puts 1", 1)
        snapshot["resume"] = {"threads": [], "format": 2}
        self.refused(snapshot, "$.resume.format", "format 2, and this release of caspian reads")

    def test_a_position_that_the_source_lacks(self):
        snapshot = self.dump("puts 1", 1)
        snapshot["resume"]["frames"][0]["at"][2] = 3
        self.refused(snapshot, "$.resume.frames[0].at", "statement")

    def test_keys_that_a_tool_has_sorted(self):
        for options in ([], ["--bare"]):
            snapshot = self.dump("$h = {b: 1, a: 2}\nputs $h", 2, *options)
            table = snapshot["objects"]["2"]
            table["bucket"] = dict(sorted(table["bucket"].items()))
            self.refused(snapshot, '$.objects["2"].bucket.b', "order of their elements' IDs")

    def test_a_capture_that_the_source_cannot_make(self):
        snapshot = self.dump("$a = 1\n$b = 2\n$f = closure() $a end\nputs &f()", 4)
        snapshot["objects"][target(snapshot, "f")]["bucket"]["a"] = variable(snapshot, "b")
        self.refused(snapshot, "$.call_stack[0].locals.b", "could have captured")

    def test_a_helper_that_is_its_own_subject(self):
        snapshot = self.dump("$a = []\n$o = $a.object\nputs [$o, 1].unique", 3)
        details(snapshot, target(snapshot, "o"))["parts"] = [target(snapshot, "o")]
        self.refused(snapshot, "$.resume.objects[0].parts", "its own subject")

    def test_a_result_before_its_construct_has_one(self):
        snapshot = self.dump("$a = []\nwhile true\n\tbreak\nend", 3)
        snapshot["resume"]["frames"][0]["working"][-1] = target(snapshot, "a")
        self.refused(snapshot, "$.resume.frames[0].working[1]", "cannot have such a value")

    def test_a_sequence_that_would_run_out(self):
        snapshot = self.dump("puts 1", 1)
        snapshot["sequence"] = 2**55 - 1
        self.refused(snapshot, "$.sequence", "too few IDs")


class BareSnapshotTest(EditCase):
    SOURCE = "$ring = [1]\n$ring.push($ring)\n$n = 5\nputs $ring[1][1][0] + $n\n"

    def code_error(self, snapshot, source):
        self.write("s.json", json.dumps(snapshot))
        return self.error("resume", "--code", self.write("other.casp", source), "s.json", status=2)

    def test_it_goes_on_with_its_data_and_other_code(self):
        snapshot = self.dump(self.SOURCE, 4, "--bare")
        snapshot["objects"][target(snapshot, "n")]["bucket"]["value"] = 7
        self.assertEqual(self.resumed(snapshot, "--code", "main.casp"), "8\n")
        self.write("other.casp", "$ring = 0\n$n = 0\n\nputs $ring\n")
        self.assertEqual(self.resumed(snapshot, "--code", "other.casp"), "[1,[...]]\n")

    def test_the_code_must_declare_its_variables_and_no_others(self):
        snapshot = self.dump(self.SOURCE, 4, "--bare")
        self.assertIn("locals.n: ", self.code_error(snapshot, "$ring = 0\n\n\nputs 1"))
        self.assertIn('lacks "m"', self.code_error(snapshot, "$ring = 0\n$n = 0\n$m = 0\nputs 1"))
        defining = "$ring = 0\n$n = 0\nfunction &f() end\nputs 1"
        self.assertIn("defines $f", self.code_error(snapshot, defining))

    def test_it_must_be_plain_data_at_the_top_level(self):
        for source, problem in {
            "$f = [closure() end]\nputs 1": "plain data",
            "if true\n\tputs 1\nend": "just the top level",
        }.items():
            self.assertIn(problem, self.code_error(self.dump(source, 2, "--bare"), source))
