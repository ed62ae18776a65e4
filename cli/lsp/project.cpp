#include "cli/lsp/project.hpp"

#include <unordered_set>

#include "cli/lsp/uri.hpp"
#include "codebase/identity/graph.hpp"

namespace caspian::cli::lsp {

namespace {

namespace fs = std::filesystem;

/// A root may be a home folder, or `/`.
constexpr std::size_t most_entries_searched = 200'000;

std::string real_path_of(const std::string& path) {
    std::error_code error;
    std::string real = fs::weakly_canonical(path, error);
    return error ? path : real;
}

std::set<std::string> programs_under(const std::set<std::string>& roots) {
    std::set<std::string> programs;
    std::vector<fs::path> folders(roots.begin(), roots.end());
    std::size_t seen = 0;
    // Breadth first, so that the limit cuts off the deepest.
    for (std::size_t next = 0; next < folders.size(); ++next) {
        std::error_code error;
        for (fs::directory_iterator at(folders[next], error), end; !error && at != end;
             at.increment(error)) {
            if (++seen > most_entries_searched) return programs;
            const std::string name = at->path().filename();
            if (name.starts_with('.') || name == "node_modules") continue;
            std::error_code ignored;
            if (!at->is_symlink(ignored) && at->is_directory(ignored)) {
                folders.push_back(at->path());
            } else if (name.ends_with(".casp")) {
                programs.insert(at->path());
            }
        }
    }
    return programs;
}

}  // namespace

void Project::set_text(const std::string& uri, std::string text) {
    const std::string path = path_of_uri(uri);
    buffers_[uri] = {std::move(text), path.empty() ? path : real_path_of(path), nullptr};
}

const std::string* Project::text_of(const std::string& uri) const {
    const auto found = buffers_.find(uri);
    return found != buffers_.end() ? &found->second.text : nullptr;
}

void Project::close(const std::string& uri) {
    buffers_.erase(uri);
}

const Document* Project::by_uri(const std::string& uri) {
    const auto found = buffers_.find(uri);
    if (found == buffers_.end()) return by_path(path_of_uri(uri));
    Buffer& buffer = found->second;
    if (buffer.document == nullptr) {
        buffer.document = std::make_unique<Document>(uri, path_of_uri(uri), buffer.text, true);
    }
    return buffer.document.get();
}

const Document* Project::by_path(const std::string& path) {
    if (!path.starts_with('/')) return nullptr;
    if (std::exchange(paths_round_, round_) != round_) real_paths_.clear();
    std::string& real_path = real_paths_[path];
    if (real_path.empty()) real_path = real_path_of(path);
    for (const auto& [uri, buffer] : buffers_) {
        if (buffer.real_path == real_path) return by_uri(uri);
    }
    return from_disk(path, real_path);
}

/// It compares content, since two saves may have one size and time.
const Document* Project::from_disk(const std::string& path, const std::string& real_path) {
    Saved& saved = saved_[real_path];
    if (std::exchange(saved.round, round_) == round_) return saved.document.get();
    try {
        std::string text = identity::read_source(path);
        const identity::Hash content = identity::Hash::of(text);
        if (std::exchange(saved.content, content) != content || saved.document == nullptr) {
            saved.document =
                std::make_unique<Document>(uri_of_path(path), path, std::move(text), false);
        }
    } catch (const identity::Unavailable&) {
        saved.document = nullptr;
    }
    return saved.document.get();
}

const Document* Project::imported(const Document& importer, const syntax::Node& import) {
    if (import.as<syntax::Unary>().operand == nullptr || !identity::imports_file(import))
        return nullptr;
    const std::string typed =
        identity::constant_text(*import.as<syntax::Unary>().operand).value_or("");
    return by_path((fs::path(importer.source.path()).parent_path() / typed).lexically_normal());
}

std::vector<const Document*> Project::imports_of(const Document& document) {
    std::vector<const Document*> found;
    std::unordered_set<const Document*> seen{nullptr, &document};
    for (const Mention& mention : document.mentions) {
        if (mention.kind != Mention::Kind::Import) continue;
        const Document* other = imported(document, *mention.node);
        if (seen.insert(other).second) found.push_back(other);
    }
    return found;
}

std::vector<const Document*> Project::all() {
    std::vector<const Document*> found;
    std::unordered_set<const Document*> seen{nullptr};
    const auto add = [&](const Document* document) {
        if (seen.insert(document).second) found.push_back(document);
    };
    for (const auto& [uri, buffer] : buffers_) add(by_uri(uri));
    for (const std::string& path : programs_under(roots)) add(by_path(path));
    for (std::size_t next = 0; next < found.size(); ++next) {
        for (const Document* document : imports_of(*found[next])) add(document);
    }
    std::erase_if(saved_, [&](const auto& entry) { return entry.second.round != round_; });
    return found;
}

identity::Imports Project::files() {
    const auto load = [this](const std::string& path) {
        const Document* document = by_path(path);
        if (document == nullptr) throw identity::Unavailable{"it cannot be read"};
        if (!document->parsed.ok() || document->decode_error) {
            throw identity::Unavailable{"it has a syntax error"};
        }
        return document->file();
    };
    return {load, {}};
}

}  // namespace caspian::cli::lsp
