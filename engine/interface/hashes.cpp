#include "engine/interface/hashes.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "engine/interface/scanner.hpp"
#include "engine/interface/wiring.hpp"
#include "engine/support/components.hpp"

namespace caspian::interface {

namespace {

constexpr std::uint8_t interface_tag = 0x17;
constexpr Digest self_reference{0xff, 0xff};
/// Only many thousands of types that are all but alike, and contain each other, come near it.
constexpr std::size_t wiring_allowance = 200'000'000;

template <class HashOf>
Digest hash_type(const Type& type, HashOf hash_of) {
    const auto tag = static_cast<std::uint8_t>(type.kind);
    if (is_primitive(type.kind)) return {0, tag};
    Encoding encoding(tag);
    const auto members = [&](std::size_t from, std::size_t to) {
        if (type.kind >= Kind::Tuple) encoding.count(to - from);
        for (std::size_t at = from; at < to; ++at) {
            const Member& member = type.members[at];
            if (type.kind >= Kind::Record && type.kind != Kind::Function)
                encoding.name(member.name);
            if (type.kind == Kind::Variant) encoding.byte(member.type != no_type ? 1 : 0);
            if (member.type != no_type) encoding.child(hash_of(member.type));
        }
    };
    if (type.kind == Kind::Function) members(0, type.parameters);
    members(type.parameters, type.members.size());
    return encoding.digest();
}

Digest hash_interface(const Document& document, const Interface& interface) {
    Encoding encoding(interface_tag);
    encoding.name(interface.name);
    for (const bool functions : {false, true}) {
        std::map<std::string_view, const Type*> sorted;
        for (const Binding& binding : interface.bindings) {
            const Type& type = document.types[binding.type];
            if ((type.kind == Kind::Function) == functions) sorted.emplace(binding.name, &type);
        }
        encoding.count(sorted.size());
        for (const auto& [name, type] : sorted) {
            encoding.name(name);
            encoding.child(type->hash);
        }
    }
    return encoding.digest();
}

void hash_from_members(Document& document, TypeId id) {
    Type& type = document.types[id];
    type.hash = hash_type(type, [&](TypeId member) { return document.types[member].hash; });
}

/// Types that contain each other. Some are *anchors*, which a reference back can be to: the records
/// and variants, and, if a cycle avoids those, the aliases too. The rest are only parts of these.
class Cycle {
public:
    Cycle(Document& document, const std::vector<TypeId>& ids)
        : document_(document), ids_(ids), is_anchor_(ids.size()), children_(ids.size()) {
        for (std::uint32_t node = 0; node < ids.size(); ++node) nodes_.emplace(ids[node], node);
        for (std::uint32_t node = 0; node < ids.size(); ++node) {
            is_anchor_[node] = type(node).kind >= Kind::Record;
            for (const Member& member : type(node).members) {
                const auto found = nodes_.find(member.type);
                if (found != nodes_.end()) children_[node].push_back(found->second);
            }
        }
        if (order_parts()) return;
        for (std::uint32_t node = 0; node < ids.size(); ++node) {
            if (!type(node).name.empty()) is_anchor_[node] = true;
        }
        order_parts();
    }

    /// False if `allowance` runs out.
    bool hash(std::size_t& allowance) {
        if (parts_.size() + 1 == ids_.size()) {
            hash_lone_anchor();
        } else if (!hash_anchors(allowance)) {
            return false;
        }
        for (const std::uint32_t part : parts_) hash_from_members(document_, ids_[part]);
        return true;
    }

private:
    Type& type(std::uint32_t node) const { return document_.types[ids_[node]]; }

    /// Puts each part after those that it holds. False if there is no such order.
    bool order_parts() {
        Edges between_parts(ids_.size());
        for (std::uint32_t node = 0; node < ids_.size(); ++node) {
            if (!is_anchor_[node]) between_parts[node] = children_[node];
        }
        parts_.clear();
        for (const std::vector<std::uint32_t>& found : support::components(between_parts)) {
            const std::uint32_t node = found.front();
            if (found.size() > 1 || std::ranges::count(between_parts[node], node) > 0) return false;
            if (!is_anchor_[node]) parts_.push_back(node);
        }
        return true;
    }

    void hash_lone_anchor() {
        const auto anchor = static_cast<std::uint32_t>(
            std::find(is_anchor_.begin(), is_anchor_.end(), true) - is_anchor_.begin());
        type(anchor).hash = self_reference;
        for (const std::uint32_t part : parts_) hash_from_members(document_, ids_[part]);
        hash_from_members(document_, ids_[anchor]);
    }

    Digest label(std::uint32_t node) const {
        return hash_type(type(node), [&](TypeId member) {
            return nodes_.contains(member) ? self_reference : document_.types[member].hash;
        });
    }

    bool hash_anchors(std::size_t& allowance) {
        // Equal parts become one node, so that it does not matter whether an alias shares them.
        std::vector<std::uint32_t> merged(ids_.size());
        std::vector<Digest> labels;
        const auto merged_children = [&](std::uint32_t node) {
            std::vector<std::uint32_t> list = children_[node];
            for (std::uint32_t& child : list) child = merged[child];
            return list;
        };
        for (std::uint32_t node = 0; node < ids_.size(); ++node) {
            if (!is_anchor_[node]) continue;
            merged[node] = static_cast<std::uint32_t>(labels.size());
            labels.push_back(label(node));
        }
        std::map<std::pair<Digest, std::vector<std::uint32_t>>, std::uint32_t> known;
        for (const std::uint32_t part : parts_) {
            const auto [entry, is_new] = known.try_emplace(
                {label(part), merged_children(part)}, static_cast<std::uint32_t>(labels.size()));
            merged[part] = entry->second;
            if (is_new) labels.push_back(entry->first.first);
        }
        Edges edges(labels.size());
        for (std::uint32_t node = 0; node < ids_.size(); ++node) {
            edges[merged[node]] = merged_children(node);
        }
        const auto hashes = hash_wiring(labels, edges, allowance);
        if (!hashes) return false;
        for (std::uint32_t node = 0; node < ids_.size(); ++node) {
            if (is_anchor_[node]) type(node).hash = (*hashes)[merged[node]];
        }
        return true;
    }

    Document& document_;
    const std::vector<TypeId>& ids_;
    std::unordered_map<TypeId, std::uint32_t> nodes_;
    std::vector<bool> is_anchor_;
    Edges children_;
    std::vector<std::uint32_t> parts_;
};

[[noreturn]] void refuse_component(const Document& document, std::uint32_t component) {
    Fault fault{0, "too many types that are nearly alike contain each other here"};
    const auto search = [&](const std::vector<Binding>& bindings) {
        for (const Binding& binding : bindings) {
            if (document.types[binding.type].component == component) fault.at = binding.at;
        }
    };
    search(document.bindings);
    for (const Interface& interface : document.interfaces) search(interface.bindings);
    throw Fault(std::move(fault));
}

}  // namespace

void compute_hashes(Document& document) {
    Edges edges(document.types.size());
    for (TypeId id = 0; id < edges.size(); ++id) {
        for (const Member& member : document.types[id].members) {
            if (member.type != no_type) edges[id].push_back(member.type);
        }
    }
    std::size_t allowance = wiring_allowance;
    std::uint32_t component = 0;
    for (const std::vector<TypeId>& ids : support::components(edges)) {
        ++component;
        for (const TypeId id : ids) document.types[id].component = component;
        if (ids.size() == 1 && std::ranges::count(edges[ids[0]], ids[0]) == 0) {
            hash_from_members(document, ids[0]);
        } else if (!Cycle(document, ids).hash(allowance)) {
            refuse_component(document, component);
        }
    }
    for (Interface& interface : document.interfaces) {
        interface.hash = hash_interface(document, interface);
    }
}

}  // namespace caspian::interface
