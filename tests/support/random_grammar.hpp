// The grammar of random programs. In a rule, `~` starts a directive:
//
//   ~N    a capital: expand that symbol
//   ~n    a small letter: a visible variable of that kind
//   ~+n   a new variable, visible after `~!` or the rule's end; `~1` to `~9` repeat these names
//   ~^w   mark the scope; `~?w` needs such a mark and writes nothing
//   ~( ~) a scope; `~[` opens a closure's instead, and `~<` a sealed one
//
// Kinds: `n`umber, `s`tring, `a`rray, `h`ash, `o`bject, any `v`alue, loop `i`ndex, `c`losure,
// `f`unction, `k` class, `l`oop handle, `b`ranch handle, va`r`iable handle. Marks: `w` in a loop,
// `u` in a function, `m` in a method, `g` may call the method `work`.
//
// Programs end because a callable is never reassigned and sees only earlier ones, no class calls
// `work`, loop counters are never assigned, and arrays and strings stop growing.
#pragma once

#include <string_view>
#include <vector>

namespace caspian::tests {

/// Empty if `symbol` has none. A rule that is listed twice is twice as likely.
std::vector<std::string_view> rules_for(char symbol);

}  // namespace caspian::tests
