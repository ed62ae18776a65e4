#include "engine/builtins/value_hasher.hpp"

#include <cmath>

namespace caspian::builtins {

namespace {

constexpr std::size_t bytes_per_collection = 64;

std::uint64_t mix(std::uint64_t state, std::uint64_t bits) {
    bits ^= state * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 32U)) * 0xD6E8FEB86659FD93U;
    bits = (bits ^ (bits >> 32U)) * 0xD6E8FEB86659FD93U;
    return bits ^ (bits >> 32U);
}

}  // namespace

ValueHasher::ValueHasher(Call& call)
    : call_(call), seed_(mix(call.heap().strings.hash("high"), call.heap().strings.hash("low"))) {}

ValueHasher::Code ValueHasher::code_of(Value value) {
    Code code;
    bool has_code = visit(value, code);
    while (!open_.empty()) {
        Level& level = open_.back();
        if (has_code) {
            level.code.bits = mix(level.code.bits, code.is_endless ? 0 : code.bits);
            level.code.is_custom |= code.is_custom;
            level.code.is_endless |= code.is_endless;
        }
        if (level.contents.at_end()) {
            code = known_[level.contents.object()] = level.code;
            has_code = true;
            open_.pop_back();
            continue;
        }
        const Value next = level.contents.next();
        if (level.contents.is_hash()) {
            level.code.bits = mix(level.code.bits, scalar_bits(Value::of(&level.contents.key())));
        }
        has_code = visit(next, code);
    }
    return code;
}

bool ValueHasher::visit(Value value, Code& code) {
    call_.charge(1);
    code = {};
    const Contents contents(value);
    if (!value.is_object()) {
        code.bits = scalar_bits(value);
    } else if (has_own(call_.runtime, value, "==")) {
        code.is_custom = has_met_custom_ = true;
    } else if (!contents) {
        code.bits = mix(seed_ - 1, identity_bits(value));
    } else {
        const auto [known, is_new] = known_.emplace(contents.object(), Code{.is_endless = true});
        code = known->second;
        if (!is_new) return true;
        call_.heap().pool.require(known_.size() * bytes_per_collection);
        open_.push_back({contents, {mix(seed_ - 2, contents.is_hash() ? 1 : 0)}});
        return false;
    }
    return true;
}

/// Follows `is_same_object`: a helper goes by the thing that it is for.
std::uint64_t ValueHasher::identity_bits(Value value) {
    while (vm::is_kind(value, gc::Kind::Record)) {
        const auto& record = *static_cast<const vm::Record*>(value.as_object());
        const Builtin type = vm::type_of(value);
        if (vm::is_global(type)) return static_cast<std::uint64_t>(type);
        switch (type) {
            case Builtin::Module: return reinterpret_cast<std::uintptr_t>(record.data);
            case Builtin::Pattern:
            case Builtin::Identity:
            case Builtin::Bucket:
            case Builtin::VariableHandle: value = record.holds()[0]; break;
            default: return value.bits;
        }
    }
    return value.is_object() ? value.bits : scalar_bits(value);
}

std::uint64_t ValueHasher::scalar_bits(Value scalar) {
    if (scalar.is_float()) {
        const double number = scalar.as_float();
        if (std::trunc(number) == number && number >= -0x1p63 && number < 0x1p63) {
            scalar = Value::integer(static_cast<std::int64_t>(number));
        }
    }
    std::uint64_t bits = scalar.is_number() ? scalar.bits : 0;
    if (scalar.is_string()) {
        const gc::Strings& strings = call_.heap().strings;
        const std::string_view text = scalar.as_string()->view();
        call_.charge_bytes(text.size());
        // The heap's hash has 31 bits; that of the text's tail supplies as many again.
        bits = std::uint64_t{strings.hash(*scalar.as_string())} << 32U |
               strings.hash(text.substr(text.empty() ? 0 : 1));
    }
    return mix(seed_ + static_cast<std::uint64_t>(scalar.tag()), bits);
}

}  // namespace caspian::builtins
