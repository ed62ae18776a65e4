// Reads `call_stack`.

#include <array>
#include <limits>

#include "snapshot/json_path.hpp"
#include "snapshot/read_parts.hpp"

namespace caspian::snapshot {

namespace {

template <typename Enum>
Enum read_name(JsonReader& json, std::optional<Enum> (*named)(std::string_view),
               const std::string& what) {
    const std::string_view name = json.string();
    const std::optional<Enum> value = named(name);
    if (!value) json.fail(cited(name) + " is not " + what);
    return *value;
}

Iterator read_iterator(JsonReader& json) {
    static constexpr std::array<std::string_view, 2> names{"position", "of"};
    using Limits = std::numeric_limits<std::int64_t>;
    Iterator iterator;
    for (Fields fields(json, names, names.size()); fields.next();) {
        if (fields.name() == "position") {
            iterator.position = read_integer(json, 0, Limits::max());
        } else if (!json.skip_null()) {
            iterator.of = read_integer(json, 0, Limits::max());
        }
    }
    return iterator;
}

std::optional<std::uint32_t> read_lexical_parent(JsonReader& json) {
    if (json.skip_null()) return std::nullopt;
    return read_integer(json, 0, std::numeric_limits<std::uint32_t>::max());
}

std::vector<Local> read_locals(JsonReader& json) {
    std::vector<Local> locals;
    json.begin_object();
    while (json.next_member()) locals.push_back({std::string(json.key()), read_id(json)});
    return locals;
}

Frame read_frame(JsonReader& json) {
    enum : std::size_t { action, role, parent, src, locals, function, type, method, loop, holds };
    static constexpr std::array<std::string_view, 10> names{
        "action",   "role",          "lexical_parent", "src",      "locals",
        "function", "receiver_type", "method",         "iterator", "holds"};
    Frame frame;
    Fields fields(json, names, locals + 1);
    while (fields.next()) {
        switch (fields.index()) {
            case action: frame.action = read_name(json, action_named, "an action"); break;
            case role: frame.role = read_name(json, role_named, "a role"); break;
            case parent: frame.lexical_parent = read_lexical_parent(json); break;
            case src: frame.src = read_src(json); break;
            case locals: frame.locals = read_locals(json); break;
            case function: frame.function = read_string_or_null(json); break;
            case type: frame.receiver_type = json.string(); break;
            case method: frame.method = json.string(); break;
            case loop: frame.iterator = read_iterator(json); break;
            default: read_ids(json, frame.holds);
        }
    }
    const auto require = [&](Action needing, std::size_t field) {
        if (frame.action != needing || fields.seen(field)) return;
        json.fail("a " + std::string(name_of(needing)) + " needs the key " + cited(names[field]));
    };
    require(Action::FunctionCall, function);
    require(Action::MethodCall, type);
    require(Action::MethodCall, method);
    return frame;
}

}  // namespace

std::vector<Frame> read_frames(JsonReader& json) {
    std::vector<Frame> frames;
    json.begin_array();
    while (json.next_item()) frames.push_back(read_frame(json));
    return frames;
}

}  // namespace caspian::snapshot
