// Stands in for `std::views::reverse`, which Clang 14 cannot compile.
#pragma once

namespace caspian::gc {

/// For a range-based `for`.
template <class Items>
class Reversed {
public:
    explicit Reversed(Items& items) : items_(items) {}
    auto begin() const { return items_.rbegin(); }
    auto end() const { return items_.rend(); }

private:
    Items& items_;
};

}  // namespace caspian::gc
