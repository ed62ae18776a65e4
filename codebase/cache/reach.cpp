#include "codebase/cache/reach.hpp"

#include <unordered_set>
#include <utility>

#include "codebase/identity/imports.hpp"

namespace caspian::cache {

namespace {

class ReachWalk {
public:
    ReachWalk(Watched watched, Outlines& outlines) : watched_(watched), outlines_(outlines) {}

    /// Throws `identity::Unavailable`.
    std::optional<Reach> from(const std::filesystem::path& main) {
        load(main);
        // Both lists grow as they are read.
        for (std::size_t part = 0, whole = 0; part < parts_.size() || whole < wholes_.size();) {
            if (whole < wholes_.size()) {
                take_all(*wholes_[whole++]);
                continue;
            }
            const auto [file, reached] = parts_[part++];
            traits_ |= reached->traits;
            if ((traits_ & Part::Outside) != 0) return std::nullopt;
            for (const std::uint32_t place : reached->uses) take(*file, place);
            for (const Link& link : reached->links) follow(*file, link);
        }
        return Reach{code_hash(), text_.finish()};
    }

private:
    struct Loaded {
        std::size_t number = 0;
        std::filesystem::path folder;
        const KnownFile* known = nullptr;
        std::vector<bool> is_taken;
        bool is_whole = false;
        /// By path as written.
        std::unordered_map<std::string_view, Loaded*> imports;
    };

    Loaded& load(const std::filesystem::path& path) {
        const auto [found, is_new] = files_.try_emplace(path.string());
        Loaded& file = found->second;
        if (!is_new) return file;
        file.number = files_.size();
        file.folder = path.parent_path();
        file.known = &outlines_.find(identity::read_source(path));
        // Where a link leads decides whether the import is permitted, and whether it is a new file.
        std::error_code error;
        const std::string real = std::filesystem::canonical(path, error);
        if (error || !real_paths_.insert(real).second) {
            throw identity::Unavailable{"it has several paths"};
        }
        text_.add(real).add(file.known->content);
        code_.add(real);
        file.is_taken.resize(file.known->outline.parts.size());
        if (file.is_taken.empty()) {
            // The message of a syntax error may quote anything.
            code_.add(file.known->content);
        } else {
            take(file, 0);
        }
        if (watched_.state) take_whole(file);
        return file;
    }

    Loaded& imported(Loaded& importer, const Link& link) {
        Loaded*& file = importer.imports[link.path];
        if (file == nullptr) file = &load((importer.folder / link.path).lexically_normal());
        return *file;
    }

    void take(Loaded& file, std::uint32_t place) {
        if (file.is_taken[place]) return;
        file.is_taken[place] = true;
        parts_.emplace_back(&file, &file.known->outline.parts[place]);
    }

    void take_whole(Loaded& file) {
        if (!std::exchange(file.is_whole, true)) wholes_.push_back(&file);
    }

    void take_all(Loaded& file) {
        const std::vector<Part>& parts = file.known->outline.parts;
        for (std::uint32_t place = 0; place < parts.size(); ++place) {
            take(file, place);
            // Their order decides which of two equally near names a message suggests.
            code_.add(parts[place].name);
            if (parts[place].is_module) take_whole(imported(file, parts[place].links.front()));
        }
    }

    void follow(Loaded& importer, const Link& link) {
        Loaded* file = &imported(importer, link);
        if (!link.gives_value) return;
        for (const std::string& name : link.members) {
            const auto member = file->known->by_name.find(name);
            if (member == file->known->by_name.end() || name == "object" || name == "obj") break;
            take(*file, member->second);
            const Part& part = file->known->outline.parts[member->second];
            if (!part.is_module) return;
            file = &imported(*file, part.links.front());
        }
        take_whole(*file);
    }

    Hash code_hash() {
        const auto has = [&](Part::Trait trait) { return (traits_ & trait) != 0; };
        const bool sees_wording =
            watched_.messages || watched_.lines || watched_.state || has(Part::Catches);
        const bool sees_lines =
            watched_.lines || watched_.state || (sees_wording && has(Part::ReadsStack));
        for (const auto& [file, part] : parts_) {
            code_.add(file->number).add(part->name).add(part->meaning);
            if (has(Part::PassesNames)) code_.add(part->parameters);
            if (sees_wording) code_.add(part->wording);
            if (sees_lines) code_.add(part->positions);
        }
        return code_.finish();
    }

    Watched watched_;
    Outlines& outlines_;
    std::unordered_map<std::string, Loaded> files_;
    std::unordered_set<std::string> real_paths_;
    std::vector<std::pair<Loaded*, const Part*>> parts_;
    std::vector<Loaded*> wholes_;
    std::uint8_t traits_ = 0;
    identity::Digest code_;
    identity::Digest text_;
};

}  // namespace

std::optional<Reach> reach_of(const std::filesystem::path& main, Watched watched,
                              Outlines& outlines) {
    try {
        return ReachWalk(watched, outlines).from(main);
    } catch (const identity::Unavailable&) {
        return std::nullopt;
    }
}

}  // namespace caspian::cache
