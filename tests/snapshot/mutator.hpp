// Seeded edits to the structure of compact JSON, most of which leave it looking like a snapshot.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::snapshot::test {

class Mutator {
public:
    /// Parts of `samples` serve as replacements.
    Mutator(const std::vector<std::string>& samples, std::uint64_t seed);

    std::string edited(const std::string& text);
    std::size_t below(std::size_t count) { return random_() % count; }

private:
    /// Where one value stands in the text.
    struct Span {
        /// Of its key, if it has one.
        std::size_t member;
        std::size_t begin;
        std::size_t end;
        /// The keys that lead to it, without IDs and indexes: `/resume/frames//act`.
        std::string role;
    };

    static std::vector<Span> scan(std::string_view text);

    const Span& choose();
    Span peer_of(const Span& span);
    std::string_view text_of(const Span& span) const;
    bool is_id(const Span& span) const;
    std::string replace(std::size_t begin, std::size_t end, std::string_view with) const;

    std::string changed(const Span& span);
    std::string exchanged(const Span& one, const Span& other) const;
    std::string removed(const Span& span) const;
    std::string extended(const Span& span);
    std::string moved_position();
    std::string retyped_scalar();

    template <class Items>
    const auto& any(const Items& items) {
        return items[below(std::size(items))];
    }

    std::mt19937_64 random_;
    /// By role, what the samples have: values, and the members or items inside them.
    std::map<std::string, std::vector<std::string>> values_;
    std::map<std::string, std::vector<std::string>> members_;
    std::string_view text_;
    std::vector<Span> spans_;
};

}  // namespace caspian::snapshot::test
