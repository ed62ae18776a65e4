// Fills the holes of page.html. Program text reaches the page only as JSON with no `<` in it, and
// the page's policy admits only its own script and style, by their hashes.

#include "cli/page/page.hpp"

#include <algorithm>

#include "cli/page/assets.hpp"
#include "cli/page/node_table.hpp"
#include "cli/page/source_runs.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli::page {

namespace {

using snapshot::Image;
using snapshot::JsonWriter;
using snapshot::Layout;

void append_base64(std::string& out, std::string_view bytes) {
    constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    out.reserve(out.size() + bytes.size() / 3 * 4 + markup.size() + script.size());
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
        std::uint32_t group = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            group = group << 8U | (i < count ? static_cast<unsigned char>(bytes[at + i]) : 0U);
        }
        for (std::size_t i = 0; i < 4; ++i) {
            out += i <= count ? digits[group >> (18 - 6 * i) & 63U] : '=';
        }
    }
}

void write_place(JsonWriter& json, const std::optional<snapshot::Src>& src) {
    if (!src) return json.null();
    json.object(Layout::OneLine, [&] {
        json.field("file").natural(src->file);
        json.field("line").natural(src->line);
    });
}

template <typename Items, typename Write>
void write_each(JsonWriter& json, const Items& items, Write write) {
    json.array(Layout::OneLine, [&] {
        for (const auto& item : items) write(item);
    });
}

void write_state(JsonWriter& json, const Image& image) {
    const auto write_error = [&](const snapshot::ErrorRecord& error) {
        json.object(Layout::OneLine, [&] {
            json.field("class").string(error.class_name);
            json.field("message").string(error.message);
            write_place(json.field("place"), error.src);
        });
    };
    json.field("sequence").id(image.sequence);
    write_each(json.field("pending"), image.pending_exceptions, write_error);
    write_each(json.field("closeErrors"), image.gc_errors, write_error);
    write_each(json.field("places"), image.frames,
               [&](const snapshot::Frame& frame) { write_place(json, frame.src); });
    write_each(json.field("outerScopes"), image.frames, [&](const snapshot::Frame& frame) {
        frame.lexical_parent ? json.natural(*frame.lexical_parent) : json.null();
    });
    write_sources(json.field("files"), image);
}

void append_facts(std::string& out, const Image& image, const NodeTable& nodes,
                  const std::string& name) {
    const auto without_tags = [&](std::string_view text) {
        for (const char byte : text) byte == '<' ? out += "\\u003c" : out += byte;
    };
    JsonWriter json(without_tags, true);
    json.object(Layout::OneLine, [&] {
        json.field("name").string(name);
        json.field("objects").natural(image.objects().size());
        json.field("edges").natural(nodes.edges);
        write_state(json, image);
        write_each(json.field("top"), nodes.top, [&](snapshot::Row row) { json.natural(row); });
        write_each(json.field("texts"), nodes.texts,
                   [&](const std::string& text) { json.string(text); });
    });
    json.finish();
}

}  // namespace

std::string render(const Image& image, const std::string& name) {
    const NodeTable nodes = tabulate(image);
    std::string out;
    std::string_view rest = markup;
    const auto copy_up_to = [&](std::string_view hole) {
        const std::size_t at = rest.find(hole);
        out += rest.substr(0, at);
        rest.remove_prefix(at + hole.size());
    };
    copy_up_to("{{script hash}}");
    append_base64(out, script_sha256);
    copy_up_to("{{style hash}}");
    append_base64(out, style_sha256);
    copy_up_to("{{style}}");
    out += style;
    copy_up_to("{{facts}}");
    append_facts(out, image, nodes, name);
    copy_up_to("{{nodes}}");
    append_base64(out, nodes.bytes);
    copy_up_to("{{script}}");
    out += script;
    out += rest;
    return out;
}

}  // namespace caspian::cli::page
