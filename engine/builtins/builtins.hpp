// What the machine takes from this folder.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/vm/native.hpp"

namespace caspian::builtins {

// The method tables. `methods_of` says which class has which.

vm::Natives object_methods();
vm::Natives command_methods();
vm::Natives stream_methods();
vm::Natives json_methods();
vm::Natives array_methods();
vm::Natives array_block_methods();
vm::Natives hash_methods();

vm::Natives number_methods();
vm::Natives bitwise_methods();
vm::Natives string_methods();
vm::Natives pattern_methods();
vm::Natives match_methods();
vm::Natives stdin_methods();
vm::Natives engine_methods();
vm::Natives utils_methods();
vm::Natives fs_methods();
vm::Natives env_methods();
vm::Natives random_methods();

vm::Natives number_loop_methods();
vm::Natives array_loop_methods();
vm::Natives hash_loop_methods();
vm::Natives object_helper_methods();
vm::Natives identity_methods();
vm::Natives class_methods();
vm::Natives classes_methods();
vm::Natives exception_methods();
vm::Natives variable_handle_methods();
vm::Natives loop_handle_methods();
vm::Natives branch_handle_methods();
vm::Natives call_methods();
vm::Natives process_methods();
vm::Natives state_methods();

/// The tables of this class alone, without its parent's.
std::vector<vm::Natives> methods_of(vm::Builtin type);

/// A number, string, boolean or null, as `puts` shows it.
void append_scalar(std::string& text, vm::Value scalar);

/// A program's text as a message shows it.
std::string in_quotes(std::string_view text);

/// Any value as `puts` would show it if no class had a `to_string`, cut after about `most` bytes.
/// It runs no Caspian code, draws no ID and takes no step, so messages can use it.
std::string brief_text(vm::Runtime& runtime, vm::Value value, std::size_t most);

/// A held value. Raises `JsonError`, naming the line and column.
vm::Value parse_json(vm::Runtime& runtime, std::string_view text);

/// A held `Pattern` helper whose holds are these two strings. Raises `PatternError`.
vm::Value make_pattern(vm::Runtime& runtime, vm::Value source, vm::Value flags);

/// Held values for `%argv` and `%now`.
vm::Value make_arguments(vm::Runtime& runtime);
vm::Value make_now(vm::Runtime& runtime);

/// `typed`, taken relative to the folder of `importer` and without `.` or needless `..` parts. It
/// touches no file, so a program that has loaded the file needs it no longer.
std::string import_path(std::string_view importer, std::string_view typed);
/// One name for all the paths of a file, to tell whether it is loaded already.
std::string file_identity(const vm::Runtime& runtime, const std::string& path);
/// The decoded source. Raises `PermissionError` or `ImportError`.
std::string read_import(vm::Runtime& runtime, const std::string& path);

}  // namespace caspian::builtins
