#include "codebase/identity/decode.hpp"

#include <unordered_set>

#include "codebase/identity/group.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::identity {

namespace {

class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

    std::size_t offset() const { return offset_; }
    std::size_t left() const { return bytes_.size() - offset_; }

    [[noreturn]] void fail(const std::string& cause) const {
        throw BadEncoding("the canonical form is damaged at byte " + std::to_string(offset_) +
                          ": " + cause);
    }

    std::string_view take(std::uint64_t count) {
        if (count > left()) fail("it ends too soon");
        offset_ += count;
        return bytes_.substr(offset_ - count, count);
    }

    std::uint64_t fixed(std::size_t width) {
        std::uint64_t value = 0;
        for (const char byte : take(width)) value = value << 8U | static_cast<std::uint8_t>(byte);
        return value;
    }

    /// Every number of the format fits in 32 bits.
    std::uint32_t number() {
        std::uint64_t value = 0;
        for (unsigned shift = 0; shift < 35; shift += 7) {
            const std::uint64_t byte = fixed(1);
            value |= (byte & 0x7fU) << shift;
            if (byte == 0 && shift != 0) fail("a number is padded");
            if (byte < 0x80 && value >> 32U == 0) return static_cast<std::uint32_t>(value);
            if (byte < 0x80) break;
        }
        fail("a number is too large");
    }

private:
    std::string_view bytes_;
    std::size_t offset_ = 0;
};

bool takes_parameters(Tag tag) {
    return tag >= Tag::Function && tag <= Tag::Handler;
}

class TreeReader {
public:
    explicit TreeReader(ByteReader& input) : input_(input) {}

    CanonicalTree read() {
        do {
            if (!open_.empty()) --open_.back().children_left;
            read_node();
            while (!open_.empty() && open_.back().children_left == 0) close_node();
        } while (!open_.empty());
        return std::move(tree_);
    }

private:
    struct Open {
        std::uint32_t node = 0;
        std::uint32_t children_left = 0;
        std::size_t binders_before = 0;
    };

    void read_node() {
        const auto index = static_cast<std::uint32_t>(tree_.nodes.size());
        CanonicalTree::Node& node = tree_.nodes.emplace_back();
        node.tag = static_cast<Tag>(input_.fixed(1));
        const TagLayout& layout = layout_of(node.tag);
        if (layout.name.empty()) {
            input_.fail("there is no tag " + std::to_string(static_cast<int>(node.tag)));
        }
        if (layout.payload == Payload::Word) node.number = input_.fixed(8);
        if (layout.payload == Payload::Hash) node.text = input_.take(Hash::size);
        if (layout.has_number()) node.number = input_.number();
        if (layout.has_text()) node.text = input_.take(input_.number());
        if (layout.has_text() && !syntax::utf8::is_valid(node.text)) {
            input_.fail("a text is not UTF-8");
        }
        const std::uint32_t children = layout.has_count() ? input_.number() : layout.least_children;
        if (children < layout.least_children || children > layout.most_children) {
            input_.fail("`" + std::string(layout.name) + "` cannot have " +
                        std::to_string(children) + " parts");
        }
        if (node.tag == Tag::Local) {
            if (node.number >= binders_.size()) input_.fail("a local is not in scope");
            node.binder = binders_[binders_.size() - 1 - node.number];
        }
        open_.push_back({index, children, binders_.size()});
        if (node.tag == Tag::Declare || node.tag == Tag::DeclareOr ||
            (node.tag == Tag::Body && (node.number & flag::handle) != 0)) {
            binders_.push_back(index);
        }
    }

    void close_node() {
        const Open closed = open_.back();
        open_.pop_back();
        CanonicalTree::Node& node = tree_.nodes[closed.node];
        node.end = static_cast<std::uint32_t>(tree_.nodes.size());
        if (node.tag == Tag::Parameter) binders_.push_back(closed.node);
        if (node.tag != Tag::Body) return;
        // A function's parameters end with its body.
        const bool ends_function =
            !open_.empty() && takes_parameters(tree_.nodes[open_.back().node].tag);
        binders_.resize((ends_function ? open_.back() : closed).binders_before);
    }

    ByteReader& input_;
    CanonicalTree tree_;
    std::vector<Open> open_;
    std::vector<std::uint32_t> binders_;
};

bool reaches_all(const std::vector<std::vector<std::uint32_t>>& edges) {
    std::vector<bool> seen(edges.size());
    std::vector<std::uint32_t> reached{0};
    seen[0] = true;
    for (std::size_t next = 0; next < reached.size(); ++next) {
        for (const std::uint32_t member : edges[reached[next]]) {
            if (!seen[member]) reached.push_back(member);
            seen[member] = true;
        }
    }
    return reached.size() == edges.size();
}

bool is_one_group(const std::vector<GroupMember>& members) {
    std::vector<std::vector<std::uint32_t>> forward;
    std::vector<std::vector<std::uint32_t>> backward(members.size());
    for (std::uint32_t member = 0; member < members.size(); ++member) {
        forward.push_back(members[member].links);
        for (const std::uint32_t link : members[member].links) backward[link].push_back(member);
    }
    return reaches_all(forward) && reaches_all(backward);
}

void list_references(const CanonicalTree& tree, bool with_members, std::unordered_set<Hash>& seen,
                     std::vector<Hash>& found) {
    for (const CanonicalTree::Node& node : tree.nodes) {
        if (node.tag != Tag::Reference && (node.tag != Tag::Member || !with_members)) continue;
        const Hash hash = Hash::from_bytes(node.text).value_or(Hash{});
        if (seen.insert(hash).second) found.push_back(hash);
    }
}

}  // namespace

std::vector<std::uint32_t> CanonicalTree::children(std::uint32_t node) const {
    std::vector<std::uint32_t> found;
    for (std::uint32_t child = node + 1; child < nodes[node].end; child = nodes[child].end) {
        found.push_back(child);
    }
    return found;
}

std::vector<Hash> CanonicalTree::dependencies() const {
    std::unordered_set<Hash> seen{hash};
    std::vector<Hash> found;
    list_references(*this, true, seen, found);
    return found;
}

std::vector<Hash> CanonicalGroup::dependencies() const {
    std::unordered_set<Hash> seen;
    std::vector<Hash> found;
    for (const CanonicalTree& member : members) list_references(member, false, seen, found);
    return found;
}

CanonicalGroup decode(std::string_view bytes) {
    ByteReader input(bytes);
    if (bytes.size() >> 32U != 0) input.fail("it is too large");
    if (const std::uint64_t version = input.fixed(1); version != format_version) {
        throw BadEncoding("the canonical form has format " + std::to_string(version) +
                          ", and this version reads only format 1");
    }
    const std::uint64_t count = input.fixed(4);
    if (count == 0) input.fail("a group has no members");

    CanonicalGroup group;
    std::vector<GroupMember> members;
    while (members.size() < count) {
        const std::uint64_t length = input.fixed(4);
        const std::size_t start = input.offset();
        CanonicalTree& tree = group.members.emplace_back(TreeReader(input).read());
        if (input.offset() - start != length) input.fail("a member has the wrong length");
        GroupMember& member = members.emplace_back();
        member.tree = bytes.substr(start, length);
        for (CanonicalTree::Node& node : tree.nodes) {
            group.effects |= Effects::named_by(node.tag, node.text);
            if (node.tag != Tag::Member) continue;
            node.number = input.fixed(4);
            if (node.number >= count) input.fail("a link leads out of the group");
            member.links.push_back(static_cast<std::uint32_t>(node.number));
        }
    }
    group.place = static_cast<std::uint32_t>(input.fixed(4));
    if (group.place >= count) input.fail("the place is outside the group");
    if (input.left() != 0) input.fail("more follows its end");
    if (!is_one_group(members)) input.fail("the members do not all reach each other");
    const SealedGroup sealed = seal_group(members);
    if (canonical_bytes(sealed.bytes, sealed.places[group.place]) != bytes) {
        input.fail("the members are not in canonical order");
    }

    for (std::size_t at = 0; at < count; ++at) {
        group.members[at].hash = sealed.hashes[at];
        for (CanonicalTree::Node& node : group.members[at].nodes) {
            if (node.tag == Tag::Member) node.text = sealed.hashes[node.number].view();
        }
    }
    return group;
}

}  // namespace caspian::identity
