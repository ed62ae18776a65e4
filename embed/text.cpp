#include "embed/text.hpp"

#include "caspian/error.hpp"
#include "engine/syntax/source.hpp"
#include "engine/syntax/text_decoding.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::embed {

void require_utf8(std::string_view text, std::string_view what) {
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t length = syntax::utf8::first(text.substr(at)).length;
        if (length == 0) {
            throw Error(Error::Kind::BadValue,
                        std::string(what) + " is not UTF-8 at byte " + std::to_string(at));
        }
        at += length;
    }
}

std::string repaired(std::string_view text) {
    std::string whole;
    while (!text.empty()) {
        const std::size_t length = syntax::utf8::first(text).length;
        whole += length == 0 ? "\xEF\xBF\xBD" : text.substr(0, length);
        text.remove_prefix(length == 0 ? 1 : length);
    }
    return whole;
}

std::string current_message() {
    try {
        throw;
    } catch (const std::exception& error) {
        return repaired(error.what());
    } catch (...) {
        return "the host threw something that is not a std::exception";
    }
}

std::string decode_source(std::string bytes, const std::string& path) {
    if (bytes.size() > syntax::max_source_bytes) {
        throw Error(Error::Kind::Syntax, path + " is over the limit of 64 MiB");
    }
    syntax::DecodedText decoded = syntax::decode_text(std::move(bytes));
    if (!decoded.error) return std::move(decoded.text);
    const syntax::DecodeError& error = *decoded.error;
    throw Error(Error::Kind::Syntax, error.message,
                path + ":" + std::to_string(error.line) + ":" + std::to_string(error.column) +
                    ": error: " + error.message + "\n");
}

}  // namespace caspian::embed
