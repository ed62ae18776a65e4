// The instructions that are too long, or too rare, to belong in the dispatch loop. In the
// comments, `a` to `d` and `k` are the instruction's operands, and `a+1` the register after `a`.
#pragma once

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// A register of the top frame.
inline Reference& reg(Machine& machine, std::int32_t offset) {
    return *reinterpret_cast<Reference*>(reinterpret_cast<char*>(machine.stack.top->base) + offset);
}

/// Where an instruction finds a variable: in register `b`, through hold number `b`, or at `k`.
enum class Storage : std::uint8_t { Register, Capture, Definition };

/// Makes a function as written in `frame`, whose registers and holds the plan names. Held.
Record& make_function(Machine& machine, const FunctionPlan& plan, Frame& frame);

namespace operations {

using Operation = const Instruction*(Machine&, const Instruction*);

// variables.cpp

/// Raises for the unbound variable of the site.
Operation read_unbound;
/// a = the session's definition named k.
Operation load_from_session;
/// Draws the ID of the variable (`Storage` c) if it has none. For a session's, a = it, unheld.
Operation declare_once;
/// The variable (`Storage` c) = a, which stays a working value if d. It may be frozen or
/// undeclared.
Operation store_guarded;
/// a = field k of b.
Operation load_field;
/// Field k of b = a, which stays a working value if d.
Operation store_field;
/// a is a copy of what a setter was given; if its result b is that scalar, numbered, a takes the
/// ID.
Operation keep_assigned;
/// Raises unless the parameter b is of the class a (or null, if c), and drops a.
Operation check_class;
/// Raises unless a is a class or a name.
Operation check_filter;
/// a = `%bucket` of b.
Operation load_bucket;
/// a = `%platter` of b, in a method of the class c.
Operation load_platter;
/// a = the class of the running method.
Operation load_owner;
/// a = the global of type b, or else `%argv` (c is 0) or `%now` (c is 1).
Operation load_global;

// literals.cpp

/// a = a hash with room for b entries.
Operation make_hash;
Operation make_scratch;
/// Moves the elements of a+1 to the end of the array or scratch list a.
Operation append_spread;
/// Stores into the hash or scratch list a: a+2 under the key a+1, or if there is a k, a+1 under k.
Operation put_entry;
/// The same for every entry of the hash a+1.
Operation put_spread;
/// a = the text of the b scalars from a on.
Operation join_text;
/// a = the pattern whose source and flags are a and a+1.
Operation make_pattern;
/// a = a function by the plan k.
Operation make_function;
/// The same, for a block: a held the next block, or null.
Operation make_block;
/// a = a class by the plan k, whose parents are the working values from a on.
Operation make_class;
/// a = a handle of type b; for a block's loop, c is its register and d is 1.
Operation make_handle;
/// a = `$$` of the variable (`Storage` c).
Operation make_variable_handle;
/// a = `%call`, whose receiver is b and whose first block is c.
Operation make_call;
/// Puts the method a+1 on the shadow of a; a = null.
Operation define_shadow_method;

// calls.cpp and imports.cpp

/// Calls a, with the arguments after it, as the `CallSite` k says.
Operation call;
/// The same, for a site that has one argument and probably a built-in method.
Operation call_operator;
/// a = the module at the path a.
Operation import_file;
Operation take_imported;

// control.cpp

/// Counts a pass of the loop whose handle or block is a.
Operation count_pass;
/// a = the passes of the loop handle b, or of the block that is c after b in its call.
Operation load_passes;
/// Tells the point hook of a `Point` of kind a on line b.
Operation point;
/// Starts a `Jump` of kind c to register a, with the working value b if d, or else null.
Operation unwind_to;
/// Leaves the loop k, which is outside this function.
Operation break_out;
/// Returns a from the function that this closure or block is written in.
Operation return_home;
/// Raises a.
Operation raise;
/// Raises the error k.
Operation fail;
/// Exits with the status a.
Operation exit;
/// Carries on the jump that waits in a and a+1, if there is one.
Operation end_ensure;
/// Halts, if releasing the top level's variables could not be observed.
Operation end_program;

}  // namespace operations
}  // namespace caspian::vm
