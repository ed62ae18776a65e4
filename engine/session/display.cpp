#include "engine/session/display.hpp"

#include <algorithm>
#include <vector>

#include "engine/builtins/builtins.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/vm/classes.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

namespace utf8 = syntax::utf8;

/// No entry is begun once the text has this many bytes.
constexpr std::size_t full_text = 600;
constexpr std::size_t longest_inner_string = 100;
/// This also bounds the recursion.
constexpr std::size_t deepest_displayed = 8;

class Display {
public:
    explicit Display(Runtime& runtime) : runtime_(runtime) {}

    void add(Value value) {
        if (value.is_string()) return add_quoted(value.as_string()->view());
        if (!value.is_object()) return builtins::append_scalar(text, value);
        if (const Array* array = as_array(value)) return add_array(*array);
        if (const Table* hash = as_hash(value)) return add_table(*hash, "{", "", "}");
        if (const Table* instance = as_instance(value)) {
            text += "<" + runtime_.class_name(value);
            return add_table(*instance, instance->size == 0 ? "" : " ", "@", ">");
        }
        add_escaped(utf8::clip(runtime_.label(value), full_text), false);
    }

    std::string text;

private:
    void add_escaped(std::string_view rest, bool in_quotes) {
        while (!rest.empty()) {
            const auto [code, length] = utf8::first(rest);
            if (code == '\n' || code == '\t' || code == '\r') {
                text += code == '\n' ? "\\n" : code == '\t' ? "\\t" : "\\r";
            } else if (code < ' ' || (code >= 0x7F && code < 0xA0)) {
                text += "\\u" + utf8::hex(code, 4);
            } else {
                if (in_quotes && (code == '"' || code == '\\' || rest.starts_with("#{"))) {
                    text += '\\';
                }
                text += rest.substr(0, length);
            }
            rest.remove_prefix(std::max<std::size_t>(length, 1));
        }
    }

    void add_quoted(std::string_view string) {
        const std::string_view shown =
            utf8::prefix(string, open_.empty() ? full_text : longest_inner_string);
        text += '"';
        add_escaped(shown, true);
        text += '"';
        if (shown.size() < string.size())
            text += "... (" + std::to_string(string.size()) + " bytes)";
    }

    /// Calls `add_entry` with each index that there is room for.
    template <class AddEntry>
    void add_entries(const Object& container, std::size_t size, AddEntry add_entry) {
        if (size == 0) return;
        if (open_.size() == deepest_displayed || std::ranges::count(open_, &container) > 0) {
            text += "...";
            return;
        }
        open_.push_back(&container);
        for (std::size_t index = 0; index < size; ++index) {
            if (index > 0) text += ", ";
            if (text.size() >= full_text) {
                text += "... " + std::to_string(size - index) + " more";
                break;
            }
            add_entry(index);
        }
        open_.pop_back();
    }

    void add_array(const Array& array) {
        text += '[';
        add_entries(array, array.size, [&](std::size_t index) { add(array.at(index)); });
        text += ']';
    }

    void add_table(const Table& table, const char* opening, const char* sigil,
                   const char* closing) {
        text += opening;
        gc::Id last = 0;
        add_entries(table, table.size, [&](std::size_t index) {
            const gc::Entry& entry = *gc::entry_after(table, last, index);
            last = entry.element.id;
            const std::string_view key = entry.key->view();
            text += sigil;
            const bool is_name = !key.empty() && key.size() <= longest_inner_string &&
                                 syntax::name_length(key) == key.size();
            if (is_name) {
                text += key;
            } else {
                add_quoted(key);
            }
            text += ": ";
            add(entry.element.value);
        });
        text += closing;
    }

    Runtime& runtime_;
    std::vector<const Object*> open_;
};

}  // namespace

std::string display(Runtime& runtime, Value value) {
    Display shown(runtime);
    shown.add(value);
    return std::move(shown.text);
}

}  // namespace caspian::vm
