#include "engine/vm/builtin.hpp"

#include <array>

namespace caspian::vm {

namespace {

constexpr std::string_view domain = "puck.uno/";

struct Row {
    Builtin parent;
    std::string_view name;
    std::string_view phrase;
};

constexpr std::array<Row, builtin_count> rows{{
#define CASPIAN_ROW(name, parent, path, phrase) {Builtin::parent, "puck.uno/" path, phrase},
    CASPIAN_BUILTINS(CASPIAN_ROW)
#undef CASPIAN_ROW
}};

const Row& row_of(Builtin builtin) {
    return rows[static_cast<std::size_t>(builtin)];
}

}  // namespace

std::string_view name_of(Builtin builtin) {
    return row_of(builtin).name;
}

std::string_view phrase_of(Builtin builtin) {
    return row_of(builtin).phrase;
}

Builtin parent_of(Builtin builtin) {
    return row_of(builtin).parent;
}

bool descends_from(Builtin builtin, Builtin ancestor) {
    while (builtin != ancestor && builtin != Builtin::Object) builtin = parent_of(builtin);
    return builtin == ancestor;
}

std::optional<Builtin> builtin_named(std::string_view name) {
    if (name.starts_with(domain)) name.remove_prefix(domain.size());
    for (std::size_t at = 0; at < rows.size(); ++at) {
        if (rows[at].name.substr(domain.size()) == name) return static_cast<Builtin>(at);
    }
    return std::nullopt;
}

}  // namespace caspian::vm
