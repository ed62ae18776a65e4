// A loaded file, and the functions written in it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/syntax/source.hpp"
#include "engine/syntax/tree.hpp"
#include "engine/vm/code.hpp"

namespace caspian::interface {
struct Declarations;
}

namespace caspian::vm {

struct Module;

/// All that a call needs to know of compiled code.
struct EntryPoint {
    /// The number of arguments that become the parameters as they are; -1 if the call must do more,
    /// or nothing is compiled yet.
    std::int32_t arity = -1;
    std::int32_t frame_bytes = 0;
    const Instruction* first = nullptr;
    Code* code = nullptr;
};

/// The places of a function object's holds; `no_index` for those that it lacks.
struct HoldLayout {
    /// Register 0 of the sealed function around it: the receiver, or that function itself.
    std::uint32_t subject = no_index;
    /// The class whose method it is written in.
    std::uint32_t owner = no_index;
    /// The first block of the call that it is written in.
    std::uint32_t blocks = no_index;
    /// The next block of the same call.
    std::uint32_t next = no_index;
    /// How often a block with a handle or sections has been called.
    std::uint32_t passes = no_index;
    /// The cells of `syntax::Function::captures` start here.
    std::uint32_t captures = 0;
    std::uint32_t count = 0;
};

/// One function of the source. A function object's `data` points at it.
struct Routine {
    Routine(Module& its_module, const syntax::Function& its_function);

    /// By `Use`.
    std::array<EntryPoint, 3> entries;
    Module& module;
    const syntax::Function& function;
    HoldLayout layout;
    Builtin type;
    std::array<std::unique_ptr<Code>, 3> codes;

    /// It is a closure or a `do` block, and so sees the receiver and blocks of the code around it.
    bool is_nested() const {
        return function.form == syntax::Function::Form::Closure ||
               function.form == syntax::Function::Form::Block;
    }
    /// The call puts its first block in the register after the parameters.
    bool takes_blocks() const {
        return function.uses_blocks && function.form != syntax::Function::Form::Block;
    }
    /// For traces and messages: its name, or what kind of function it is.
    std::string name() const;
};

inline Routine& routine_of(const Record& function) {
    return *static_cast<Routine*>(function.data);
}

struct Module {
    /// Throws `SyntaxFailure`.
    Module(std::size_t its_index, std::string path, std::string text,
           std::optional<syntax::EarlierNames> its_earlier = {});

    Routine& routine(const syntax::Function& function);
    /// Moves the compiled code of every routine to `dropped`.
    void drop_code(std::vector<std::unique_ptr<Code>>& dropped);
    /// Its place in `definitions`.
    std::optional<std::size_t> find_definition(std::string_view name) const;

    // A swap gives a file a later version.

    Module& latest() { return successor != nullptr ? *newest_after() : *this; }
    const Module& latest() const { return successor != nullptr ? *newest_after() : *this; }
    /// Makes this the version after `old`, which was the latest.
    void follow(Module& old);
    /// Takes a version that is not the latest out from between its neighbours.
    void unlink();

    /// Throws `SyntaxFailure` unless it defines each function that it exports, with that arity.
    void require_exports() const;

    /// Whether some class of this file has a getter or setter of that name.
    bool has_accessor(const std::string& selector) const;
    /// The same, or else an imported class might, as none of this file's has such a method.
    bool may_be_accessor(const std::string& selector) const;

    /// In `Machine::modules`.
    std::size_t index;
    const syntax::Source source;
    /// Present if it is an input of a session.
    const std::optional<syntax::EarlierNames> earlier;
    const syntax::Tree tree;
    /// The variables of `syntax::Tree::definitions`: the file's function table. The versions of a
    /// file share the entry of each definition that they have in common.
    std::vector<std::shared_ptr<Reference>> definitions;
    Module* predecessor = nullptr;
    Module* successor = nullptr;
    /// Null unless it exports or expects an interface.
    std::shared_ptr<const interface::Declarations> interfaces;
    /// An error ended its top level.
    bool failed = false;

private:
    Module* newest_after() const;

    std::unordered_map<std::string_view, std::size_t> places_;
    std::unordered_map<const syntax::Function*, Routine> routines_;
    /// For each selector that its classes define: whether any makes it an accessor.
    std::unordered_map<std::string, bool> selectors_;
    bool imports_ = false;
};

}  // namespace caspian::vm
