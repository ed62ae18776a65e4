#include "engine/interface/difference.hpp"

#include <algorithm>
#include <span>
#include <unordered_map>

#include "engine/syntax/utf8.hpp"

namespace caspian::interface {

namespace {

using Change = Difference::Change;

constexpr std::size_t most_summarised = 20;
constexpr std::size_t longest_path = 400;

/// Calls `each` with every two of one name, or with one and null.
template <class Named, class Each>
void match_by_name(const std::vector<Named>& before, const std::vector<Named>& after, Each each) {
    std::unordered_map<std::string_view, const Named*> unmatched;
    for (const Named& item : after) unmatched.emplace(item.name, &item);
    for (const Named& item : before) {
        const auto found = unmatched.extract(item.name);
        each(&item, found ? found.mapped() : nullptr);
    }
    for (const Named& item : after) {
        if (unmatched.contains(item.name)) each(nullptr, &item);
    }
}

/// Looks into each type of the first document at most once, so shared and recursive types cost no
/// more than their text.
class Comparison {
public:
    Comparison(const Document& before, const Document& after) : before_(before), after_(after) {}

    void add_bindings(const std::string& prefix, const std::vector<Binding>& before,
                      const std::vector<Binding>& after) {
        match_by_name(before, after, [&](const Binding* one, const Binding* other) {
            const Place place{prefix + (one != nullptr ? one : other)->name,
                              one != nullptr ? one->type : no_type,
                              other != nullptr ? other->type : no_type};
            // A declared type's differences are listed under its own name, wherever it is used.
            if (one != nullptr && other != nullptr && before_.types[one->type].name == one->name) {
                visits_.try_emplace(one->type, Visit{other->type, roots_.size(), false});
            }
            roots_.push_back(place);
        });
    }

    void add_interfaces(const Interface* one, const Interface* other) {
        if (one == nullptr || other == nullptr) {
            found_.push_back({one == nullptr ? Change::Added : Change::Removed,
                              (one != nullptr ? one : other)->name,
                              one != nullptr ? "interface" : "",
                              other != nullptr ? "interface" : ""});
            return;
        }
        if (one->hash == other->hash) return;
        if (one->name != other->name) {
            found_.push_back(
                {Change::Changed, one->name, "interface " + one->name, "interface " + other->name});
        }
        add_bindings(one->name + ".", one->bindings, other->bindings);
    }

    std::vector<Difference> run() {
        for (root_ = 0; root_ < roots_.size(); ++root_) {
            const Place& root = roots_[root_];
            if (is_same(root)) continue;
            const std::size_t known = found_.size();
            for (pending_ = {root}; !pending_.empty();) {
                const Place place = std::move(pending_.back());
                pending_.pop_back();
                const std::size_t waiting = pending_.size();
                visit(place, place.path == root.path);
                std::reverse(pending_.begin() + static_cast<std::ptrdiff_t>(waiting),
                             pending_.end());
            }
            if (found_.size() == known) {
                const std::string others = "a type that it is recursive with";
                found_.push_back({Change::Affected, root.path, others, others});
            }
        }
        return std::move(found_);
    }

private:
    struct Place {
        std::string path;
        TypeId before = no_type;
        TypeId after = no_type;
        /// It is a case or flag that is on only one side, which may have no type to show.
        Change change = Change::Changed;
    };
    struct Visit {
        TypeId partner;
        std::size_t root;
        bool has_begun;
    };

    bool is_same(const Place& place) const {
        if (place.change != Change::Changed) return false;
        if (place.before == no_type || place.after == no_type) return place.before == place.after;
        return before_.types[place.before].hash == after_.types[place.after].hash;
    }

    void report(Change change, const Place& place, bool in_full = false) {
        const auto spell = [&](const Document& document, TypeId type) -> std::string {
            if (type == no_type) return change == Change::Changed ? "no payload" : "";
            return in_full ? document.spell_out(type) : document.spell(type);
        };
        Difference made{change, place.path, spell(before_, place.before),
                        spell(after_, place.after)};
        if (change == Change::Changed && made.before == made.after) {
            in_full = true;
            made = {change, place.path, spell(before_, place.before), spell(after_, place.after)};
        }
        found_.push_back(std::move(made));
    }

    void visit(const Place& place, bool is_root) {
        if (place.before == no_type || place.after == no_type) {
            if (!is_root) return report(place.change, place);
            return report(place.before == no_type ? Change::Added : Change::Removed, place, true);
        }
        const Type& one = before_.types[place.before];
        const Type& other = after_.types[place.after];
        if (one.kind != other.kind) return report(Change::Changed, place, is_root);
        Visit& seen =
            visits_.try_emplace(place.before, Visit{place.after, root_, false}).first->second;
        if (seen.partner != place.after) return report(Change::Changed, place);
        if (seen.root == root_ && !seen.has_begun) {
            seen.has_begun = true;
            return descend(place.path, one, other);
        }
        const bool is_recursion = one.component == before_.types[roots_[root_].before].component;
        if (is_root || (seen.root != root_ && !is_recursion)) report(Change::Affected, place);
    }

    void queue(const std::string& path, const std::string& step, const Member* one,
               const Member* other) {
        Place place{
            {}, one != nullptr ? one->type : no_type, other != nullptr ? other->type : no_type};
        if (one == nullptr) place.change = Change::Added;
        if (other == nullptr) place.change = Change::Removed;
        if (is_same(place)) return;
        place.path = path + step;
        if (syntax::utf8::count(place.path) > longest_path) {
            place.path = std::string(syntax::utf8::prefix(place.path, longest_path / 4)) + " ... " +
                         std::string(syntax::utf8::suffix(place.path, longest_path / 4));
        }
        pending_.push_back(std::move(place));
    }

    /// By position, except that those which agree at the end are set aside first: a parameter put
    /// in the middle is then one difference.
    template <class StepOf>
    void queue_sequence(const std::string& path, std::span<const Member> one,
                        std::span<const Member> other, StepOf step_of) {
        const auto agree = [&](const Member& left, const Member& right) {
            return left.name == right.name && is_same({{}, left.type, right.type});
        };
        while (one.size() != other.size() && !one.empty() && !other.empty() &&
               !one.back().name.empty() && agree(one.back(), other.back())) {
            one = one.first(one.size() - 1);
            other = other.first(other.size() - 1);
        }
        for (std::size_t at = 0; at < std::max(one.size(), other.size()); ++at) {
            const Member* left = at < one.size() ? &one[at] : nullptr;
            const Member* right = at < other.size() ? &other[at] : nullptr;
            queue(path, step_of(at, left != nullptr ? *left : *right), left, right);
        }
    }

    void descend(const std::string& path, const Type& one, const Type& other) {
        const std::span<const Member> left = one.members;
        const std::span<const Member> right = other.members;
        const auto index = [](std::size_t at, const Member&) {
            return "[" + std::to_string(at) + "]";
        };
        switch (one.kind) {
            case Kind::List: return queue(path, "[]", left.data(), right.data());
            case Kind::Option: return queue(path, "?", left.data(), right.data());
            case Kind::Tuple: return queue_sequence(path, left, right, index);
            case Kind::Function: {
                queue_sequence(
                    path, left.first(one.parameters), right.first(other.parameters),
                    [](std::size_t, const Member& member) { return "(" + member.name + ")"; });
                const bool has_several =
                    left.size() > one.parameters + 1 || right.size() > other.parameters + 1;
                return queue_sequence(
                    path, left.subspan(one.parameters), right.subspan(other.parameters),
                    [&](std::size_t at, const Member& member) {
                        return "().result" + (has_several ? index(at, member) : "");
                    });
            }
            default:
                match_by_name(one.members, other.members, [&](const Member* was, const Member* is) {
                    queue(path, "." + (was != nullptr ? was : is)->name, was, is);
                });
        }
    }

    const Document& before_;
    const Document& after_;
    std::vector<Place> roots_;
    std::size_t root_ = 0;
    std::vector<Place> pending_;
    std::unordered_map<TypeId, Visit> visits_;
    std::vector<Difference> found_;
};

}  // namespace

std::string Difference::text() const {
    switch (change) {
        case Change::Added: return path + ": added" + (after.empty() ? "" : " " + after);
        case Change::Removed: return path + ": removed" + (before.empty() ? "" : " " + before);
        case Change::Affected: return path + ": differs through " + before;
        case Change::Changed: break;
    }
    return path + ": " + before + " became " + after;
}

std::vector<Difference> compare(const Document& before, const Document& after) {
    Comparison comparison(before, after);
    comparison.add_bindings("", before.bindings, after.bindings);
    if (before.interfaces.size() == 1 && after.interfaces.size() == 1) {
        comparison.add_interfaces(before.interfaces.data(), after.interfaces.data());
    } else {
        match_by_name(before.interfaces, after.interfaces,
                      [&](const Interface* one, const Interface* other) {
                          comparison.add_interfaces(one, other);
                      });
    }
    return comparison.run();
}

std::vector<Difference> compare(const Document& before, const Interface& one, const Document& after,
                                const Interface& other) {
    Comparison comparison(before, after);
    comparison.add_interfaces(&one, &other);
    return comparison.run();
}

std::string summary(const std::vector<Difference>& differences) {
    // The causes come first, so that they are not among those left out.
    std::vector<const Difference*> order;
    order.reserve(differences.size());
    for (const Difference& difference : differences) order.push_back(&difference);
    std::stable_partition(order.begin(), order.end(),
                          [](const Difference* one) { return one->change != Change::Affected; });
    std::string text;
    for (std::size_t at = 0; at < std::min(order.size(), most_summarised); ++at) {
        text += "\n  " + order[at]->text();
    }
    if (order.size() > most_summarised) {
        text += "\n  and " + std::to_string(order.size() - most_summarised) + " more";
    }
    return text;
}

}  // namespace caspian::interface
