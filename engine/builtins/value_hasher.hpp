// Hash codes that agree with `==`, for nested, shared and cyclic data too.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "engine/builtins/collections.hpp"

namespace caspian::builtins {

/// The codes depend on the heap's secret. They have 64 bits so that chance collisions, which would
/// change the work that is charged from one run to the next, do not occur in practice.
class ValueHasher {
public:
    struct Code {
        std::uint64_t bits = 0;
        /// It is or holds a value with its own `==`, so the bits say nothing.
        bool is_custom = false;
        /// It reaches a cycle. Such parts are left out of the bits and of `is_custom`.
        bool is_endless = false;
    };

    explicit ValueHasher(Call& call);

    Code code_of(Value value);
    /// Whether any value so far had its own `==`.
    bool has_met_custom() const { return has_met_custom_; }

private:
    struct Level {
        Contents contents;
        Code code;
    };

    /// False if it has opened a level instead.
    bool visit(Value value, Code& code);
    std::uint64_t identity_bits(Value value);
    std::uint64_t scalar_bits(Value scalar);

    Call& call_;
    std::uint64_t seed_;
    bool has_met_custom_ = false;
    std::vector<Level> open_;
    /// An open collection is listed as endless, which it is if it is met again.
    std::unordered_map<const gc::Object*, Code> known_;
};

}  // namespace caspian::builtins
