// `caspian diff`

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/snapshot_file.hpp"
#include "cli/terminal.hpp"
#include "snapshot/difference.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

namespace {

using snapshot::Layout;

constexpr std::uint64_t default_changes = 50;

void print_json(const snapshot::Difference& difference) {
    snapshot::JsonWriter json(print);
    json.object(Layout::Lines, [&] {
        json.field("same").boolean(difference.empty());
        json.field("changes").array(Layout::Lines, [&] {
            for (const snapshot::Change& change : difference.changes) {
                json.object(Layout::OneLine, [&] {
                    json.field("path").string(change.path);
                    json.field("old").string_or_null(change.before);
                    json.field("new").string_or_null(change.after);
                });
            }
        });
        json.field("omitted").natural(difference.omitted);
    });
    json.finish();
}

void print_text(snapshot::Difference difference) {
    const Palette palette(stdout);
    for (snapshot::Change& change : difference.changes) {
        if (change.before) change.before = palette.paint(Style::Red, *change.before);
        if (change.after) change.after = palette.paint(Style::Green, *change.after);
    }
    print(describe(difference, snapshot::Wording::OldAndNew));
}

}  // namespace

int diff_command(Options& options) {
    std::string old_path;
    std::string new_path;
    bool json = false;
    std::optional<std::uint64_t> limit;
    options.number("--limit", "N", limit, "Show at most N changes (default 50)");
    options.flag("--json", json, "Report as JSON");
    options.operand("A", old_path, "The old snapshot, or - for standard input");
    options.operand("B", new_path, "The new snapshot");
    options.examples({"caspian diff before.json after.json"});
    options.parse();
    if (old_path == "-" && new_path == "-") options.usage_error("only one of A and B can be -");

    const snapshot::Image before = load_snapshot(old_path);
    const snapshot::Image after = load_snapshot(new_path);
    const snapshot::Difference difference = compare(before, after, limit.value_or(default_changes));
    json ? print_json(difference) : print_text(difference);
    return difference.empty() ? status::success : status::failure;
}

}  // namespace caspian::cli
