#include "cli/swap/swap_notice.hpp"

#include <array>

#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

namespace {

using Result = swap::Report::Result;
using snapshot::Layout;

constexpr std::array result_names{"swapped", "unchanged", "waiting", "refused", "rolled_back"};
constexpr std::array change_names{"changed", "added", "renamed", "removed"};
constexpr std::size_t most_listed = 20;

template <class Item, class Describe>
std::string listing(const std::vector<Item>& items, Describe describe) {
    std::string text;
    for (std::size_t at = 0; at < items.size() && at < most_listed; ++at) {
        text += concat("  ", describe(items[at]), "\n");
    }
    if (items.size() <= most_listed) return text;
    return concat(text, "  ... and ", std::to_string(items.size() - most_listed), " more\n");
}

std::string describe_change(const swap::Change& change) {
    std::string text = concat(change_names[static_cast<std::size_t>(change.kind)], " ");
    if (change.old_name != change.name) text += concat(change.old_name, " to ");
    text += concat(change.name, " in ", change.file);
    if (change.old_hash && change.new_hash && change.old_hash != change.new_hash) {
        text +=
            concat(" (", change.old_hash->short_text(), " to ", change.new_hash->short_text(), ")");
    }
    return text;
}

std::string describe_frames(const swap::OldFrames& frames) {
    return concat(frames.function, " at ", frames.file, ":", std::to_string(frames.line),
                  frames.count > 1 ? concat(" (", std::to_string(frames.count), " calls)") : "");
}

}  // namespace

void print_swap(const swap::Report& report, swap::Mode mode) {
    const std::string changes = listing(report.changes, describe_change);
    const std::string frames = listing(report.old_frames, describe_frames);
    std::string text;
    switch (report.result) {
        case Result::Refused:
        case Result::RolledBack:
            text = report.result == Result::Refused
                       ? "The swap is refused, and nothing has changed:\n"
                       : "The swap is rolled back, code and heap:\n";
            return print_error(text + listing(report.reasons, std::identity()));
        case Result::Waiting:
            text = mode == swap::Mode::Epoch ? "The swap waits for %process.epoch.\n"
                   : frames.empty()
                       ? "The swap waits for an on_close or a field's default to end.\n"
                       : "The swap waits for these calls to end:\n";
            return print_error(text + frames);
        case Result::Unchanged:
            text = "Nothing to swap: no definition has changed in meaning.\n";
            break;
        case Result::Swapped: text = "Swapped:\n" + changes;
    }
    if (report.migrated > 0) {
        text += concat("Migrated ", std::to_string(report.migrated),
                       report.migrated == 1 ? " instance.\n" : " instances.\n");
    }
    print_error(frames.empty() ? text
                               : concat(text, "These frames keep their old code:\n", frames));
}

void print_swap_as_json(const swap::Report& report) {
    snapshot::JsonWriter json(print_error);
    const auto hash = [&](std::string_view key, const std::optional<identity::Hash>& value) {
        value ? json.field(key).string(value->text()) : json.field(key).null();
    };
    const auto records = [&](std::string_view key, const auto& items, auto write) {
        json.field(key).array(Layout::OneLine, [&] {
            for (const auto& item : items) json.object(Layout::OneLine, [&] { write(item); });
        });
    };
    json.object(Layout::OneLine, [&] {
        json.field("swap").string(result_names[static_cast<std::size_t>(report.result)]);
        records("changes", report.changes, [&](const swap::Change& change) {
            json.field("change").string(change_names[static_cast<std::size_t>(change.kind)]);
            json.field("file").string(change.file);
            json.field("name").string(change.name);
            json.field("old_name").string(change.old_name);
            hash("old_hash", change.old_hash);
            hash("new_hash", change.new_hash);
        });
        records("old_frames", report.old_frames, [&](const swap::OldFrames& frames) {
            json.field("function").string(frames.function);
            json.field("file").string(frames.file);
            json.field("line").natural(frames.line);
            json.field("count").natural(frames.count);
        });
        json.field("migrated").natural(report.migrated);
        json.field("reasons").array(Layout::OneLine, [&] {
            for (const std::string& reason : report.reasons) json.string(reason);
        });
    });
    json.finish();
}

}  // namespace caspian::cli
