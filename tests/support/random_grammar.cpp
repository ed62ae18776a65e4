#include "tests/support/random_grammar.hpp"

#include <iterator>

namespace caspian::tests {

namespace grammar {

// clang-format off
constexpr std::string_view program[] = {R"(function &depth($n)
	return $n < 1 ? 0 : 1 + &depth($n - 1)
end
function &both($x, *$rest, **$named)
	yield $x
	$rest.each do ($item)
		yield $item
	end
	$named.length
end
$oops = class
	inherits 'puck.uno/error'
end
$plain = class
	field :x, default: 1, getset: true
	field :link, getset: true
	method bump($by = 1)
		@x += $by
		%self
	end
	method +($other) @x + $other end
	method []($key) @x end
	method []=($key, $value) @link = $value end
	method each() yield @x end
	method work($n, $other = null) $n end
end
~K
~K
~F
~F
~^g~+n = ~D
~+n = ~D
~+s = 'text'
~+a = [1, 2.5, 3]
~+h = {p: 1, q: 2}
~!~+o = ~k.new('first')
~+v = ~k.new('second')
~!~G
~G
~G
~G
~G
~G
puts "#{~1} #{~2} #{~3} #{~4} #{~5.keys}"
~T
)"};

constexpr std::string_view guarded[] = {
    "~+v = catch~(\n~B~)\nend\nputs ~1&.message",
    "~+v = catch~(\n~L\n~T~)\nend\nputs ~1&.message",
    "~+v = catch~(\n~L~)\nend\nputs ~1&.stack",
    "~+v = catch~(\n~B~)\nend\nputs ~1&.class_name",
};

constexpr std::string_view classes[] = {
    "~+k = class\n~M\nend",
    "~+k = class\n\tfield :extra, default: [~D], get: true\n~M\nend",
    R"(~+k = class
	inherits ~k
	field :y, default: 1, getset: true
	method bump($by: {default: 2})
		%platter['bumps'] = (%platter['bumps'] || 0) + 1
		super($by + %platter['bumps'])
	end
	method x()
		@x + @y
	end
end)",
    R"(~+k = class
	inherits ~k
	method x=($value)
		puts 'set'
		@x = $value
		%self
	end
	on_close do ($call)~<
		puts "drop #{$call.receiver.x}"
~T~)
	end
end)",
};

constexpr std::string_view members[] = {R"(	field :x, default: ~D, get: true, set: true
	field :link, getset: true
	method init(@name, @link = null)
	end
	method bump($by: {default: 1})
		@x += $by
		%self
	end
	method +($other)
		@x + $other
	end
	method []($key)
		@x
	end
	method []=($key, $value)
		@link = $value
	end
	method <($other)
		@x < $other.x
	end
	method ==($other)
		$other.object.isa?($plain)
	end
	method to_string()
		"<#{@name} #{@x}>"
	end
	method each()
		yield @x
		yield 2
	end
	method work(~<~^m~^u~+n: {class: :number}, ~+v = [~D])~!
~B
~N~)
	end
	method on_close()~<~^m~^u
		puts "close #{@name} #{@x} #{@link.object.null?}"
~Z~)
	end)"};

constexpr std::string_view closing[] = {
    "null", "null", "@link = null", "~T", "~T", "~T", "~L", "if @link.object.isa?($plain)~(\n@link.link = %self~)\nend", "raise 'late'",
};

constexpr std::string_view functions[] = {
    "function(~<~^u~^g~+n, ~+n = 2)~!\n~+a = [~1, 4]\n~!~B\n~N~)\nend",
    "function(~<~^u~^g~+n, ~+v: {optional: true})~!\n~+o = ~O\n~!~L\nreturn ~N~)\nend",
    "function(~<~^u~^g~+n, *~+a, **~+h)~!\n~L\n~T\n~1~)\nend",
};
constexpr std::string_view definitions[] = {"~+f = ~U"};

constexpr std::string_view closures[] = {
    "closure(~[~^u~+n)~!\n~B\n~N~)\nend",
    "closure(~[~+n = ~D)~!\n~n += ~1~)\nend",
};

constexpr std::string_view digits[] = {"0", "1", "2", "3", "2", "3", "5", "7"};
constexpr std::string_view operators[] = {"+", "+", "+", "-", "-", "*", "*", "/", "%"};
constexpr std::string_view comparisons[] = {"<", "<=", ">", ">=", "==", "!="};
constexpr std::string_view keys[] = {"'p'", "'p'", ":q", "'r'", "\"k#{~D}\"", "~s"};

constexpr std::string_view numbers[] = {
    "~D", "~D", "~D", "~n", "~n", "~n", "~n", "~n", "~n", "~i", "~i", "~i", "-4", "0.5", "2.0",
    "~E", "~o.x", "~o.x", "~?m@x", "~?m@x", "~?m%self.x", "~a.length", "~l.index", "~l.count",
    "~r.value", "(~N ~P ~N)", "(~N ~P ~N)", "(~N ~P ~N)", "(~n ~P ~N)", "(~N ~P 3)", "(2 ~P ~N)",
    "(~N * 1.5)", "(~N ** 2)", "(-~n ~P ~N)", "(~N).abs.square_root", "(~N).floor",
    "(~C ? ~N : ~N)", "(~C && ~N || ~N)", "(~a[~D] || ~N)", "(~h[~Y] || ~N)", "(~A).length",
    "(~S).length", "(~O).x", "(~O + ~N)", "(~O)[~V]", "((~C ? ~O : null)&.bump(~N).x || 0)",
    "&(~f)(~N)", "~f.call(~N, ~N)", "~f.call(*[~N, ~N])", "~c.call(~N)", "&(~c)(~N)",
    "~?g(~O).work(~N)", "~?g~o.work(~N, ~V)", "&depth(~D)", "(~D | &depth)", "(~N | .abs)",
    "(~n = ~N)", "(~n += ~N)", "(~n++ + ~N)", "(~o.x ~P= ~N)",
    "(~A).reduce(0) do (~(~+n, ~+v)~!\n~1 + ~N~)\nend",
    "(if ~C~(\n~B\n~N~)\nelse~(\n~N~)\nend)",
    "(begin as ~(~+b~!\n~B\n~N~)\nend || 0)",
    "(begin~(\n~N~)\nensure~(\n~B~)\nend)",
    "(~L || 1)", "[~O, ~N].sum", "[~O, ~O].max.x", "((~A).index_of(~V) || 0)",
};

constexpr std::string_view extremes[] = {
    "9223372036854775807", "(-9223372036854775807 - 1)", "4611686018427387904", "3037000500",
    "9007199254740993", "1e308", "-1", "-0.0", "~v", "%random.number(0, 9)", "4294967296",
};

constexpr std::string_view strings[] = {
    "'a'", "'héllo'", "''", "~s", "~s", "\"n#{~N}\"", "\"#{~O}:#{~V}\"", "(~S + ~N)", "(~S + ~O)",
    "(~S).upper", "(~N).to_string", "[~N, ~O].join('-')", "(~S).replace('a', ~S)",
    "[~N, ~O, ~H].to_string", "%json.emit([~N, ~S, ~V])",
};

constexpr std::string_view arrays[] = {
    "~a", "~a", "~a", "~a", "[]", "[1, 2, 3]", "[~N, ~N]", "[~N, ~V, ~O]", "[~O, ~O]",
    "[*~A, ~V].slice(0, 4)", "(~H).values", "(~A).reverse", "[~O, ~O, ~O].sort", "(~A).unique",
    "(~A).difference(~A)", "(~A).shuffle",
    "(~A).map do (~(~+v)~!\n~B\n~V~)\nend", "(~A).keep do (~(~+v)~!\n~C~)\nend",
    "(~A).sort_by do (~(~+v)~!\n~N~)\nend", "(~A).reject! do (~(~+v)~!\n~C~)\nend",
    "[~N, ~N, 1].map! do (~(~+n)~!\n~V~)\nend",
};

constexpr std::string_view hashes[] = {
    "~h", "~h", "{}", "{p: ~N, q: ~N}", "{p: ~N, r: ~O}", "{**~H, s: ~V}", "(~H).merge(~H)",
};

constexpr std::string_view objects[] = {
    "~o", "~o", "~o", "~?m%self", "~k.new('plain')", "~k.new(\"o#{~D}\")", "~k.new('held', ~V)",
    "~k.new(link: ~V, name: 'named')", "~k.new(**{name: 'spread'})", "(~O).bump(by: ~N)",
    "(~O).bump", "(~O |& .bump(~N))", "$plain.new(x: ~N, link: ~V)",
    "$plain.new",
};

constexpr std::string_view values[] = {
    "null", "true", "~v", "~v", "~o", "~a", "~n", "~N", "~N", "~S", "~A", "~H", "~O", "~O", "~O",
    "~C", "~c", "~l", "~o.link", "~?m@link", "~a[~D]", "~h[~Y]", "~h[~Y, 0]?", "~a.pop",
    "~o.link&.object", "(~V || ~V)", "(~V && ~V)", "(~V |& .to_string)",
    "closure()~[\n[~V, ~V]~)\nend", "catch~(\n~B~)\nend",
    "(~A).min_by do (~(~+v)~!\n~N~)\nend", "(~A).find_first do (~(~+v)~!\n~B\n~C~)\nend",
};

constexpr std::string_view conditions[] = {
    "true", "false", "~v", "(~n ~Q ~D)", "(~i ~Q 1)", "(~i ~Q 1)", "(~N ~Q ~N)", "(~N ~Q ~N)",
    "(~N ~Q 1.5)", "(~V == ~V)", "(~S != 'a')", "!~C", "(~C && ~C)", "(~C or ~C)", "(not ~V)",
    "~l.active?", "(~O).object.isa?(~k)", "(~A).includes?(~V)",
};

constexpr std::string_view loops[] = {
    "~D.times do (~(~^w~+i)~!\n~B~)\nend",
    "3.times do (~(~^w~+i)~!\n~B~)\nend",
    "2.times dofunc(~<~+i)~!\n~B~)\nend",
    "(~V).times do (~(~^w~+i)~!\nbreak~)\nend",
    "2.times do~(~^w\n~B~)\nend",
    "1.upto(~D) do (~(~^w~+i)~!\n~B~)\nend",
    "3.downto(~N % 3) do (~(~^w~+n)~!\n~B~)\nend",
    "(~A).each do (~(~^w~+v)~!\n~B~)\nend",
    "~a.each do (~(~^w~+v)~!\n~B~)\nend",
    "[~N, ~N].each do (~(~^w~+n)~!\n~B~)\nend",
    "[~O, ~O].each do (~(~^w~+o)~!\n~B~)\nend",
    "[~O, ~O].map do (~(~^w~+o)~!\n~B~)\nend&.length",
    "[~O, ~O].sort_by do (~(~^w~+o)~!\n~B\n~N~)\nend&.length",
    "(~O).each do (~(~^w~+n)~!\n~B~)\nend",
    "{p: ~V, q: ~V}.each do (~(~^w~+s, ~+v)~!\n~B~)\nend",
    "3.times do (~(~^w~+i) as ~+l~!\n~B~)\nend",
    "(~A).each do (~(~^w~+v) as ~+l~!\n~B~)\nbefore~(\n~T~)\nbetween~(\n~T~)\nnoloop~(\n~T~)\nend",
    "&both(~N, ~N, more: ~V) do (~(~^w~+n)~!\n~B~)\nend",
    "begin~(\n~+i = 0~!\nwhile ~1 < 3~(~^w\n~1 += 1\n~B~)\nend~)\nend",
    "begin~(\n~+i = 0~!\nuntil ~1++ > ~D as ~(~^w~+l~!\n~B~)\nend~)\nend",
    "begin~(\n~+i = 0~!\nwhile (~+o = ~O) && ~1++ < 3~(~^w~!\n~B~)\nend~)\nend",
    "begin~(\n~+i = 0~!\nwhile ~1++ < ~D~(~^w\n~B~)\nbetween~(\n~T~)\nafter~(\n~T~)\nend~)\nend",
    "begin~(\n~+i = 0~!\nbegin~(~^w\n~1 = ~1 + 1\n~B~)\nuntil ~1 >= 2~)\nend",
};

constexpr std::string_view jumps[] = {
    "~?wbreak", "~?wbreak", "~?wnext", "~?wnext", "~?ureturn ~N", "~?ureturn ~N", "~l.next",
    "~l.break ~D", "~b.return ~N", "~?u%call.return ~N", "raise ~S", "raise ~O",
    "raise $oops.new()", "~X",
};

constexpr std::string_view mishaps[] = {
    "$unknown", "(~N).missing(~V)", "&depth()", "~a[-1]", "~V < ~V", "~V - 1", "~o.object.freeze",
    "~a.object.freeze", "~h.freeze", "$~n.freeze", "$~o.freeze", "~n = ~V", "~o = ~V", "~a = ~O",
    "~n = null", "%process.stop(~V)", "if ~C && ~C~(\nexit 3~)\nend", "~+v = ~1",
    "%stderr.puts ~V", "method ~v.extra()\n\t1\nend", "~c.call(~N, ~V)", "~o.bump(no: ~V)",
    "[*~V]", "{**~V}", "(~V).each do~(\n~T~)\nend", "~?g~k.new(~V).work(~V)", "puts %state.gc_errors.length",
};

constexpr std::string_view statements[] = {
    "puts(~N)", "puts(~N)", "puts(~V)", "puts(~S, ~C)", "~V", "~O",
    "~+n = ~N", "~+n = ~N", "~+s = (~S)[0, 9]", "~+a = ~A", "~+h = ~H", "~+o = ~O", "~+o = ~O",
    "~+v = ~V", "~+r = $~n", "~r.value = ~N",
    "~n = ~N", "~n = ~N", "~n ~P= ~N", "~n ~P= ~N", "~n += ~D", "~n--", "~s = (~S)[0, 9]",
    "~a = ~A", "~h = ~H", "~o = ~O", "~o = ~O", "~v = ~V", "~v = ~V", "~v = null", "~v ||= ~V",
    "~v &&= ~V", "~a[~D] = ~V", "~a[0] ~P= ~N", "~a[~i] = ~N", "~a[~D] ||= ~O", "~h[~Y] = ~V",
    "~h['p'] ~P= ~N", "~h['deep', ~Y] = ~V", "~h.delete(~Y)", "~a.shift", "~a.clear",
    "~+a = ~a\nif ~1.length < 6~(\n~1.push(~V)~)\nend",
    "~+a = ~a\nif ~1.length < 6~(\n~1 <+ ~n~)\nend",
    "~o.x = ~N", "~o.x ~P= ~N", "(~O).x++", "~o.link = ~V", "~o.link = ~o", "(~O).link ||= ~O",
    "(~O)[~V] = ~V", "~o[0] += ~N", "~?m@x = ~N", "~?m@x ~P= ~N", "~?m@link = ~V",
    "~+o = ~O\n~1.link = [~1, ~O]",
    "~o.object.classes.add(~k)", "~o.object.classes.ensure(~k)",
    "method ~o.x()\n\t@x * 2\nend",
    "method ~o.on_close()\n\tputs \"shadow #{@name}\"\nend",
    "~+c = ~W", "~+c = ~W",
    "~+v = instance\n\tmethod on_close()~<~^u\n~T~)\nend\nend",
    "~L", "~L", "~L", "~L", "~L", "~L", "~L", "~v = ~L", "~X",
    "if ~C~(\n~J~)\nend", "if ~C~(\n~J~)\nend", "if ~C~(\n~J~)\nend", "if ~C~(\n~B\n~J~)\nend",
    "~?w2.times do (~(~+i)~!\n~B\nif ~C~(\nbreak 2~)\nend~)\nend",
    "if ~C~(\n~B~)\nelsif ~C~(\n~B~)\nelse~(\n~B~)\nend",
    "~n = closure()~[\n~B\n%call.return ~N~)\nend.call",
    "~?ureturn ~L",
    "~+v = class\n\tinherits ~k\n\tfield :more, default: ~D\nend\n~v = ~1.new('local')",
    "unless ~C~(\n~B~)\nend",
    "if ~C as ~(~+b~!\n~B~)\nend",
    "if ~C && (~+v = ~V)~!~(\n~B~)\nend",
    "if ~C~(\n~T~)\nelsif (~+v = ~O)~!~(\n~B~)\nend",
    "begin~(\n~B~)\nensure~(\n~B~)\nend",
    "begin~(\n~B\n~J~)\nensure~(\n~B~)\nend",
    "~+v = catch~(\n~B\n~J~)\nend",
    "~v = catch($oops, 'puck.uno/error/runtime')~(\n~B\n~J~)\nend",
    "(~O).object.tap do (~(~+o)~!\n~B~)\nend",
};

constexpr std::string_view bodies[] = {"~T", "~T\n~T", "~T\n~T", "~T\n~T\n~T"};
// clang-format on

template <std::size_t count>
std::vector<std::string_view> all(const std::string_view (&rules)[count]) {
    return {std::begin(rules), std::end(rules)};
}

}  // namespace grammar

std::vector<std::string_view> rules_for(char symbol) {
    using namespace grammar;
    switch (symbol) {
        case 'A': return all(arrays);
        case 'B': return all(bodies);
        case 'C': return all(conditions);
        case 'D': return all(digits);
        case 'E': return all(extremes);
        case 'F': return all(definitions);
        case 'G': return all(guarded);
        case 'H': return all(hashes);
        case 'J': return all(jumps);
        case 'K': return all(classes);
        case 'L': return all(loops);
        case 'M': return all(members);
        case 'N': return all(numbers);
        case 'O': return all(objects);
        case 'P': return all(operators);
        case 'Q': return all(comparisons);
        case 'R': return all(program);
        case 'S': return all(strings);
        case 'T': return all(statements);
        case 'U': return all(functions);
        case 'V': return all(values);
        case 'W': return all(closures);
        case 'X': return all(mishaps);
        case 'Y': return all(keys);
        case 'Z': return all(closing);
        default: return {};
    }
}

}  // namespace caspian::tests
