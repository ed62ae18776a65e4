// The one source of IDs.
#pragma once

#include <cstdint>

namespace caspian::gc {

/// An ID as slots keep it: its number shifted past a byte of tag bits, so that numbering a value
/// is one `or`. Zero means that none has been drawn yet.
using Id = std::uint64_t;

inline constexpr unsigned id_shift = 8;
inline constexpr Id id_step = Id{1} << id_shift;

constexpr std::uint64_t number_of(Id id) {
    return id >> id_shift;
}
constexpr Id id_from(std::uint64_t number) {
    return number << id_shift;
}

class Sequence {
public:
    Id draw() {
        const Id id = next_;
        next_ += id_step;
        return id;
    }
    Id next() const { return next_; }
    void resume_at(Id next) { next_ = next; }

private:
    Id next_ = id_step;
};

}  // namespace caspian::gc
