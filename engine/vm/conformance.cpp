#include "engine/vm/conformance.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cmath>
#include <limits>
#include <set>

#include "engine/builtins/builtins.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/utf8.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

/// Goes depth first, with a stack of its own. A collection is looked into once for each type that
/// it is met as, so shared data costs no more than its size, and a cycle ends.
class Conformance {
public:
    Conformance(Call& call, const interface::Document& document)
        : call_(call), document_(document) {}

    std::optional<Misfit> run(interface::TypeId type, Value value) {
        check(type, value);
        while (problem_.empty() && !open_.empty()) advance(open_.back());
        if (problem_.empty()) return std::nullopt;
        return Misfit{path(), std::move(problem_)};
    }

private:
    using Kind = interface::Kind;
    using Member = interface::Member;
    using Type = interface::Type;
    using TypeId = interface::TypeId;

    static constexpr std::size_t longest_shown = 40;
    static constexpr std::size_t most_listed = 8;
    /// Of a long path, so many steps are shown at each end.
    static constexpr std::size_t steps_shown = 10;

    /// A collection whose parts are being checked.
    struct Open {
        const Type* type;
        const Array* array;
        const Table* hash;
        /// Just past the part that is being checked.
        std::size_t next = 0;
        /// Of that part, in a hash.
        std::string_view key{};
    };

    static bool is_unit(const Type& type) {
        return type.kind == Kind::Tuple && type.members.empty();
    }

    static bool fits_integer(Kind kind, Value value) {
        const bool is_signed = kind >= Kind::S8;
        const int width =
            8 << (static_cast<int>(kind) - static_cast<int>(is_signed ? Kind::S8 : Kind::U8));
        const int bits = is_signed ? width - 1 : width;
        if (value.is_integer()) {
            const std::int64_t number = value.as_integer();
            if (number < 0 && !is_signed) return false;
            return bits == 64 || (number < 0 ? ~number : number) >> bits == 0;
        }
        if (!value.is_float()) return false;
        const double number = value.as_float();
        const double limit = std::ldexp(1, bits);
        return std::trunc(number) == number && number < limit && number >= (is_signed ? -limit : 0);
    }

    static bool fits_primitive(Kind kind, Value value) {
        switch (kind) {
            case Kind::Bool: return value.tag() == Tag::True || value.tag() == Tag::False;
            case Kind::F32:
                return value.is_number() &&
                       std::abs(value.to_double()) <= std::numeric_limits<float>::max();
            case Kind::F64: return value.is_number();
            case Kind::String: return value.is_string();
            case Kind::Char: {
                const std::string_view text = value.is_string() ? value.as_string()->view() : "";
                return !text.empty() && syntax::utf8::first(text).length == text.size();
            }
            default: return fits_integer(kind, value);
        }
    }

    static std::string shown(std::string_view text) {
        return "'" + syntax::utf8::clip(text, longest_shown) + "'";
    }

    std::string shown(Value value) const {
        if (value.is_string()) return "the string " + shown(value.as_string()->view());
        if (value.is_number()) return builtins::brief_text(call_.runtime, value, longest_shown);
        return call_.runtime.phrase(value);
    }

    /// `form` says how such a value is written.
    void refuse(TypeId id, Value value, const std::string& form = {}) {
        problem_ = "must be " + document_.spell(id) + (form.empty() ? "" : " (" + form + ")") +
                   ", not " + shown(value);
    }

    void refuse_name(const Type& type, std::string_view name, const std::string& noun) {
        std::vector<std::string_view> known;
        std::string listed;
        for (const Member& member : type.members) {
            known.push_back(member.name);
            if (known.size() <= most_listed) listed += (listed.empty() ? "" : ", ") + member.name;
        }
        problem_ = "has the unknown " + noun + " " + shown(name);
        if (const auto nearest = syntax::nearest_name(name, known)) {
            problem_ += "; did you mean " + shown(*nearest) + "?";
        } else if (!known.empty() && known.size() <= most_listed) {
            problem_ += "; the " + noun + "s are " + listed;
        }
    }

    /// False if it has been met as this type before.
    bool is_new(const void* collection, std::size_t size, const Type& type) {
        // A small one that leads nowhere is cheaper to check again than to remember.
        const auto is_leaf = [&](const Member& member) {
            return member.type == interface::no_type ||
                   is_primitive(document_.types[member.type].kind);
        };
        const bool is_small = size <= most_listed && type.members.size() <= most_listed;
        if (is_small && std::ranges::all_of(type.members, is_leaf)) return true;
        return seen_.emplace(collection, &type).second;
    }

    void open(const Type& type, const Array& array) {
        if (is_new(&array, array.size, type)) open_.push_back({&type, &array, nullptr});
    }

    /// Checks the value itself, and opens it if it has parts.
    void check(TypeId id, Value value) {
        call_.charge(1);
        for (std::size_t depth = 0; document_.types[id].kind == Kind::Option; ++depth) {
            if (value.is_null()) return;
            if (depth == document_.types.size()) return refuse(id, value, "null");
            if (depth > 0) call_.charge(1);
            id = document_.types[id].members[0].type;
        }
        const Type& type = document_.types[id];
        const Array* array = as_array(value);
        switch (type.kind) {
            case Kind::List: return check_list(id, value);
            case Kind::Tuple:
                if (is_unit(type) && value.is_null()) return;
                if (array == nullptr) return refuse(id, value, is_unit(type) ? "null" : "an array");
                if (array->size == type.members.size()) return open(type, *array);
                problem_ = "must be " + document_.spell(id) + ", not an array of length " +
                           std::to_string(array->size);
                return;
            case Kind::Record: return check_record(id, value);
            case Kind::Variant:
            case Kind::Result: return check_case(id, value);
            case Kind::Flags:
                if (array == nullptr) return refuse(id, value, "an array of flags' names");
                if (is_new(array, array->size, type)) check_flags(type, *array);
                return;
            default:
                if (!fits_primitive(type.kind, value)) refuse(id, value);
        }
    }

    void check_list(TypeId id, Value value) {
        const Type& type = document_.types[id];
        if (const Array* array = as_array(value)) return open(type, *array);
        const Type& element = document_.types[type.members[0].type];
        const bool is_map = element.kind == Kind::Tuple && element.members.size() == 2;
        const Table* hash = is_map ? as_hash(value) : nullptr;
        if (hash == nullptr) return refuse(id, value, is_map ? "a hash, or an array of pairs" : "");
        if (is_new(hash, hash->size, type)) open_.push_back({&type, nullptr, hash});
    }

    void check_record(TypeId id, Value value) {
        const Type& type = document_.types[id];
        const Table* hash = as_hash(value);
        if (hash == nullptr) return refuse(id, value, "a hash");
        if (!is_new(hash, hash->size, type)) return;
        call_.charge(hash->size);
        for (const gc::Entry& entry : hash->slots()) {
            if (entry.key == nullptr || type.find(entry.key->view()) != nullptr) continue;
            return refuse_name(type, entry.key->view(), "field");
        }
        open_.push_back({&type, nullptr, hash});
    }

    static const Member* case_named(const Type& type, std::string_view name) {
        if (type.kind == Kind::Variant) return type.find(name);
        const auto found = std::ranges::find(type.members, name, &Member::name);
        return found != type.members.end() ? &*found : nullptr;
    }

    static const gc::Entry& only_entry(const Table& hash) { return *gc::entry_after(hash, 0, 0); }

    void check_case(TypeId id, Value value) {
        const Type& type = document_.types[id];
        const Table* hash = as_hash(value);
        if (!value.is_string() && (hash == nullptr || hash->size != 1)) {
            const auto is_bare = [](const Member& member) {
                return member.type == interface::no_type;
            };
            refuse(id, value,
                   type.kind == Kind::Result ? "{ok: ...} or {err: ...}"
                   : std::ranges::all_of(type.members, is_bare)
                       ? "a case's name"
                       : "a case's name, or {case: payload}");
            if (hash != nullptr) problem_ += " with " + std::to_string(hash->size) + " keys";
            return;
        }
        const std::string_view name =
            (hash != nullptr ? only_entry(*hash).key : value.as_string())->view();
        const Member* chosen = case_named(type, name);
        if (chosen == nullptr) return refuse_name(type, name, "case");
        if (chosen->type == interface::no_type) {
            if (hash != nullptr)
                problem_ = "must be just " + shown(name) + ": that case has no payload";
        } else if (hash == nullptr) {
            problem_ = "must be {" + chosen->name + ": ...}: that case has a payload";
        } else if (is_new(hash, 1, type)) {
            open_.push_back({&type, nullptr, hash});
        }
    }

    void check_flags(const Type& type, const Array& array) {
        std::set<const Member*> given;
        for (const Reference& element : array.slots()) {
            call_.charge(1);
            if (!element.value.is_string()) {
                problem_ = "must hold only flags' names, not " + shown(element.value);
                return;
            }
            const Member* flag = type.find(element.value.as_string()->view());
            if (flag == nullptr)
                return refuse_name(type, element.value.as_string()->view(), "flag");
            if (given.insert(flag).second) continue;
            problem_ = "has the flag " + shown(flag->name) + " twice";
            return;
        }
    }

    /// Checks the next part of `top`, or closes it. Checking may move `top`.
    void advance(Open& top) {
        const Type& type = *top.type;
        const std::size_t at = top.next++;
        if (top.array != nullptr) {
            if (at == top.array->size) return open_.pop_back();
            return check(type.members[type.kind == Kind::List ? 0 : at].type,
                         top.array->slots()[at].value);
        }
        if (type.kind == Kind::List) return advance_map(top, at);
        if (type.kind == Kind::Record) return advance_record(top, at);
        if (at > 0) return open_.pop_back();
        const gc::Entry& entry = only_entry(*top.hash);
        top.key = entry.key->view();
        check(case_named(type, top.key)->type, entry.element.value);
    }

    void advance_record(Open& top, std::size_t at) {
        if (at == top.type->members.size()) return open_.pop_back();
        const Member& field = top.type->members[at];
        top.key = field.name;
        const gc::Entry* entry = gc::find(call_.heap(), *top.hash, top.key);
        if (entry == nullptr && document_.types[field.type].kind != Kind::Option) {
            problem_ = "is missing: it must be " + document_.spell(field.type);
            return;
        }
        check(field.type, entry != nullptr ? entry->element.value : Value::null());
    }

    void advance_map(Open& top, std::size_t at) {
        if (at == top.hash->slots().size()) return open_.pop_back();
        const gc::Entry& entry = top.hash->slots()[at];
        if (entry.key == nullptr) return;
        top.key = entry.key->view();
        const Type& pair = document_.types[top.type->members[0].type];
        check(pair.members[0].type, Value::of(entry.key));
        if (problem_.empty()) return check(pair.members[1].type, entry.element.value);
        problem_ = "has a key that " + problem_;
        open_.pop_back();
    }

    std::string path() const {
        std::string text;
        for (std::size_t at = 0; at < open_.size(); ++at) {
            if (at == steps_shown && open_.size() > 3 * steps_shown) {
                text += " ... ";
                at = open_.size() - steps_shown;
            }
            const Open& step = open_[at];
            if (step.array != nullptr) {
                text += "[" + std::to_string(step.next - 1) + "]";
            } else if (step.type->kind == Kind::List ||
                       syntax::name_length(step.key) != step.key.size()) {
                text += "[" + shown(step.key) + "]";
            } else {
                text.append(".").append(step.key);
            }
        }
        return text;
    }

    Call& call_;
    const interface::Document& document_;
    boost::container::small_vector<Open, 8> open_;
    std::set<std::pair<const void*, const Type*>> seen_;
    std::string problem_;
};

}  // namespace

std::optional<Misfit> find_misfit(Call& call, const interface::Document& document,
                                  interface::TypeId type, Value value) {
    return Conformance(call, document).run(type, value);
}

}  // namespace caspian::vm
