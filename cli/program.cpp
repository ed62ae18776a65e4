#include "cli/program.hpp"

#include <algorithm>

#include "cli/snapshot_file.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "engine/syntax/source.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/vm/engine.hpp"
#include "snapshot/load.hpp"

namespace caspian::cli {

namespace {

constexpr std::string_view source_limit = "a source file";

/// The visible ASCII of a file's start, which is the same in every encoding that is read.
std::string visible_head(InputFile& file) {
    std::string head(file.head());
    std::erase_if(head, [](unsigned char byte) { return byte <= ' ' || byte > '~'; });
    return head;
}

bool opens_like_snapshot(InputFile& file) {
    const std::string head = visible_head(file);
    return head.starts_with("{\"srcs\":{\"a\":{\"file\":") ||
           (head.starts_with("{\"") && head.find("\"call_stack\":[{") != std::string::npos);
}

Script script_from(const std::string& path, InputFile& file) {
    const std::string name = script_name(path);
    if (!syntax::utf8::is_valid(name))
        throw Exit(status::bad_input, "the script's path is not UTF-8: " + name);
    return {name, decode_source(name, file.read_all(syntax::max_source_bytes, source_limit)),
            path != "-" && file.is_regular()};
}

}  // namespace

std::string script_name(const std::string& path) {
    return path == "-" ? "<stdin>" : path;
}

std::string decode_source(const std::string& name, std::string bytes) {
    syntax::DecodedText decoded = syntax::decode_text(std::move(bytes));
    if (!decoded.error) return std::move(decoded.text);
    throw vm::SyntaxFailure{decoded.error->message, format_decode_error(name, *decoded.error)};
}

std::string format_decode_error(const std::string& name, const syntax::DecodeError& error) {
    return concat(name, ":", std::to_string(error.line), ":", std::to_string(error.column),
                  ": error: ", error.message, "\n");
}

std::string read_source_bytes(const std::string& path) {
    return read_file(path, syntax::max_source_bytes, source_limit);
}

Script read_script(const std::string& path) {
    InputFile file(path);
    return script_from(path, file);
}

SavedState read_saved_state(const std::string& path) {
    return {path, load_snapshot(path)};
}

ProgramOperands::ProgramOperands(Options& options, const std::string& file_help)
    : options_(options) {
    options.text("-e", "CODE", code_, "Run CODE in place of a FILE");
    options.operands("FILE [ARG...]", words_, file_help);
    options.end_at_first_operand("-e");
}

const std::string& ProgramOperands::path() const {
    if (words_.empty()) options_.usage_error("give a FILE, '-' for standard input, or -e CODE");
    return words_.front();
}

Script ProgramOperands::script() const {
    if (code_) return {"-e", decode_source("-e", *code_), false};
    InputFile file(path());
    if (!path().ends_with(".casp") && opens_like_snapshot(file)) {
        throw Exit(status::bad_input,
                   concat(display_name(path()), " is a snapshot. To go on from it: caspian resume ",
                          shell_quoted(path())));
    }
    return script_from(path(), file);
}

std::variant<Script, SavedState> ProgramOperands::script_or_snapshot() const {
    if (code_ || path().ends_with(".casp")) return script();
    if (path().ends_with(".json")) return read_saved_state(path());
    InputFile file(path());
    if (!opens_like_snapshot(file)) return script_from(path(), file);
    if (path() != "-" && file.is_regular()) return read_saved_state(path());
    try {
        return SavedState{
            path(), snapshot::load(file.read_all(snapshot::max_snapshot_bytes, "a snapshot"))};
    } catch (const snapshot::Invalid& fault) {
        throw invalid_snapshot(path(), fault);
    }
}

std::vector<std::string> ProgramOperands::arguments() const {
    std::vector<std::string> arguments(words_.begin() + (code_ || words_.empty() ? 0 : 1),
                                       words_.end());
    const auto bad = std::ranges::find_if_not(arguments, syntax::utf8::is_valid);
    if (bad != arguments.end()) {
        throw Exit(status::bad_input,
                   concat("the program's argument ", std::to_string(bad - arguments.begin() + 1),
                          " is not UTF-8, as every Caspian string must be"));
    }
    return arguments;
}

}  // namespace caspian::cli
