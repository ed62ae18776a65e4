"""`caspian interface hash` and `diff`. The encoding is that of Pack (github.com/colinrozzi/pack)."""

import hashlib
import json
import random
import struct

from support import SAVED_FORMS, ProgramCase

SELF = b"\xff\xff" + bytes(30)
BOOL, U8, S32, F64, STRING = (bytes([0, code]) + bytes(30) for code in (1, 2, 8, 11, 13))

SHOP = """\
interface shop/cart {
    record line { sku: string, count: u8 }
    enum state { open, paid }
    total: func(lines: list<line>, state: state) -> result<f64, string>
}
"""


def digest(tag, *parts):
    """Pack's encoding, written a second time: a number is a count, and a string a name."""
    data = bytes([tag])
    for part in parts:
        if isinstance(part, str):
            part = struct.pack("<I", len(part.encode())) + part.encode()
        data += struct.pack("<I", part) if isinstance(part, int) else part
    return hashlib.sha256(data).digest()


class InterfaceCase(ProgramCase):
    def hashes(self, text):
        return json.loads(self.output("interface", "hash", "--json", "-", input=text))

    def diff(self, before, after, *flags, status=1):
        self.write("a.wit", before)
        self.write("b.wit", after)
        return self.output("interface", "diff", *flags, "a.wit", "b.wit", status=status)


class Hashes(InterfaceCase):
    def test_an_interface_and_its_parts(self):
        line = digest(0x14, 2, "count", U8, "sku", STRING)
        state = digest(0x15, 2, "open", b"\0", "paid", b"\0")
        total = digest(0x16, 2, digest(0x10, line), state, 1, digest(0x12, F64, STRING))
        cart = digest(0x17, "shop/cart", 2, "line", line, "state", state, 1, "total", total)
        rows = {"": cart, ".line": line, ".state": state, ".total": total}
        self.assertEqual(self.hashes(SHOP), {"shop/cart" + k: v.hex() for k, v in rows.items()})
        self.assertEqual(
            self.output("interface", "hash", "-", input=SHOP),
            "".join(f"{v.hex()}  shop/cart{k}\n" for k, v in rows.items()),
        )

    def test_each_kind_of_type(self):
        unit = digest(0x13, 0)
        tree = digest(0x14, 1, "kids", digest(0x10, SELF))
        cases = {
            "type a = bool": BOOL,
            "type b = option<float64>": digest(0x11, F64),
            "type c = map<string, s32>": digest(0x10, digest(0x13, 2, STRING, S32)),
            "type d = result<_, string>": digest(0x12, unit, STRING),
            "type e = result": digest(0x12, unit, unit),
            "record f { é: u8, z: u8, Z: u8, }": digest(0x14, 3, "Z", U8, "z", U8, "é", U8),
            "variant g { y(u8), x }": digest(0x15, 2, "x", b"\0", "y", b"\1", U8),
            "record h { kids: list<h> }": tree,
            "record i { kids: list<self> }": tree,
            "record j { kids: k }": tree,
            "type k = list<j>": digest(0x10, tree),
            "record l { top: h, next: option<l> }": digest(
                0x14, 2, "next", digest(0x11, SELF), "top", tree
            ),
            "type m = list<m>": digest(0x10, SELF),
            "func n()": digest(0x16, 0, 0),
            "func o(%type: u8) -> (a: u8, b: s32)": digest(0x16, 1, U8, 2, U8, S32),
            "flags p { write, read }": digest(0x18, 2, "read", "write"),
        }
        found = self.hashes("\n".join(cases))
        self.assertEqual(found, {text.split()[1][0]: v.hex() for text, v in cases.items()})

    def test_wit_spellings(self):
        wit = """package shop:core@1.0.0;
            /// Comments /* and */ semicolons.
            interface base { type id = u8; }
            interface shop:core/cart@1.0.0 {
                use base.{id as item-id};
                /* a /* nested */ comment */
                @since(version = 1.0.0)
                add-item: func(item: item-id);
            }"""
        found = self.hashes(wit)
        self.assertEqual(found["shop:core/cart@1.0.0.add-item"], digest(0x16, 1, U8, 0).hex())

    def test_saved_forms(self):
        for name, save in SAVED_FORMS.items():
            with self.subTest(name):
                self.assertEqual(self.diff(SHOP, save(SHOP), status=0), "")

    def test_mutual_recursion_is_pinned(self):
        found = self.hashes("record a { b: option<b> } record b { a: list<a> }")
        self.assertEqual(
            found,
            {
                "a": "5b0cf0d8b033d8c56fae13cc7f063a3d3220e90b5bf038e14421a36c7a391349",
                "b": "33b235bce91a95455b02df26e0bfca31f5c4e4d541063ee7061e5f5817ef0542",
            },
        )

    def test_wiring_counts_but_names_order_and_aliases_do_not(self):
        chance = random.Random(8)

        def shape(wires, root):
            order = [root]
            for node in order:
                order += [child for child in dict.fromkeys(wires[node]) if child not in order]
            return tuple(tuple(order.index(child) for child in wires[node]) for node in order)

        lines, shapes = [], {}
        for group in range(400):
            size = chance.randint(2, 4)
            ring = chance.sample(range(size), size)
            wires = {n: (ring[i - 1], chance.randrange(size)) for i, n in enumerate(ring)}
            for node, (x, y) in wires.items():
                field = chance.choice([f"list<t{group}-{y}>", f"l{group}-{y}"])
                lines.append(f"record t{group}-{node} {{ x: list<t{group}-{x}>, y: {field} }}")
                lines.append(f"type l{group}-{node} = list<t{group}-{node}>")
                shapes[f"t{group}-{node}"] = shape(wires, node)
        chance.shuffle(lines)
        found = self.hashes("\n".join(lines))
        pairs = {(found[name], form) for name, form in shapes.items()}
        self.assertEqual(len(pairs), len(set(shapes.values())))
        self.assertEqual(len(pairs), len({hashed for hashed, _ in pairs}))

    def test_shared_dense_and_long_types_end(self):
        size = 3000
        shared = [f"type t{i} = tuple<t{i + 1}, t{i + 1}>" for i in range(size)]
        ring = [f"record r{i} {{ next: r{(i + 1) % size} }}" for i in range(size)]
        fields = ", ".join(f"f{i}: d{i}" for i in range(40))
        dense = [f"record d{i} {{ {fields}, t: t0 }}" for i in range(40)]
        text = "\n".join([*shared, *ring, *dense, f"type t{size} = "])
        found = self.hashes(text + "u8")
        self.assertEqual(found["r0"], found["r1"])
        self.assertNotEqual(found["d0"], found["d1"])
        self.assertIn(f"t{size - 1}[1]: u8 became s8\n", self.diff(text + "u8", text + "s8"))


class Errors(InterfaceCase):
    def test_each_names_its_place(self):
        cases = {
            "record point {}\ntype a = list<piont>": "2:15: error: unknown type `piont`; did you "
            "mean `point`?",
            "type a = i32": "1:10: error: unknown type `i32`; did you mean `s32`?",
            "type a = u8 enum a {}": "1:18: error: duplicate name: `a` is already declared",
            "interface a {} interface a {}": "1:26: error: duplicate name",
            "record string {}": "1:8: error: duplicate name: `string` is a built-in type",
            "record a { x: u8, x: u8 }": "1:19: error: duplicate field `x`",
            "enum a { x, x }": "1:13: error: duplicate case `x`",
            "flags a { x, x }": "1:14: error: duplicate flag `x`",
            "f: func(x: u8, x: u8)": "1:16: error: duplicate parameter `x`",
            "f: func() type a = f": "1:20: error: `f` is a function, not a type",
            "interface i { type a = u8 } type b = a": "1:38: error: unknown type `a`",
            "type a = b type b = a": "1:10: error: `b` is only another name for itself",
            "type a = map<u8>": "1:10: error: `map` takes two types",
            "record a { x u8 }": "1:14: error: expected `:`, not `u8`",
            "interface a {": "1:11: error: the interface `a` is never closed",
            "/* /* */": "1:1: error: this comment is never closed",
            "type a = " + "list<" * 200 + "u8": "1:1010: error: types are nested more than 200",
        }
        for text, message in cases.items():
            with self.subTest(text[:40]):
                error = self.error("interface", "hash", "-", input=text, status=1)
                self.assertIn("<stdin>:" + message, error)
        self.assertEqual(list(self.hashes("type a = " + "list<" * 199 + "u8" + ">" * 199)), ["a"])

    def test_usage(self):
        self.assertIn("did you mean 'hash'?", self.error("interface", "hsah", "a", status=2))
        self.assertIn("takes two files", self.error("interface", "diff", "a", status=2))
        self.assertIn("missing.wit", self.error("interface", "hash", "missing.wit", status=2))


class Differences(InterfaceCase):
    def test_names_of_parameters_and_order_do_not_count(self):
        other = SHOP.replace("lines:", "items:").replace("open, paid", "paid, open")
        self.assertEqual(json.loads(self.diff(SHOP, other, "--json", status=0)), [])

    def test_down_to_the_field_case_and_parameter(self):
        other = SHOP.replace("u8", "u32").replace("paid", "sent").replace("<f64", "<s64")
        other = other.replace("state: state", "tax: bool, state: state")
        self.assertEqual(
            self.diff(SHOP, other.replace("sent", "paid")).splitlines(),
            [
                "shop/cart.line.count: u8 became u32",
                "shop/cart.total(lines)[]: differs through line",
                "shop/cart.total(tax): added bool",
                "shop/cart.total().result.ok: f64 became s64",
            ],
        )
        self.assertIn("state.paid: removed\nshop/cart.state.sent: added\n", self.diff(SHOP, other))

    def test_json(self):
        found = json.loads(self.diff("f: func(a: u8)", "f: func(b: s8) g: func()", "--json"))
        changed = {"path": "f(a)", "change": "changed", "before": "u8", "after": "s8"}
        self.assertEqual(found, [changed, {"path": "g", "change": "added", "after": "func()"}])

    def test_a_renamed_interface_and_binding(self):
        text = "interface {0} {{ type {1} = {{ x: s32 }} move: func(p: {1}) }}"
        self.assertEqual(
            self.diff(text.format("a", "point"), text.format("b", "vec")).splitlines(),
            [
                "a: interface a became interface b",
                "a.point: removed record { x: s32 }",
                "a.vec: added record { x: s32 }",
            ],
        )

    def test_rewiring(self):
        text = "record a {{ b: list<b> }} record b {{ a: list<a>, more: option<{}> }}"
        self.assertEqual(
            self.diff(text.format("a"), text.format("b")).splitlines(),
            ["a: differs through a type that it is recursive with", "b.more?: a became b"],
        )
