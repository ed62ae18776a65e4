#include "engine/builtins/permitted_path.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <filesystem>
#include <system_error>
#include <vector>

#include "engine/builtins/scalar_support.hpp"
#include "engine/vm/settings.hpp"

namespace caspian::builtins {

namespace {

namespace fs = std::filesystem;

constexpr int most_links = 40;

/// `weakly_canonical` would leave a dangling link in place, for a write to follow.
fs::path resolve(const fs::path& typed, bool follows_last) {
    std::vector<fs::path> waiting;
    const auto push = [&](const fs::path& path) {
        const std::vector<fs::path> parts(path.begin(), path.end());
        waiting.insert(waiting.end(), parts.rbegin(), parts.rend());
    };
    push(fs::absolute(typed));
    fs::path reached = "/";
    for (int links = 0; !waiting.empty();) {
        const fs::path part = std::move(waiting.back());
        waiting.pop_back();
        if (part.empty() || part == ".") continue;
        reached = part == ".." ? reached.parent_path() : reached / part;
        std::error_code is_no_link;
        const fs::path target = fs::read_symlink(reached, is_no_link);
        if (is_no_link || (waiting.empty() && !follows_last)) continue;
        // The path then still has a link in it, which nothing will open.
        if (++links > most_links) return waiting.empty() ? reached : reached / ".";
        reached = reached.parent_path();
        push(target);
    }
    return reached;
}

bool is_within(const fs::path& path, const std::string& folder) {
    if (folder.empty()) return false;
    const fs::path top = resolve(folder, true);
    return std::mismatch(top.begin(), top.end(), path.begin(), path.end()).first == top.end();
}

bool changes_files(Access access) {
    return access == Access::Write || access == Access::Delete;
}

bool is_permitted(const vm::Permissions& permissions, const fs::path& path, Access access) {
    const auto holds_path = [&](const std::string& folder) { return is_within(path, folder); };
    if (std::ranges::any_of(permissions.writable_folders, holds_path)) return true;
    if (changes_files(access)) return false;
    return std::ranges::any_of(permissions.readable_folders, holds_path) ||
           (access == Access::Import && holds_path(permissions.import_folder));
}

/// Says what would grant the access, without telling where a link leads.
std::string refusal(const vm::Runtime& runtime, const fs::path& typed, const fs::path& resolved,
                    Access access) {
    const auto grant = [&](std::string_view folder) {
        return vm::spell_setting(
            runtime.host,
            changes_files(access) ? vm::Setting::WritableFolder : vm::Setting::ReadableFolder,
            folder);
    };
    if (fs::absolute(typed / "").lexically_normal() != resolved / "") {
        return "it leads through a symbolic link to a folder that is not permitted; grant that "
               "folder with " +
               grant("DIR");
    }
    const std::string folder = (access == Access::List ? typed : typed.parent_path()).string();
    const bool has_own_folder =
        access == Access::Import && !runtime.options.permissions.import_folder.empty();
    return std::string(has_own_folder ? "it is outside the program's folder"
                                      : "it is not permitted") +
           "; grant it with " + grant(folder.empty() ? "." : folder);
}

}  // namespace

std::string failure_prefix(std::string_view typed, Access access) {
    constexpr std::array verbs{"import", "read", "look for", "list", "write", "delete"};
    return std::string("cannot ") + verbs.at(static_cast<std::size_t>(access)) + " " +
           in_quotes(typed) + ": ";
}

std::string resolved_path(std::string_view typed) {
    return resolve(typed, true).string();
}

std::string permitted_path(const vm::Runtime& runtime, std::string_view typed, Access access) {
    const char* flaw = typed.empty()                                ? "the path is empty"
                       : typed.size() >= PATH_MAX                   ? "the path is too long"
                       : typed.find('\0') != std::string_view::npos ? "the path has a NUL character"
                                                                    : nullptr;
    if (flaw != nullptr) {
        throw vm::Raise{
            access == Access::Import ? vm::Builtin::ImportError : vm::Builtin::ArgumentError,
            failure_prefix(typed.substr(0, typed.find('\0')), access) + flaw};
    }
    const fs::path path = resolve(typed, access != Access::Delete);
    if (is_permitted(runtime.options.permissions, path, access)) return path.string();
    throw vm::Raise{vm::Builtin::PermissionError,
                    failure_prefix(typed, access) + refusal(runtime, typed, path, access)};
}

}  // namespace caspian::builtins
