// `caspian inspect --referrers`, `--why` and `--top`.

#include <algorithm>

#include "cli/inspect.hpp"
#include "cli/terminal.hpp"
#include "snapshot/dominators.hpp"
#include "snapshot/inverse_index.hpp"
#include "snapshot/json_writer.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/paths.hpp"

namespace caspian::cli {

namespace {

using namespace snapshot;

constexpr std::size_t default_rows = 20;

/// A right-aligned column and the gap after it.
std::string column(const std::string& text, std::size_t width) {
    return std::string(width - std::min(width, text.size()), ' ') + text + "  ";
}

std::size_t id_width(const Image& image) {
    return std::max<std::size_t>(std::to_string(image.sequence).size(), 2);
}

std::string id_column(const Image& image, Row row) {
    return column(std::to_string(image.objects()[row].id), id_width(image));
}

void write_object_fields(JsonWriter& json, const Image& image, const ShortestPaths& paths,
                         Row row) {
    json.field("id").id(image.objects()[row].id);
    json.field("path").string(paths.path_to(row));
    json.field("value").string(summary_of(image, image.objects()[row]));
}

}  // namespace

void report_referrers(const Image& image, Row row, const ReportOptions& options) {
    std::vector<Id> referrers = InverseIndex(image).referrers(row);
    const std::size_t found = referrers.size();
    referrers.resize(std::min(found, options.limit.value_or(found)));
    if (options.json) {
        JsonWriter json(print);
        json.array(Layout::OneLine, [&] {
            for (const Id id : referrers) json.id(id);
        });
        return json.finish();
    }
    const ShortestPaths paths(image);
    for (const Id id : referrers) {
        const Row reference = image.row_of(id);
        print(id_column(image, reference) + paths.path_to(reference) + "\n");
    }
    if (found > referrers.size()) {
        print("... " + counted(found - referrers.size(), "more reference") + "\n");
    } else if (found == 0) {
        print_error("No reference points at it. It is alive as " + paths.path_to(row) + ".\n");
    }
}

void report_why(const Image& image, Row row, const ReportOptions& options) {
    const ShortestPaths paths(image);
    const std::vector<Row> chain = paths.chain_to(row);
    if (options.json) {
        JsonWriter json(print);
        json.object(Layout::Lines, [&] {
            write_object_fields(json, image, paths, row);
            json.field("frame").natural(paths.frame_of(row));
            json.field("chain").array(Layout::OneLine, [&] {
                for (const Row link : chain) json.id(image.objects()[link].id);
            });
        });
        return json.finish();
    }
    print(Palette(stdout).paint(Style::Bold, paths.path_to(row)) + "\n");
    // A reference and its target are one step, so they share a line.
    std::vector<Row> steps = chain;
    std::erase_if(steps,
                  [&](Row link) { return link != row && image.objects()[link].is_reference(); });
    const auto show = [&](std::size_t index) {
        const Row link = steps[index];
        print("  " + id_column(image, link) + paths.last_step_to(link) + " is " +
              summary_of(image, image.objects()[link]) + "\n");
    };
    show_both_ends(steps.size(), options.limit.value_or(default_rows), show,
                   [](std::size_t count) { print("  ... " + counted(count, "more step") + "\n"); });
}

void report_top(const Image& image, const ReportOptions& options) {
    const std::vector<Retained> sizes = retained_sizes(image);
    const std::vector<Row> rows = top_retainers(image, sizes, options.limit.value_or(default_rows));
    const ShortestPaths paths(image);
    if (options.json) {
        JsonWriter json(print);
        json.array(Layout::Lines, [&] {
            for (const Row row : rows) {
                json.object(Layout::OneLine, [&] {
                    write_object_fields(json, image, paths, row);
                    json.field("bytes").natural(sizes[row].bytes);
                    json.field("objects").natural(sizes[row].objects);
                });
            }
        });
        return json.finish();
    }
    constexpr std::size_t width = 10;
    const std::string heading = column("est. bytes", width) + column("objects", width) +
                                column("ID", id_width(image)) + "value";
    print(Palette(stdout).paint(Style::Bold, heading) + "\n");
    for (const Row row : rows) {
        print(column(std::to_string(sizes[row].bytes), width) +
              column(std::to_string(sizes[row].objects), width) + id_column(image, row) +
              paths.path_to(row) + " is " + summary_of(image, image.objects()[row]) + "\n");
    }
}

}  // namespace caspian::cli
