// Reads the top level of the document.

#include <array>
#include <map>
#include <utility>

#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/read_parts.hpp"

namespace caspian::snapshot {

namespace {

struct Binding {
    Id reference;
    Id target;
};

std::vector<std::string> read_srcs(JsonReader& json) {
    static constexpr std::array<std::string_view, 1> names{"file"};
    std::map<std::uint32_t, std::string> paths;
    json.begin_object();
    while (json.next_member()) {
        const std::optional<std::uint32_t> file = file_of_src_key(json.key());
        if (!file) json.fail("the keys of srcs are a, b, c, ...");
        if (paths.contains(*file)) json.fail("the key appears twice");
        for (Fields fields(json, names, 1); fields.next();) paths[*file] = json.string();
    }
    std::vector<std::string> srcs;
    for (auto& [file, path] : paths) {
        const auto expected = static_cast<std::uint32_t>(srcs.size());
        if (file != expected) json.fail("the key " + cited(src_key(expected)) + " is missing");
        srcs.push_back(std::move(path));
    }
    return srcs;
}

void read_empty_object(JsonReader& json) {
    Fields(json, {}, 0).next();
}

void read_roles(JsonReader& json) {
    const std::array names{name_of(Role::User), name_of(Role::Stdlib)};
    for (Fields fields(json, names, names.size()); fields.next();) read_empty_object(json);
}

void read_references(JsonReader& json, std::vector<Binding>& bindings) {
    json.begin_object();
    while (json.next_member()) bindings.push_back({key_as_id(json), read_id(json)});
}

std::vector<ErrorRecord> read_errors(JsonReader& json) {
    static constexpr std::array<std::string_view, 3> names{"class", "message", "src"};
    std::vector<ErrorRecord> errors;
    json.begin_array();
    while (json.next_item()) {
        ErrorRecord& error = errors.emplace_back();
        for (Fields fields(json, names, names.size()); fields.next();) {
            switch (fields.index()) {
                case 0: error.class_name = json.string(); break;
                case 1: error.message = json.string(); break;
                default: error.src = read_src(json);
            }
        }
    }
    return errors;
}

void bind_references(Image& image, const std::vector<Binding>& bindings) {
    for (const auto& [id, target] : bindings) {
        const Row row = image.row_of(id);
        const char* problem = nullptr;
        if (row == no_row) {
            problem = "the reference is missing from objects";
        } else if (!image.objects()[row].is_reference()) {
            problem = "that object is neither a variable nor an element";
        } else if (image.objects()[row].target() != no_id) {
            problem = "the key appears twice";
        }
        if (problem != nullptr) throw Invalid(reference_path(id), problem);
        image.set_target(row, target);
    }
}

}  // namespace

Image read_document(const ByteSource& source) {
    enum : std::size_t { srcs, roles, frames, sequence, references, objects, pending, gc_errors };
    static constexpr std::array<std::string_view, 9> names{
        "srcs",       "roles",   "call_stack",         "sequence",
        "references", "objects", "pending_exceptions", "gc_errors",
        "resume"};
    Image image;
    std::vector<Binding> bindings;
    const std::array<StreamedObject, 2> streamed{{
        {names[references], [&](JsonReader& batch) { read_references(batch, bindings); }},
        {names[objects], [&](JsonReader& batch) { read_objects(batch, image); }},
    }};
    JsonReader json = parse_json(source, streamed);
    for (Fields fields(json, names, gc_errors + 1); fields.next();) {
        switch (fields.index()) {
            case srcs: image.srcs = read_srcs(json); break;
            case roles: read_roles(json); break;
            case frames: image.frames = read_frames(json); break;
            case sequence: image.sequence = read_integer(json, 1, id_limit - 1); break;
            case references:
            case objects: read_empty_object(json); break;
            case pending: image.pending_exceptions = read_errors(json); break;
            case gc_errors: image.gc_errors = read_errors(json); break;
            default: read_resume(json, image);
        }
    }
    image.finish();
    bind_references(image, bindings);
    return image;
}

}  // namespace caspian::snapshot
