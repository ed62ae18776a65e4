// The parser's own view of scope. `$xs.each($x)` opens a block only if `$x` is not yet declared,
// so the parser has to know that much before the resolver runs.
#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace caspian::syntax {

class DeclaredNames {
public:
    struct Mark {
        std::size_t changes = 0;
        int seal = 0;
    };

    Mark open_scope(bool sealed = false);
    void close_scope(Mark mark);

    /// `name` must outlive this object.
    void declare(std::string_view name, bool is_definition = false);
    bool contains(std::string_view name) const;

private:
    struct Change {
        int* slot;
        int before;
    };
    static constexpr int everywhere = -1;

    /// For each name, the depth of sealed functions at which it is visible; 0 if at none.
    std::unordered_map<std::string_view, int> seals_;
    std::vector<Change> changes_;
    int seal_ = 1;
};

}  // namespace caspian::syntax
