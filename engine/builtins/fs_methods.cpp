// A program's use of files: `%fs` and imports.

#include <array>
#include <filesystem>
#include <system_error>

#include "engine/builtins/outside_text.hpp"
#include "engine/builtins/permitted_path.hpp"
#include "engine/builtins/scalar_support.hpp"
#include "engine/builtins/whole_files.hpp"
#include "gc/arrays.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::Value;

namespace {

constexpr std::size_t largest_source = std::size_t{64} << 20U;

/// Runs `operation` on the permitted path, and raises what goes wrong in the program. Whatever it
/// learns, it gives as bytes, which the host may record.
template <class Operation>
std::string with_path(const vm::Runtime& runtime, std::string_view typed, Access access,
                      Operation operation) {
    const bool changes = access == Access::Write || access == Access::Delete;
    return runtime.host.use_files(changes ? vm::FileUse::Change : vm::FileUse::Look, [&] {
        std::string reason;
        try {
            return operation(permitted_path(runtime, typed, access));
        } catch (const std::system_error& error) {
            reason = error.code().message();
        } catch (const FileRefused& refused) {
            reason = refused.reason;
        }
        throw vm::Raise{access == Access::Import ? Builtin::ImportError : Builtin::IoError,
                        failure_prefix(typed, access) + reason};
    });
}

Value read(Call& call) {
    const std::string_view typed = call.string(0).view();
    std::size_t admitted = 0;
    const auto admit = [&](std::size_t size) {
        call.heap().pool.require(size);
        call.charge_bytes(size - std::exchange(admitted, size));
    };
    std::string bytes = with_path(call.runtime, typed, Access::Read, [&](const std::string& path) {
        return read_whole_file(path, admit);
    });
    if (bytes.size() > admitted) admit(bytes.size());  // replayed
    return call.runtime.make_string(decode_or_raise(std::move(bytes), syntax::LineEnds::Keep,
                                                    Builtin::IoError, in_quotes(typed)));
}

template <void (*put)(const std::string&, std::string_view)>
Value write(Call& call) {
    const std::string_view typed = call.string(0).view();
    const std::string_view text = call.string(1).view();
    call.charge_bytes(text.size());
    with_path(call.runtime, typed, Access::Write, [&](const std::string& path) {
        if (typed.ends_with('/')) throw FileRefused{"a path that ends in / names a folder"};
        put(path, text);
        return std::string();
    });
    return Value::null();
}

Value exists(Call& call) {
    const auto look = [](const std::string& path) {
        return std::string(file_exists(path) ? "yes" : "");
    };
    return Value::boolean(
        !with_path(call.runtime, call.string(0).view(), Access::Inspect, look).empty());
}

Value list(Call& call) {
    const std::string_view typed = call.has(0) ? call.string(0).view() : ".";
    const std::string listing =
        with_path(call.runtime, typed, Access::List, [](const std::string& path) {
            std::string joined;
            for (const std::string& name : names_in_folder(path)) joined.append(name).append("/");
            return joined;
        });
    std::vector<std::string> names;
    for (std::size_t at = 0; at < listing.size(); at += names.back().size() + 1) {
        names.push_back(listing.substr(at, listing.find('/', at) - at));
    }
    call.charge(names.size());
    const std::string what = "the name of a file in " + in_quotes(typed);
    vm::Array& array = call.heap().make_array(names.size());
    vm::Held held(call.heap(), Value::of(&array));
    for (const std::string& name : names) {
        const vm::Held text(call.heap(), make_checked_string(call.runtime, name, what));
        gc::append(call.heap(), array, text.get());
    }
    return held.take();
}

Value erase(Call& call) {
    with_path(call.runtime, call.string(0).view(), Access::Delete, [](const std::string& path) {
        delete_file(path);
        return std::string();
    });
    return Value::null();
}

constexpr auto fs_table = std::to_array<vm::Native>({
    {"read", 1, 1, read},
    {"write", 2, 2, write<replace_whole_file>},
    {"append", 2, 2, write<append_to_file>},
    {"exists?", 1, 1, exists},
    {"list", 0, 1, list},
    {"delete", 1, 1, erase},
});

}  // namespace

vm::Natives fs_methods() {
    return fs_table;
}

std::string import_path(std::string_view importer, std::string_view typed) {
    return (std::filesystem::path(importer).parent_path() / typed).lexically_normal().string();
}

std::string file_identity(const vm::Runtime& runtime, const std::string& path) {
    return runtime.host.use_files(vm::FileUse::Look, [&] {
        try {
            return resolved_path(path);
        } catch (const std::system_error&) {
            return path;  // reading it will say what is wrong
        }
    });
}

std::string read_import(vm::Runtime& runtime, const std::string& path) {
    const auto admit = [&](std::size_t size) {
        if (size > largest_source) throw FileRefused{"a source file may have at most 64 MiB"};
        runtime.heap.pool.require(size);
    };
    std::string bytes = with_path(runtime, path, Access::Import, [&](const std::string& resolved) {
        return read_whole_file(resolved, admit);
    });
    return decode_or_raise(std::move(bytes), syntax::LineEnds::Normalise, Builtin::ImportError,
                           "cannot import " + in_quotes(path));
}

}  // namespace caspian::builtins
