#include "snapshot/write.hpp"

#include <algorithm>

#include "snapshot/json_value.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::snapshot {

namespace {

/// A record with more members than this gets a line for each.
constexpr std::size_t members_on_a_line = 8;

Layout layout_for(std::size_t members) {
    return members <= members_on_a_line ? Layout::OneLine : Layout::Lines;
}

bool is_small(const JsonValue& value, std::size_t levels) {
    const auto all_small = [levels](const auto& parts, auto value_of) {
        return levels > 0 && parts.size() <= members_on_a_line &&
               std::ranges::all_of(
                   parts, [levels](const JsonValue& part) { return is_small(part, levels - 1); },
                   value_of);
    };
    if (value.is(JsonType::Array)) return all_small(value.items(), std::identity());
    return !value.is(JsonType::Object) || all_small(value.members(), &JsonValue::Member::second);
}

class DocumentWriter {
public:
    DocumentWriter(const Image& image, const Sink& sink, bool compact)
        : image_(image), json_(sink, compact) {}

    void write(bool bare) {
        json_.object(Layout::Lines, [&] {
            write_srcs();
            json_.field("roles").object(Layout::OneLine, [&] {
                for (const Role role : {Role::User, Role::Stdlib}) {
                    json_.field(name_of(role)).object(Layout::OneLine, [] {});
                }
            });
            json_.field("call_stack").array(Layout::Lines, [&] {
                for (const Frame& frame : image_.frames) write_frame(frame);
            });
            json_.field("sequence").natural(image_.sequence);
            json_.field("references").object(Layout::Lines, [&] {
                write_references(Kind::Variable);
                write_references(Kind::Element);
            });
            json_.field("objects").object(Layout::Lines, [&] {
                for (const Object& object : image_.objects()) write_object(object);
            });
            write_errors("pending_exceptions", image_.pending_exceptions);
            write_errors("gc_errors", image_.gc_errors);
            if (image_.resume && !bare) {
                json_.field("resume");
                write_value(*image_.resume);
            }
        });
        json_.finish();
    }

private:
    void write_srcs() {
        json_.field("srcs").object(Layout::Lines, [&] {
            for (std::uint32_t file = 0; file < image_.srcs.size(); ++file) {
                json_.field(src_key(file)).object(Layout::OneLine, [&] {
                    json_.field("file").string(image_.srcs[file]);
                });
            }
        });
    }

    void write_src(const std::optional<Src>& src) {
        json_.field("src");
        if (!src) return json_.null();
        json_.array(Layout::OneLine, [&] {
            json_.string(src_key(src->file));
            json_.natural(src->line);
        });
    }

    void write_holds(std::span<const Id> ids) {
        if (ids.empty()) return;
        json_.field("holds").array(layout_for(ids.size()), [&] {
            for (const Id id : ids) json_.id(id);
        });
    }

    void write_call(const Frame& frame) {
        if (frame.function || frame.action == Action::FunctionCall) {
            json_.field("function").string_or_null(frame.function);
        }
        if (frame.receiver_type) json_.field("receiver_type").string(*frame.receiver_type);
        if (frame.method) json_.field("method").string(*frame.method);
        if (!frame.iterator) return;
        json_.field("iterator").object(Layout::OneLine, [&, &loop = *frame.iterator] {
            json_.field("position").integer(loop.position);
            json_.field("of");
            loop.of ? json_.integer(*loop.of) : json_.null();
        });
    }

    void write_frame(const Frame& frame) {
        json_.object(Layout::Lines, [&] {
            json_.field("action").string(name_of(frame.action));
            json_.field("role").string(name_of(frame.role));
            write_call(frame);
            json_.field("lexical_parent");
            frame.lexical_parent ? json_.natural(*frame.lexical_parent) : json_.null();
            write_src(frame.src);
            json_.field("locals").object(Layout::Lines, [&] {
                for (const Local& local : frame.locals) json_.key(local.name).id(local.variable);
            });
            write_holds(frame.holds);
        });
    }

    void write_references(Kind kind) {
        for (const Object& object : image_.objects()) {
            if (object.kind != kind || object.target() == no_id) continue;
            json_.id_key(object.id).id(object.target());
        }
    }

    void write_object(const Object& object) {
        std::size_t members = image_.entries(object).size();
        image_.for_each_hold(object, [&](Id) { ++members; });
        json_.id_key(object.id).object(layout_for(members), [&] {
            json_.field("bucket").object(Layout::Lines, [&] { write_bucket(object); });
            json_.field("stack").object(Layout::Lines, [&] {
                write_shadow(object);
                for (const Platter& platter : image_.platters(object)) {
                    write_platter(object, platter);
                }
            });
        });
    }

    void write_bucket(const Object& object) {
        switch (object.kind) {
            case Kind::Variable:
            case Kind::Element: return;
            case Kind::Null: return json_.field("value").null();
            case Kind::False: return json_.field("value").boolean(false);
            case Kind::True: return json_.field("value").boolean(true);
            case Kind::Integer: return json_.field("value").integer(object.integer());
            case Kind::Double: return json_.field("value").real(object.real());
            case Kind::String: return json_.field("value").string(image_.text(object.string()));
            case Kind::Array: {
                std::uint64_t index = 0;
                for (const Entry& entry : image_.entries(object))
                    json_.id_key(index++).id(entry.id);
                return;
            }
            case Kind::Hash:
            case Kind::Other:
                for (const Entry& entry : image_.entries(object)) {
                    json_.key(image_.text(entry.key)).id(entry.id);
                }
        }
    }

    void write_shadow(const Object& object) {
        const std::span<const Id> holds = image_.shadow_holds(object);
        json_.field("shadow").object(layout_for(holds.size()), [&] { write_holds(holds); });
    }

    void write_platter(const Object& object, const Platter& platter) {
        const std::span<const Id> holds = image_.holds(platter);
        json_.id_key(platter.id).object(layout_for(holds.size()), [&] {
            json_.field("class").string(image_.class_name(platter.class_id));
            write_platter_bucket(object, platter);
            write_holds(holds);
        });
    }

    void write_platter_bucket(const Object& object, const Platter& platter) {
        if (platter.class_id == builtin_class::variable) {
            json_.field("bucket").object(Layout::OneLine, [] {});
        } else if (platter.class_id == builtin_class::element) {
            json_.field("bucket").object(Layout::OneLine, [&] {
                json_.field("parent").id(object.parent);
                json_.field("key");
                if (object.indexed) return json_.natural(object.index());
                json_.string(image_.text(object.key()));
            });
        } else if (const std::optional<Origin> origin = image_.origin(platter)) {
            json_.field("bucket").object(Layout::OneLine, [&] {
                json_.field("name").string_or_null(origin->name);
                write_src(origin->src);
            });
        }
    }

    void write_errors(std::string_view name, const std::vector<ErrorRecord>& errors) {
        json_.field(name).array(Layout::Lines, [&] {
            for (const ErrorRecord& error : errors) {
                json_.object(Layout::OneLine, [&] {
                    json_.field("class").string(error.class_name);
                    json_.field("message").string(error.message);
                    write_src(error.src);
                });
            }
        });
    }

    /// The recursion is bounded: the loader limits nesting, and the machine's `resume` is shallow.
    void write_number(const JsonNumber& number) {
        if (const auto* small = std::get_if<std::int64_t>(&number)) return json_.integer(*small);
        if (const auto* large = std::get_if<std::uint64_t>(&number)) return json_.natural(*large);
        json_.real(std::get<double>(number));
    }

    void write_value(const JsonValue& value) {
        const Layout layout = is_small(value, 2) ? Layout::OneLine : Layout::Lines;
        switch (value.type()) {
            case JsonType::Object:
                return json_.object(layout, [&] {
                    for (const auto& [key, member] : value.members()) {
                        json_.key(key);
                        write_value(member);
                    }
                });
            case JsonType::Array:
                return json_.array(layout, [&] {
                    for (const JsonValue& member : value.items()) write_value(member);
                });
            case JsonType::String: return json_.string(value.text());
            case JsonType::Boolean: return json_.boolean(value.boolean());
            case JsonType::Number: return write_number(value.number());
            default: return json_.null();
        }
    }

    const Image& image_;
    JsonWriter json_;
};

}  // namespace

void write(const Image& image, const Sink& sink, WriteOptions options) {
    DocumentWriter(image, sink, options.compact).write(options.bare);
}

std::string to_json(const Image& image, WriteOptions options) {
    std::string text;
    write(
        image, [&](std::string_view piece) { text += piece; }, options);
    return text;
}

}  // namespace caspian::snapshot
