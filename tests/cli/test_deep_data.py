"""Built-in methods on data that is very deep, very large or heavily shared."""

import json
import os
import random
import subprocess
import unittest

DEEP = """
function &deep($levels, $core)
	$list = [$core]
	$levels.times do
		$list = [$list]
	end
	return $list
end
"""

# Unfolded, $a has 2 ** 60 leaves.
SHARED = "$a = ['leaf']\n60.times do\n$a = [$a, $a]\nend\n"


def run(code, *options, input=""):
    command = [os.environ["CASPIAN"], "run", *options, "-e", code]
    return subprocess.run(command, input=input, capture_output=True, text=True, timeout=300)


class DataCase(unittest.TestCase):
    def prints(self, code, expected, *options, input=""):
        result = run(code, *options, input=input)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertEqual(result.stdout.split(), expected.split())


class MillionDeep(DataCase):
    def test_compared(self):
        code = """
            $a = &deep(1000000, 1)
            puts $a == &deep(1000000, 1), $a == &deep(1000000, 2)
        """
        self.prints(DEEP + code, "true false")

    def test_printed_and_emitted(self):
        result = run(DEEP + "$a = &deep(1000000, 1)\nputs $a, %json.emit($a)")
        line = "[" * 1_000_001 + "1" + "]" * 1_000_001 + "\n"
        self.assertTrue(result.stdout == line * 2, result.stderr)

    def test_flattened_hashed_and_ordered(self):
        code = """
            $pair = [&deep(1000000, 2), &deep(1000000, 1)]
            puts $pair.flatten, $pair.unique.length, $pair.min.flatten
        """
        self.prints(DEEP + code, "[2,1] 2 [1]")

    def test_hash(self):
        code = """
            $h = {}
            1000000.times do
                $h = {k: $h}
            end
            puts $h.to_json.length
        """
        self.prints(code, str(len('{"k":}') * 1_000_000 + 2))


class Shared(DataCase):
    USES = ["puts $a", "$a.to_json", "$a.join", "$a.flatten", "%json.emit($a, pretty: true)"]

    def test_stops_at_the_step_limit(self):
        for use in self.USES:
            with self.subTest(use):
                self.assertEqual(run(SHARED + use, "--max-steps", "10000").returncode, 3)

    def test_stops_at_the_memory_limit(self):
        for use in self.USES:
            with self.subTest(use):
                self.assertEqual(run(SHARED + use, "--max-memory", "16M").returncode, 3)

    def test_a_far_index_is_counted_before_it_is_taken(self):
        for use in ["$a[100000000000] = 1", "$a.insert(100000000000, 1)", "$a[0, 1e30] = 1"]:
            with self.subTest(use):
                self.assertEqual(run("$a = []\n" + use).returncode, 3)


class Large(DataCase):
    def test_set_methods_take_linear_steps(self):
        code = """
            $rows = []
            50000.times do ($n)
                $rows.push([0, {id: "row #{$n % 40000}"}])
            end
            $some = $rows.first(30000)
            puts $rows.unique.length, $rows.union($some).length
            puts $rows.intersection($some).length, $rows.difference($some).length
        """
        self.prints(code, "40000 40000 30000 10000", "--max-steps", "200000")

    def test_one_instance_with_its_own_equality_keeps_unique_linear(self):
        code = """
            $odd = instance
                method ==($other)
                    return false
                end
            end
            $items = [$odd]
            50000.times do ($n)
                $items.push($n)
            end
            puts $items.unique.length
        """
        self.prints(code, "50001", "--max-steps", "200000")

    def test_sorting_is_stable_for_every_kind_of_key(self):
        rng = random.Random(1)
        kinds = {
            "small integers": lambda: rng.randrange(-50, 50),
            "wide integers": lambda: rng.randrange(-(2**63), 2**63),
            "numbers": lambda: rng.choice([rng.uniform(-9, 9), rng.randrange(-9, 9), -0.0]),
            "wide numbers": lambda: rng.choice([2**60 + rng.randrange(3), 2.0**60, 0.5]),
            "strings": lambda: "".join(rng.choices("aé\0", k=rng.randrange(12))),
            "long strings": lambda: "one prefix" + "\0" * rng.randrange(20) + rng.choice(["", "z"]),
            "arrays": lambda: [rng.randrange(3) for _ in range(rng.randrange(4))],
        }
        code = """
            $keys = %json.parse(%stdin.read)
            $places = []
            $keys.length.times do ($n)
                $places.push($n)
            end
            puts $places.sort_by do ($n) $keys[$n] end
            puts $places.sort do ($a, $b)
                $low = [$keys[$a], $keys[$b]].min
                $low == $keys[$a] ? 0 : 1
            end
        """
        for kind, draw in kinds.items():
            for size in (7, 255, 1500):
                with self.subTest(kind=kind, size=size):
                    keys = [draw() for _ in range(size)]
                    order = sorted(range(size), key=keys.__getitem__)
                    line = json.dumps(order, separators=(",", ":"))
                    self.prints(code, f"{line} {line}", input=json.dumps(keys))
