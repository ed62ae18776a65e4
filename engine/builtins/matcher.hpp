// Searching a text for a pattern, with PCRE2.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/vm/native.hpp"

// NOLINTBEGIN(readability-identifier-naming)
struct pcre2_real_code_8;
struct pcre2_real_match_data_8;
struct pcre2_callout_block_8;
// NOLINTEND(readability-identifier-naming)

namespace caspian::builtins {

class PatternCache;

/// Serves one call of a built-in, to which it charges its work. Offsets are in bytes. It raises
/// `PatternError` if the pattern is invalid or backtracks too much.
class Matcher {
public:
    /// `pattern` is a `Pattern` helper, or a string that is taken as the source of one.
    Matcher(vm::Call& call, vm::Value pattern, std::string_view text, std::size_t from = 0);

    /// Moves to the next match that does not overlap the last one.
    bool find_next();
    /// Moves to the last match that `find_next` would find.
    bool find_last();

    std::size_t start() const { return offsets_[0]; }
    std::size_t end() const { return offsets_[1]; }
    std::size_t group_count() const { return group_count_; }
    /// Group 0 is the whole match. Null for a group that took no part.
    std::optional<std::string_view> group(std::size_t number) const;
    /// Above `group_count` if there is none. Of several, the first that took part.
    std::size_t group_named(std::string_view name) const;

    struct Name {
        std::size_t group;
        std::string_view text;
    };
    /// In the order of the groups.
    const std::vector<Name>& names() const { return *names_; }

private:
    static int on_item(pcre2_callout_block_8* block, void* matcher);
    void charge_hidden_work(const pcre2_callout_block_8& block);
    void move_to(std::size_t position);
    void charge_work();
    [[noreturn]] void fail(int code) const;

    vm::Call& call_;
    PatternCache& cache_;
    std::string_view source_;
    std::string_view text_;
    std::size_t from_;
    const pcre2_real_code_8* code_ = nullptr;
    const std::vector<Name>* names_ = nullptr;
    const std::vector<std::uint32_t>* reaches_ = nullptr;
    std::unique_ptr<pcre2_real_match_data_8, void (*)(pcre2_real_match_data_8*)> data_;
    const std::size_t* offsets_ = nullptr;
    std::size_t group_count_ = 0;

    std::size_t position_;
    /// In bytes: trying an item of the pattern counts as `bytes_per_unit`.
    std::uint64_t work_ = 0;
    std::uint64_t units_left_;
    /// What charging threw, on its way across the C library.
    std::exception_ptr interruption_;
};

}  // namespace caspian::builtins
