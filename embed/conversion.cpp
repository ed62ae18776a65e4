#include "embed/conversion.hpp"

#include <unordered_map>
#include <unordered_set>

#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::embed {

namespace {

class Exporter {
public:
    explicit Exporter(Core& core) : core_(core), bytes_left_(core.options.max_memory) {}

    Value run(vm::Value root) {
        std::optional<Value> done = begin(root);
        while (!open_.empty()) {
            Open& top = open_.back();
            if (done) {
                Value& slot =
                    top.array != nullptr ? top.items.emplace_back() : top.entries.back().second;
                slot = *std::move(done);
            }
            const vm::Value* next = advance(top);
            done = next != nullptr ? begin(*next) : finish();
        }
        return done.value_or(Value());
    }

private:
    struct Open {
        const vm::Array* array;
        const vm::Table* hash;
        std::size_t next = 0;
        Value::Array items{};
        Value::Hash entries{};
    };

    /// Gives nothing if it has opened a collection.
    std::optional<Value> begin(vm::Value value) {
        if (value.is_integer()) return Value(value.as_integer());
        if (value.is_float()) return Value(value.as_float());
        if (value.is_null()) return Value();
        if (!value.is_heavy()) return Value(value.is_truthy());
        if (value.is_string()) {
            Value& text = copies_[value.as_string()];
            if (text.is_null()) text = Value(counted(*value.as_string()));
            return text;
        }
        const vm::Array* array = vm::as_array(value);
        const vm::Table* hash = vm::as_hash(value);
        if (array == nullptr && hash == nullptr) return Value(core_.hold(value));
        const auto [copy, is_new] =
            copies_.try_emplace(array != nullptr ? static_cast<const void*>(array) : hash);
        if (!is_new) return copy->second.is_null() ? Value(core_.hold(value)) : copy->second;
        open_.push_back({array, hash});
        return std::nullopt;
    }

    const vm::Value* advance(Open& top) {
        if (top.array != nullptr) {
            return top.next < top.array->size ? &top.array->elements[top.next++].value : nullptr;
        }
        while (top.next < top.hash->used) {
            const gc::Entry& entry = top.hash->entries[top.next++];
            if (entry.key == nullptr) continue;
            top.entries.emplace_back(counted(*entry.key), Value());
            return &entry.element.value;
        }
        return nullptr;
    }

    Value finish() {
        Open top = std::move(open_.back());
        open_.pop_back();
        if (top.array != nullptr) return copies_[top.array] = Value::array(std::move(top.items));
        return copies_[top.hash] = Value::hash(std::move(top.entries));
    }

    /// Keys and prefixes that share their bytes in the heap cannot do so in the copy.
    std::string_view counted(const vm::String& text) {
        if (text.size > bytes_left_) {
            throw Error(Error::Kind::BadValue, "a copy of the value would pass the memory limit");
        }
        bytes_left_ -= text.size;
        return text.view();
    }

    Core& core_;
    std::size_t bytes_left_;
    std::vector<Open> open_;
    /// Null while a collection is open.
    std::unordered_map<const void*, Value> copies_;
};

/// What copies of one string, array or hash have in common; null for anything else.
const void* identity_of(const Value& value) {
    switch (value.type()) {
        case Value::Type::String: return &value.as_string();
        case Value::Type::Array: return &value.as_array();
        case Value::Type::Hash: return &value.as_hash();
        default: return nullptr;
    }
}

void check_handles(Core& core, std::span<const Value> values) {
    std::vector<const Value*> waiting;
    std::unordered_set<const void*> seen;
    const auto visit = [&](const Value& value) {
        if (value.type() == Value::Type::Handle) core.held(value.as_handle());
        const bool nests = value.type() == Value::Type::Array || value.type() == Value::Type::Hash;
        if (nests && seen.insert(identity_of(value)).second) waiting.push_back(&value);
    };
    for (const Value& value : values) visit(value);
    while (!waiting.empty()) {
        const Value& next = *waiting.back();
        waiting.pop_back();
        if (next.type() == Value::Type::Array) {
            for (const Value& item : next.as_array()) visit(item);
        } else {
            for (const auto& entry : next.as_hash()) visit(entry.second);
        }
    }
}

class Importer {
public:
    explicit Importer(Core& core) : core_(core), heap_(core.machine().heap) {}

    /// Each collection is filled before it is stored, as a literal is.
    vm::Held run(const Value& root) {
        std::optional<vm::Value> done = begin(root);
        while (!open_.empty()) {
            Open& top = open_.back();
            if (done) store(top, *done);
            const bool is_array = top.source->type() == Value::Type::Array;
            if (top.next ==
                (is_array ? top.source->as_array().size() : top.source->as_hash().size())) {
                done = top.made;
                open_.pop_back();
            } else {
                const std::size_t at = top.next++;
                done =
                    begin(is_array ? top.source->as_array()[at] : top.source->as_hash()[at].second);
            }
        }
        return {heap_, vm::retain(done.value_or(vm::Value::null()))};
    }

private:
    struct Open {
        const Value* source;
        vm::Value made;
        std::size_t next = 0;
    };

    /// Gives a borrowed value, or nothing if it has opened a collection.
    std::optional<vm::Value> begin(const Value& value) {
        switch (value.type()) {
            case Value::Type::Null: return vm::Value::null();
            case Value::Type::Boolean: return vm::Value::boolean(value.as_boolean());
            case Value::Type::Integer: return vm::Value::integer(value.as_integer());
            case Value::Type::Real: return vm::Value::real(value.as_real());
            case Value::Type::Handle: return core_.held(value.as_handle());
            default: break;
        }
        const auto [copy, is_new] = copies_.try_emplace(identity_of(value));
        if (!is_new) return copy->second;
        if (value.type() == Value::Type::String) {
            return copy->second = keep(core_.machine().make_string(value.as_string()));
        }
        copy->second = keep(value.type() == Value::Type::Array
                                ? vm::Value::of(&heap_.make_array(value.as_array().size()))
                                : vm::Value::of(&heap_.make_hash(value.as_hash().size())));
        open_.push_back({&value, copy->second});
        return std::nullopt;
    }

    void store(const Open& top, vm::Value value) {
        if (vm::Array* array = vm::as_array(top.made)) {
            gc::append(heap_, *array, value);
            return;
        }
        const std::string& key = top.source->as_hash()[top.next - 1].first;
        const vm::Held name(heap_, core_.machine().make_string(key));
        gc::store(heap_, *vm::as_hash(top.made), *name.get().as_string(), value);
    }

    vm::Value keep(vm::Value held) { return made_.emplace_back(heap_, held).get(); }

    Core& core_;
    gc::Heap& heap_;
    std::vector<Open> open_;
    std::vector<vm::Held> made_;
    std::unordered_map<const void*, vm::Value> copies_;
};

}  // namespace

Value copy_out(Core& core, vm::Value value) {
    return Exporter(core).run(value);
}

std::vector<vm::Held> copy_in(Core& core, std::span<const Value> values) {
    check_handles(core, values);
    Importer importer(core);
    std::vector<vm::Held> copies;
    copies.reserve(values.size());
    for (const Value& value : values) copies.push_back(importer.run(value));
    return copies;
}

vm::Held copy_in(Core& core, const Value& value) {
    return std::move(copy_in(core, std::span(&value, 1)).front());
}

}  // namespace caspian::embed
