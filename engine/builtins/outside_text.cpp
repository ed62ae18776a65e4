#include "engine/builtins/outside_text.hpp"

#include "engine/syntax/utf8.hpp"

namespace caspian::builtins {

std::string decode_or_raise(std::string bytes, syntax::LineEnds line_ends, vm::Builtin error,
                            std::string_view what, std::uint64_t lines_before) {
    syntax::DecodedText decoded = syntax::decode_text(std::move(bytes), line_ends);
    if (!decoded.error) return std::move(decoded.text);
    throw vm::Raise{error, std::string(what) + ", line " +
                               std::to_string(lines_before + decoded.error->line) + ", column " +
                               std::to_string(decoded.error->column) + ": " +
                               decoded.error->message};
}

vm::Value make_checked_string(vm::Runtime& runtime, std::string_view bytes, std::string_view what) {
    for (std::size_t at = 0; at < bytes.size();) {
        const std::size_t length = syntax::utf8::first(bytes.substr(at)).length;
        if (length == 0) {
            throw vm::Raise{vm::Builtin::IoError,
                            std::string(what) + " is not UTF-8: byte " + std::to_string(at + 1) +
                                " is 0x" +
                                syntax::utf8::hex(static_cast<unsigned char>(bytes[at]), 2)};
        }
        at += length;
    }
    return runtime.make_string(bytes);
}

}  // namespace caspian::builtins
