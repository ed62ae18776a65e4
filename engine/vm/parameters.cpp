#include "engine/vm/parameters.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <map>

#include "engine/vm/call_errors.hpp"
#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

using syntax::Parameter;
using Values = boost::container::small_vector<Value, 8>;

/// Each argument is already in its parameter's register, and the parameters left over can do
/// without.
bool is_in_order(const syntax::Function& function, const Arguments& arguments) {
    const std::vector<Parameter>& parameters = function.parameters;
    if (!arguments.names.empty()) return false;
    if (arguments.count > parameters.size() && !function.is_block()) return false;
    for (std::size_t at = 0; at < parameters.size(); ++at) {
        if (parameters[at].kind != Parameter::Kind::Plain) return false;
        if (at >= arguments.count && is_required(parameters[at])) return false;
    }
    return true;
}

/// All of its values are borrowed from the arguments.
class Matching {
public:
    Matching(const Routine& routine, const Arguments& arguments)
        : routine_(routine),
          parameters_(routine.function.parameters),
          matched_(parameters_.size(), Value::unbound()) {
        const std::uint32_t count = arguments.positional();
        const Array* pair = count == 1 && spreads_arrays() ? as_array(arguments.at(0)) : nullptr;
        for (std::size_t at = 0; at < (pair != nullptr ? pair->size : count); ++at) {
            take_positional(pair != nullptr ? pair->at(at) : arguments.at(at));
        }
        if (!rest_.empty() && !has(Parameter::Kind::Rest) && !routine.function.is_block()) {
            const auto least = std::ranges::count_if(parameters_, is_required);
            throw wrong_count(routine.name(), static_cast<std::size_t>(least), next_, count);
        }
        if (std::min(arguments.names.size(), parameters_.size()) > most_scanned) index_names();
        for (std::size_t at = 0; at < arguments.names.size(); ++at) {
            take_named(*arguments.names[at], arguments.at(count + at));
        }
        for (std::size_t at = 0; at < parameters_.size(); ++at) {
            if (!matched_[at].is_unbound() || !is_required(parameters_[at])) continue;
            if (pair == nullptr) throw complaint("is missing its argument", at);
            matched_[at] = Value::null();
        }
    }

    void declare(gc::Heap& heap, Reference* slots) const {
        for (std::size_t at = 0; at < parameters_.size(); ++at) {
            heap.references.declare(slots[at]);
            const Value value = value_of(heap, at);
            if (!value.is_unbound()) heap.references.bind(slots[at], value);
        }
    }

private:
    static constexpr std::size_t most_scanned = 16;

    bool has(Parameter::Kind kind) const {
        return std::ranges::find(parameters_, kind, &Parameter::kind) != parameters_.end();
    }

    /// As in Ruby, a block that names several parameters takes one array apart.
    bool spreads_arrays() const {
        return routine_.function.is_block() && std::ranges::count_if(parameters_, is_required) > 1;
    }

    Raise complaint(std::string_view what, std::size_t at) const {
        return {Builtin::ArgumentError, "`" + routine_.name() + "` " + std::string(what) + " $" +
                                            parameters_[at].variable->name};
    }

    void take_positional(Value value) {
        if (next_ < parameters_.size() && parameters_[next_].kind == Parameter::Kind::Plain) {
            matched_[next_++] = value;
        } else {
            rest_.push_back(value);
        }
    }

    void index_names() {
        for (std::size_t at = 0; at < parameters_.size(); ++at) {
            places_.emplace(parameters_[at].variable->name, at);
        }
    }

    /// No parameter before this place has the name.
    std::size_t first_place_of(std::string_view name) const {
        if (places_.empty()) return 0;
        const auto found = places_.find(name);
        return found != places_.end() ? found->second : parameters_.size();
    }

    void take_named(String& name, Value value) {
        std::vector<std::string_view> known;
        for (std::size_t at = first_place_of(name.view()); at < parameters_.size(); ++at) {
            if (parameters_[at].kind != Parameter::Kind::Plain) continue;
            if (parameters_[at].variable->name != name.view()) continue;
            if (!matched_[at].is_unbound()) throw complaint("was given two values for", at);
            matched_[at] = value;
            return;
        }
        if (!named_rest_.empty() || has(Parameter::Kind::NamedRest)) {
            return (void)named_rest_.emplace_back(&name, value);
        }
        for (const Parameter& parameter : parameters_) known.emplace_back(parameter.variable->name);
        throw unknown_argument(routine_.name(), name, known);
    }

    /// Held.
    Value value_of(gc::Heap& heap, std::size_t at) const {
        const Parameter& parameter = parameters_[at];
        if (parameter.kind == Parameter::Kind::Rest) {
            Array& array = heap.make_array(rest_.size());
            for (const Value value : rest_) gc::append(heap, array, value);
            return Value::of(&array);
        }
        if (parameter.kind == Parameter::Kind::NamedRest) {
            Table& hash = heap.make_hash(named_rest_.size());
            for (const auto& [name, value] : named_rest_) gc::store(heap, hash, *name, value);
            return Value::of(&hash);
        }
        const bool is_null = matched_[at].is_unbound() && parameter.default_value == nullptr;
        return is_null ? Value::null() : retain(matched_[at]);
    }

    const Routine& routine_;
    const std::vector<Parameter>& parameters_;
    Values matched_;
    Values rest_;
    boost::container::small_vector<std::pair<String*, Value>, 2> named_rest_;
    std::size_t next_ = 0;
    /// Filled only if a scan for each name would take long.
    std::map<std::string_view, std::size_t> places_;
};

}  // namespace

bool is_required(const Parameter& parameter) {
    return parameter.kind == Parameter::Kind::Plain && !parameter.optional &&
           parameter.default_value == nullptr;
}

void bind_parameters(Machine& machine, const Routine& routine, const Arguments& arguments) {
    gc::References& references = machine.heap.references;
    const std::vector<Parameter>& parameters = routine.function.parameters;
    if (is_in_order(routine.function, arguments)) {
        for (std::size_t at = parameters.size(); at < arguments.count; ++at)
            references.release(arguments.at(at));
        for (std::size_t at = 0; at < parameters.size(); ++at) {
            Reference& slot = arguments.slots[at + 1];
            if (at >= arguments.count && parameters[at].default_value != nullptr) {
                references.declare(slot);
            } else {
                references.define(slot, at < arguments.count ? slot.value : Value::null());
            }
        }
    } else {
        const Matching matching(routine, arguments);
        Values given;
        for (std::uint32_t at = 0; at < arguments.count; ++at) given.push_back(arguments.at(at));
        matching.declare(machine.heap, arguments.slots + 1);
        for (const Value value : given) references.release(value);
    }
    if (!routine.takes_blocks()) return;
    arguments.slots[1 + routine.function.parameters.size()].value =
        arguments.block != nullptr ? retain(Value::of(arguments.block)) : Value::null();
}

}  // namespace caspian::vm
