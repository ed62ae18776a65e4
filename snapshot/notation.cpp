#include "snapshot/notation.hpp"

#include <algorithm>

#include "engine/syntax/utf8.hpp"
#include "snapshot/text_output.hpp"

namespace caspian::snapshot {

namespace {

namespace utf8 = syntax::utf8;

bool is_control(char32_t value) {
    return value < ' ' || (value >= 0x7F && value < 0xA0);
}

/// Escapes control characters, and puts a backslash before each of `marked`.
std::string escaped(std::string_view text, std::string_view marked) {
    std::string result;
    while (!text.empty()) {
        const auto [value, length] = utf8::first(text);
        if (length == 0) {
            result += "\uFFFD";
        } else if (value == '\n' || value == '\t') {
            result += value == '\n' ? "\\n" : "\\t";
        } else if (is_control(value)) {
            result += "\\u" + utf8::hex(value, 4);
        } else {
            if (marked.find(text[0]) != std::string_view::npos) result += '\\';
            result += text.substr(0, length);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

std::string short_class_name(std::string_view name) {
    constexpr std::string_view builtin_prefix = "puck.uno/";
    if (name.starts_with(builtin_prefix)) name.remove_prefix(builtin_prefix.size());
    return printable(name);
}

}  // namespace

std::string printable(std::string_view text, std::size_t code_points) {
    const std::string_view shown = utf8::prefix(text, code_points);
    return escaped(shown, "") + (shown.size() < text.size() ? "..." : "");
}

std::string string_literal(std::string_view text, std::size_t code_points) {
    const std::string_view shown = utf8::prefix(text, code_points);
    const std::string more = shown.size() < text.size() ? "..." : "";
    if (escaped(shown, "'") == shown) return "'" + std::string(shown) + "'" + more;
    return '"' + escaped(shown, "\"\\$#") + '"' + more;
}

std::string key_literal(std::string_view key) {
    const auto is_word_byte = [](char byte) {
        return byte == '_' || (byte >= '0' && byte <= '9') || (byte >= 'a' && byte <= 'z') ||
               (byte >= 'A' && byte <= 'Z');
    };
    const bool is_word = !key.empty() && key.size() <= longest_shown_text && key[0] > '9' &&
                         std::ranges::all_of(key, is_word_byte);
    return is_word ? std::string(key) : string_literal(key);
}

std::string counted(std::size_t count, std::string_view noun) {
    return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string place_of(const Image& image, const std::optional<Src>& src) {
    constexpr std::size_t longest_path = 240;
    if (!src) return "built in";
    return printable(image.srcs[src->file], longest_path) + ":" + std::to_string(src->line);
}

std::string title_of(const Frame& frame) {
    std::string title(name_of(frame.action));
    if (frame.action != Action::OnClose) std::ranges::replace(title, '_', ' ');
    if (frame.function) title = "&" + printable(*frame.function);
    if (frame.method) title = printable(*frame.method);
    if (frame.receiver_type) title = short_class_name(*frame.receiver_type) + "." + title;
    if (const auto& loop = frame.iterator) {
        title += " (position " + std::to_string(loop->position);
        title += loop->of ? " of " + std::to_string(*loop->of) + ")" : ")";
    }
    return title;
}

std::string summary_of(const Image& image, const ErrorRecord& error) {
    return printable(error.class_name) + ": " + printable(error.message, 4 * longest_shown_text) +
           " (" + place_of(image, error.src) + ")";
}

std::string classes_of(const Image& image, const Object& object) {
    std::string classes;
    for (const Platter& platter : image.platters(object)) {
        if (classes.size() > 2 * longest_shown_text) return classes + "+...";
        if (!classes.empty()) classes += '+';
        classes += short_class_name(image.class_name(platter.class_id));
    }
    return classes;
}

std::string title_of(const Image& image, const Object& object) {
    for (const Platter& platter : image.platters(object)) {
        const std::optional<Origin> origin = image.origin(platter);
        if (!origin || !origin->name) continue;
        const char* gap = platter.class_id < builtin_class::count ? " &" : " ";
        return classes_of(image, object) + gap + printable(*origin->name);
    }
    return classes_of(image, object);
}

std::string summary_of(const Image& image, const Object& object) {
    const std::size_t size = image.entries(object).size();
    switch (object.kind) {
        case Kind::Null: return "null";
        case Kind::False: return "false";
        case Kind::True: return "true";
        case Kind::Integer: return std::to_string(object.integer());
        case Kind::Double: return json_real(object.real());
        case Kind::String: return string_literal(image.text(object.string()));
        case Kind::Hash: return title_of(image, object) + " of " + counted(size, "key");
        case Kind::Array: return title_of(image, object) + " of " + counted(size, "item");
        default: return "<" + title_of(image, object) + ">";
    }
}

}  // namespace caspian::snapshot
