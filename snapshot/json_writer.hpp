// Writes JSON a token at a time, supplying the commas and the layout.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "snapshot/frame.hpp"
#include "snapshot/text_output.hpp"

namespace caspian::snapshot {

enum class Layout : std::uint8_t {
    OneLine,  // and so is everything inside it
    Lines,    // a line for each member
};

class JsonWriter {
public:
    explicit JsonWriter(Sink sink, bool compact = false);

    /// `members` is a function that writes them.
    template <typename Members>
    void object(Layout layout, Members members) {
        nest('{', '}', layout, members);
    }
    template <typename Members>
    void array(Layout layout, Members members) {
        nest('[', ']', layout, members);
    }

    /// A key that needs no escapes.
    JsonWriter& field(std::string_view name) {
        next() << '"' << name << '"';
        return colon();
    }
    JsonWriter& key(std::string_view text) {
        string(text);
        return colon();
    }
    JsonWriter& id_key(Id value) {
        id(value);
        return colon();
    }

    void string(std::string_view text) { next().quoted(text); }
    void string_or_null(std::optional<std::string_view> text) { text ? string(*text) : null(); }
    void integer(std::int64_t value) { next().integer(value); }
    void natural(std::uint64_t value) { next().natural(value); }
    void real(double value) { next().real(value); }
    void boolean(bool value) { next() << (value ? "true" : "false"); }
    void null() { next() << "null"; }
    /// IDs are strings, since many readers keep only 53 bits of a number.
    void id(Id value);

    /// Ends the line and flushes.
    void finish();

private:
    enum class Place : std::uint8_t { First, Later, AfterKey };

    template <typename Members>
    void nest(char opening, char closing, Layout layout, Members& members) {
        next() << opening;
        const bool outer_lines = lines_;
        lines_ = outer_lines && layout == Layout::Lines;
        place_ = Place::First;
        ++depth_;
        members();
        --depth_;
        if (lines_ && place_ != Place::First) new_line();
        output_ << closing;
        lines_ = outer_lines;
        place_ = Place::Later;
    }

    TextOutput& next() {
        if (place_ == Place::Later) output_ << ',';
        if (!compact_) space();
        place_ = Place::Later;
        return output_;
    }
    JsonWriter& colon() {
        output_ << ':';
        place_ = Place::AfterKey;
        return *this;
    }
    void space();
    void new_line();

    TextOutput output_;
    bool compact_;
    bool lines_;
    Place place_ = Place::First;
    std::size_t depth_ = 0;
};

}  // namespace caspian::snapshot
