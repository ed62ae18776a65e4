// `caspian inspect`: chooses the report.

#include "cli/inspect.hpp"

#include <unistd.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console_host.hpp"
#include "cli/files.hpp"
#include "cli/options.hpp"
#include "cli/page/page.hpp"
#include "cli/snapshot_file.hpp"
#include "cli/terminal.hpp"
#include "snapshot/dot.hpp"
#include "snapshot/json_writer.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/restore.hpp"

namespace caspian::cli {

namespace {

using snapshot::Image;
using snapshot::JsonWriter;
using snapshot::Layout;

constexpr std::uint64_t default_graph_values = 500;

/// Everything that `--check` demands. Throws snapshot::Invalid.
Image load_fully_checked(const std::string& path) {
    Image image = read_snapshot(path);
    ConsoleHost host(STDOUT_FILENO, std::nullopt);
    vm::Engine engine(host, {});
    snapshot::rehearse(engine, image);
    return image;
}

template <typename Details>
void print_verdict(bool valid, Details details) {
    JsonWriter json(print);
    json.object(Layout::OneLine, [&] {
        json.field("valid").boolean(valid);
        details(json);
    });
    json.finish();
}

void report_valid(const std::string& path, const Image& image, bool as_json) {
    if (!as_json) {
        return print(display_name(path) + ": valid" + (image.resume ? "" : " bare") +
                     " snapshot, " + snapshot::counted(image.objects().size(), "object") + ", " +
                     snapshot::counted(image.frames.size(), "frame") + "\n");
    }
    print_verdict(true, [&](JsonWriter& json) {
        json.field("bare").boolean(!image.resume);
        json.field("objects").natural(image.objects().size());
        json.field("frames").natural(image.frames.size());
    });
}

int check(const std::string& path, bool as_json) {
    try {
        report_valid(path, load_fully_checked(path), as_json);
        return status::success;
    } catch (const snapshot::Invalid& fault) {
        if (as_json) {
            print_verdict(false, [&](JsonWriter& json) {
                json.field("path").string(fault.path());
                json.field("problem").string(fault.problem());
            });
        }
        throw invalid_snapshot(path, fault);
    }
}

snapshot::Row row_named(const Image& image, snapshot::Id id, const std::string& path) {
    const snapshot::Row row = image.row_of(id);
    if (row != snapshot::no_row) return row;
    std::string message = display_name(path) + " has no object " + std::to_string(id);
    for (const snapshot::Object& object : image.objects()) {
        for (const snapshot::Platter& platter : image.platters(object)) {
            if (platter.id != id) continue;
            throw Exit(status::bad_input,
                       message + "; that is a platter of object " + std::to_string(object.id));
        }
    }
    if (id >= image.sequence) {
        message += "; the next ID to be drawn is " + std::to_string(image.sequence);
    } else if (id != snapshot::no_id) {
        message += "; whatever had that ID has been collected";
    }
    throw Exit(status::bad_input, message);
}

void write_page(const Image& image, const std::string& path, const std::string& out) {
    const auto is_out = [&](const std::string& input) { return same_file(input, out); };
    if (out != "-" && (is_out(path) || std::ranges::any_of(image.srcs, is_out))) {
        throw Exit(status::bad_input, "the page would replace " + out + ", which is the " +
                                          (is_out(path) ? "snapshot" : "program's source"));
    }
    const std::string name = display_name(path);
    const std::string text = page::render(image, name.substr(name.rfind('/') + 1));
    out == "-" ? print(text) : write_file(out, text);
}

}  // namespace

int inspect_command(Options& options) {
    std::string path;
    bool wants_check = false;
    bool top = false;
    bool dot = false;
    std::optional<std::uint64_t> referrers;
    std::optional<std::uint64_t> why;
    std::optional<std::string> html;
    ReportOptions report;
    options.flag("--check", wants_check,
                 "Only check that the snapshot is sound and can be restored");
    options.number("--referrers", "ID", referrers, "List the references that point at an object");
    options.number("--why", "ID", why, "Show the shortest path that keeps an object alive");
    options.flag("--top", top, "List the values that retain the most");
    options.flag("--dot", dot, "Write the heap as a Graphviz graph");
    options.text("--html", "OUT", html, "Write a page for a browser that needs no other file");
    options.number("--limit", "N", report.limit, "Show at most N frames, rows or values");
    options.flag("--json", report.json, "Report as JSON");
    options.operand("SNAPSHOT", path, "The snapshot, or - for standard input");
    options.exclusive({"--check", "--referrers", "--why", "--top", "--dot", "--html"});
    options.exclusive({"--dot", "--html", "--json"});
    options.exclusive({"--html", "--limit"});
    options.examples({"caspian inspect state.json", "caspian inspect --why 4 state.json",
                      "caspian inspect --html state.html state.json",
                      "caspian inspect --dot state.json | dot -Tsvg > heap.svg"});
    options.parse();

    if (wants_check) return check(path, report.json);
    const Image image = load_snapshot(path);
    if (referrers) {
        report_referrers(image, row_named(image, *referrers, path), report);
    } else if (why) {
        report_why(image, row_named(image, *why, path), report);
    } else if (top) {
        report_top(image, report);
    } else if (dot) {
        write_dot(image, print, report.limit.value_or(default_graph_values));
    } else if (html) {
        write_page(image, path, *html);
    } else {
        report_state(image, report);
    }
    return status::success;
}

}  // namespace caspian::cli
