#include "codebase/store/sync.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "codebase/store/errors.hpp"
#include "codebase/store/remote_index.hpp"
#include "codebase/store/seal.hpp"

namespace caspian::store {

namespace {

std::optional<RemoteIndex> fetch_index(Remote& remote) {
    const auto bytes = remote.get(RemoteIndex::file_name, RemoteIndex::max_bytes);
    if (!bytes) return std::nullopt;
    try {
        return read_index(*bytes);
    } catch (const Rejected& fault) {
        throw Rejected("cannot use the index of " + remote.address() + ": " + fault.what());
    }
}

std::unordered_set<TextId> ids_in(const RemoteIndex& index) {
    std::unordered_set<TextId> ids;
    for (const RemoteIndex::Entry& entry : index.entries) ids.insert(entry.id);
    return ids;
}

bool has_had(Codebase& codebase, const Binding& binding) {
    const std::vector<Event> events = codebase.history(binding.name);
    return std::ranges::find(events, binding.id, &Event::id) != events.end();
}

/// Whether the name was taken back here to a version that it had before.
bool went_back(Codebase& codebase, const Binding& binding) {
    const std::vector<Event> events = codebase.history(binding.name);
    auto latest = events.end();
    while (latest != events.begin() && std::prev(latest)->id == binding.id) --latest;
    return latest != events.end() && latest->action != "pulled" &&
           std::ranges::find(events.begin(), latest, binding.id, &Event::id) != latest;
}

/// Whether the remote has had our version and moved on, which may be back to an earlier one.
bool is_behind(Codebase& codebase, const RemoteIndex& index, const Binding& ours,
               const Binding& theirs) {
    return index.former.contains({ours.name, ours.id}) &&
           !(has_had(codebase, theirs) && went_back(codebase, ours));
}

void count_text(Transfer& transfer, const Text& text) {
    ++transfer.files;
    if (!text.is_file()) ++transfer.definitions;
}

class Push {
public:
    Push(Codebase& codebase, Remote& remote, bool force)
        : codebase_(codebase), remote_(remote), force_(force) {}

    Transfer run(const std::vector<std::string>& words) {
        const std::unordered_set<TextId> present =
            ids_in(fetch_index(remote_).value_or(RemoteIndex{}));
        codebase_.read([&] { choose(words, present); });
        for (std::size_t at = 0; at < entries_.size(); ++at) {
            remote_.put(entries_[at].file_name(), bodies_[at]);
        }
        remote_.lock();
        // A server has no lock, so the index is read back in case another push replaced it.
        constexpr int most_writes = 5;
        for (int writes = 0;; ++writes) {
            std::optional<RemoteIndex> found = fetch_index(remote_);
            const bool is_new = !found;
            RemoteIndex index = std::move(found).value_or(RemoteIndex{});
            bool is_changed = false;
            codebase_.read([&] { is_changed = merge_into(index, words.empty()); });
            if (!is_changed && !is_new) break;
            if (writes == most_writes) {
                throw Error(remote_.address() + " does not give back the index that it was sent");
            }
            remote_.put(RemoteIndex::file_name, write_index(index));
        }
        transfer_.names.assign(moved_.begin(), moved_.end());
        return transfer_;
    }

private:
    void choose(const std::vector<std::string>& words, const std::unordered_set<TextId>& present) {
        std::vector<TextId> roots;
        roots.reserve(words.size());
        for (const std::string& word : words) roots.push_back(codebase_.resolve(word).id);
        const std::vector<TextId> all = codebase_.all_texts();
        const std::vector<TextId> reached = words.empty() ? all : codebase_.closure(roots, true);
        const std::unordered_set<TextId> chosen(reached.begin(), reached.end());
        for (const TextId& id : all) {
            if (!chosen.contains(id) || present.contains(id)) continue;
            const Text& text = codebase_.text(id);
            const std::string& body = bodies_.emplace_back(write_text(text));
            entries_.push_back({text.hash, id, Hash::of(body), body.size()});
            count_text(transfer_, text);
        }
        for (Binding& binding : codebase_.bindings()) {
            if (chosen.contains(binding.id)) names_.push_back(std::move(binding));
        }
    }

    bool merge_into(RemoteIndex& index, bool is_whole) {
        std::unordered_set<TextId> present = ids_in(index);
        bool is_changed = false;
        for (const RemoteIndex::Entry& entry : entries_) {
            if (!present.insert(entry.id).second) continue;
            index.entries.push_back(entry);
            is_changed = true;
        }
        transfer_.conflicts.clear();
        for (const Binding& binding : names_) {
            if (!present.contains(binding.id)) {
                throw Error(remote_.address() + " lost definitions during the push; push again");
            }
            const auto [theirs, is_new] = index.names.try_emplace(binding.name, binding);
            if (!is_new && theirs->second.id == binding.id) continue;
            if (!is_new && !force_ && is_behind(codebase_, index, binding, theirs->second))
                continue;
            if (!is_new && !force_ && !has_had(codebase_, theirs->second)) {
                transfer_.conflicts.push_back(binding.name);
                continue;
            }
            if (!is_new) index.former.emplace(binding.name, theirs->second.id);
            for (const Event& event : codebase_.history(binding.name)) {
                if (event.id != binding.id) index.former.emplace(binding.name, event.id);
            }
            theirs->second = binding;
            moved_.insert(binding.name);
            is_changed = true;
        }
        const auto was_renamed = [&](const auto& theirs) {
            return !codebase_.binding(theirs.first) && has_had(codebase_, theirs.second);
        };
        return (is_whole && std::erase_if(index.names, was_renamed) != 0) || is_changed;
    }

    Codebase& codebase_;
    Remote& remote_;
    bool force_;
    std::vector<RemoteIndex::Entry> entries_;
    std::vector<std::string> bodies_;
    std::vector<Binding> names_;
    std::set<std::string> moved_;
    Transfer transfer_;
};

class Pull {
public:
    Pull(Codebase& codebase, Remote& remote, RemoteIndex index)
        : codebase_(codebase), remote_(remote), index_(std::move(index)) {
        for (std::size_t at = 0; at < index_.entries.size(); ++at) {
            places_.emplace(index_.entries[at].id, at);
            firsts_.emplace(index_.entries[at].hash, at);
        }
    }

    Transfer run(const std::vector<std::string>& words, bool force) {
        codebase_.read([&] {
            for (const TextId& id : codebase_.all_texts()) local_.insert(id);
        });
        for (const std::string& word : words) want(find(word));
        for (std::size_t at = 0; words.empty() && at < index_.entries.size(); ++at) want(at);
        while (!waiting_.empty()) {
            const std::size_t place = waiting_.back();
            waiting_.pop_back();
            fetch(place);
        }
        Transfer transfer;
        codebase_.write([&] {
            store(transfer);
            take_names(transfer, force);
        });
        return transfer;
    }

private:
    std::size_t find(const std::string& word) const {
        const auto named = index_.names.find(bare_name(word));
        if (named != index_.names.end()) return places_.at(named->second.id);
        std::vector<std::size_t> matches;
        if (const auto prefix = identity::HashPrefix::parse(word)) {
            for (const auto& [hash, place] : firsts_) {
                if (prefix->matches(hash)) matches.push_back(place);
            }
        }
        if (matches.size() == 1) return matches.front();
        if (matches.empty()) throw Error(remote_.address() + " has no name or hash `" + word + "`");
        throw Ambiguous(word + " is ambiguous: it starts " + std::to_string(matches.size()) +
                        " hashes at " + remote_.address());
    }

    void want(std::size_t place) {
        const TextId& id = index_.entries[place].id;
        if (wanted_.insert(id).second && !local_.contains(id)) waiting_.push_back(place);
    }

    void fetch(std::size_t place) {
        constexpr std::size_t max_total_bytes = std::size_t{1} << 30U;
        const RemoteIndex::Entry& entry = index_.entries[place];
        total_bytes_ += entry.size;
        if (total_bytes_ > max_total_bytes) {
            throw Rejected("one pull may bring at most 1 GiB; name the definitions to pull");
        }
        const std::optional<std::string> bytes = remote_.get(entry.file_name(), entry.size);
        try {
            if (!bytes) throw Rejected("the index lists it, but it is missing");
            if (Hash::of(*bytes) != entry.digest) throw Rejected("it is corrupt: its hash differs");
            const Text& text = arrived_[place] = read_text(*bytes);
            if (text.id != entry.id || text.hash != entry.hash) {
                throw Rejected("it is not what the index says");
            }
            want(firsts_.at(text.hash));
            for (const Link& link : text.links) {
                const auto target = places_.find(link.target);
                if (target == places_.end()) throw Rejected("the index lacks code that it needs");
                want(target->second);
            }
        } catch (const Rejected& fault) {
            throw Rejected("cannot pull " + entry.hash.short_text() + " (" + entry.file_name() +
                           ") from " + remote_.address() + ": " + fault.what());
        }
    }

    void store(Transfer& transfer) {
        std::vector<Text> texts;
        for (auto& [place, text] : arrived_) {
            if (codebase_.has(text.id)) continue;
            count_text(transfer, text);
            texts.push_back(std::move(text));
        }
        try {
            const Sealed sealed = seal(texts, codebase_.finder());
            check_claims(texts, sealed);
            codebase_.put(sealed);
        } catch (const Rejected& fault) {
            throw Rejected("cannot pull from " + remote_.address() + ": " + fault.what());
        }
    }

    void take_names(Transfer& transfer, bool force) {
        for (const auto& [name, theirs] : index_.names) {
            const std::optional<Binding> ours = codebase_.binding(name);
            if (!wanted_.contains(theirs.id) || (ours && ours->id == theirs.id)) continue;
            if (!codebase_.text(theirs.id).is_file() && !is_function_name(name)) {
                throw Rejected(remote_.address() + " has `" + name + "`, which is no valid name");
            }
            if (!force && !(ours && is_behind(codebase_, index_, *ours, theirs))) {
                if (has_had(codebase_, theirs)) continue;
                if (ours) {
                    transfer.conflicts.push_back(name);
                    continue;
                }
            }
            codebase_.bind(theirs, "pulled");
            transfer.names.push_back(name);
        }
    }

    Codebase& codebase_;
    Remote& remote_;
    RemoteIndex index_;
    std::unordered_map<TextId, std::size_t> places_;
    std::unordered_map<Hash, std::size_t> firsts_;
    std::unordered_set<TextId> local_;
    std::unordered_set<TextId> wanted_;
    std::vector<std::size_t> waiting_;
    /// By place, so that they are stored in the remote's order.
    std::map<std::size_t, Text> arrived_;
    std::size_t total_bytes_ = 0;
};

}  // namespace

Transfer push(Codebase& codebase, Remote& remote, const std::vector<std::string>& words,
              bool force) {
    return Push(codebase, remote, force).run(words);
}

Transfer pull(Codebase& codebase, Remote& remote, const std::vector<std::string>& words,
              bool force) {
    std::optional<RemoteIndex> index = fetch_index(remote);
    if (!index) {
        throw Error("nothing has been pushed to " + remote.address() + ": it has no " +
                    RemoteIndex::file_name);
    }
    return Pull(codebase, remote, std::move(*index)).run(words, force);
}

}  // namespace caspian::store
