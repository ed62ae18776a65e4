#include "codebase/store/remote_index.hpp"

#include <charconv>
#include <unordered_set>

#include "codebase/store/errors.hpp"

namespace caspian::store {

namespace {

constexpr std::string_view index_magic = "caspian remote ";

std::string_view take_until(std::string_view& text, char separator) {
    const std::string_view taken = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), taken.size() + 1));
    return taken;
}

std::string closing_line(std::string_view body) {
    return "end " + Hash::of(body).text() + "\n";
}

/// Gives what lies between the first line and the last.
std::string_view checked_lines(std::string_view bytes) {
    if (!bytes.starts_with(index_magic)) throw Rejected("it is not the index of a remote");
    std::string_view lines = bytes.substr(index_magic.size());
    if (const std::string_view format = take_until(lines, '\n'); format != "1") {
        const bool is_number = !format.empty() && format.size() < 10 &&
                               format.find_first_not_of("0123456789") == std::string_view::npos;
        if (!is_number) throw Rejected("its first line is damaged");
        throw Rejected("it has format " + std::string(format) +
                       ", and this version of caspian reads only format 1");
    }
    const std::size_t closing = closing_line("").size();
    if (lines.size() < closing ||
        !bytes.ends_with(closing_line(bytes.substr(0, bytes.size() - closing)))) {
        throw Rejected("it fails its checksum, so it is damaged or cut short");
    }
    return lines.substr(0, lines.size() - closing);
}

}  // namespace

std::string write_index(const RemoteIndex& index) {
    std::string bytes = std::string(index_magic) + "1\n";
    for (const RemoteIndex::Entry& entry : index.entries) {
        bytes += "text " + entry.hash.text() + " " + entry.id.text() + " " + entry.digest.text() +
                 " " + std::to_string(entry.size) + "\n";
    }
    for (const auto& [name, binding] : index.names) {
        bytes += (binding.is_pinned ? "pin " : "name ") + binding.id.text() + " " + name + "\n";
    }
    for (const auto& [name, id] : index.former) bytes += "was " + id.text() + " " + name + "\n";
    return bytes + closing_line(bytes);
}

RemoteIndex read_index(std::string_view bytes) {
    RemoteIndex index;
    std::unordered_set<TextId> ids;
    std::size_t number = 2;
    const auto require = [&](bool holds) {
        if (!holds) throw Rejected("line " + std::to_string(number) + " is not valid");
    };
    for (std::string_view lines = checked_lines(bytes); !lines.empty(); ++number) {
        std::string_view line = take_until(lines, '\n');
        const auto hash = [&] {
            const std::optional<Hash> parsed = Hash::parse(take_until(line, ' '));
            require(parsed.has_value());
            return parsed.value_or(Hash{});
        };
        const std::string_view kind = take_until(line, ' ');
        if (kind == "text") {
            RemoteIndex::Entry entry{hash(), hash(), hash()};
            const char* const last = line.data() + line.size();
            const auto [end, error] = std::from_chars(line.data(), last, entry.size);
            require(error == std::errc() && end == last && entry.size <= max_text_bytes &&
                    ids.insert(entry.id).second);
            index.entries.push_back(entry);
        } else if (kind == "was") {
            const TextId id = hash();
            require(is_printable_name(line));
            index.former.emplace(line, id);
        } else {
            require(kind == "name" || kind == "pin");
            const TextId id = hash();
            const std::string name(line);
            require(ids.contains(id) && is_printable_name(name) &&
                    index.names.emplace(name, Binding{name, id, kind == "pin"}).second);
        }
    }
    return index;
}

}  // namespace caspian::store
