// PCRE2's own match limit starts again at each position of the text and does not say how much was
// used. So patterns are compiled with a callout before every item, which counts the work: the same
// count on every run, to charge as steps and to hold against one limit for the whole search.

#include "engine/builtins/matcher.hpp"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <new>
#include <string>
#include <unordered_map>

#include "engine/builtins/scalar_support.hpp"
#include "engine/builtins/unicode.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Raise;
using vm::Value;

namespace {

constexpr std::uint64_t units_for_any_text = 10'000'000;
constexpr std::uint64_t units_per_byte = 250;
constexpr std::uint64_t work_between_charges = 4096 * vm::bytes_per_unit;
constexpr std::size_t most_backtracking_bytes = std::size_t{256} << 20U;
constexpr std::size_t longest_pattern = std::size_t{1} << 20U;
constexpr std::size_t most_cached_patterns = 256;
constexpr std::size_t most_cached_source = std::size_t{1} << 20U;

struct Compiled {
    std::unique_ptr<pcre2_code, void (*)(pcre2_code*)> code{nullptr, pcre2_code_free};
    std::vector<Matcher::Name> names;
    /// By offset in the source, how far the item there may read and then fail, which no callout
    /// would show. Empty if no item reads far.
    std::vector<std::uint32_t> reaches;
};

/// The reach of a reference to a group.
constexpr std::uint32_t as_far_as_a_group = UINT32_MAX;

std::uint32_t reach_of(std::string_view item) {
    constexpr std::uint32_t least_counted = 256;
    const bool is_reference =
        item.size() > 1 && item[0] == '\\' &&
        std::string_view("123456789gk").find(item[1]) != std::string_view::npos;
    if (is_reference || item.starts_with("(?P=")) return as_far_as_a_group;
    const std::size_t brace = item.rfind('{');
    if (brace == std::string_view::npos) return 0;
    std::uint16_t least = 0;
    std::from_chars(item.data() + brace + 1, item.data() + item.size(), least);
    return least < least_counted ? 0 : least;
}

void find_reaches(Compiled& compiled, std::string_view source) {
    struct Items {
        std::string_view source;
        std::vector<std::uint32_t> reaches;
    } items{source, std::vector<std::uint32_t>(source.size() + 1)};
    const auto note = [](pcre2_callout_enumerate_block* block, void* data) {
        auto& [text, reaches] = *static_cast<Items*>(data);
        const std::size_t at = std::min(block->pattern_position, text.size());
        reaches[at] = reach_of(text.substr(at, block->next_item_length));
        return 0;
    };
    pcre2_callout_enumerate(compiled.code.get(), note, &items);
    if (std::ranges::max(items.reaches) != 0) compiled.reaches = std::move(items.reaches);
}

PCRE2_SPTR units_of(std::string_view text) {
    return reinterpret_cast<PCRE2_SPTR>(text.data());
}

std::string error_text(int code) {
    std::array<PCRE2_UCHAR, 256> text{};
    pcre2_get_error_message(code, text.data(), text.size());
    return reinterpret_cast<const char*>(text.data());
}

std::string shown(std::string_view source) {
    return "the pattern /" + syntax::utf8::clip(source, 80) + "/";
}

std::uint32_t options_of(std::string_view flags) {
    std::uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | PCRE2_AUTO_CALLOUT;
    for (std::size_t at = 0; at < flags.size(); ++at) {
        switch (flags[at]) {
            case 'i': options |= PCRE2_CASELESS; break;
            case 'm': options |= PCRE2_MULTILINE; break;
            case 's': options |= PCRE2_DOTALL; break;
            case 'x': options |= PCRE2_EXTENDED; break;
            case 'u': break;
            default:
                throw Raise{Builtin::PatternError,
                            "unknown pattern flag " +
                                in_quotes(syntax::utf8::prefix(flags.substr(at), 1)) +
                                (flags[at] == 'g' ? "; `replace` takes :all instead"
                                                  : "; the flags are i, m, s and x")};
        }
    }
    return options;
}

std::vector<Matcher::Name> names_of(const pcre2_code* code) {
    std::uint32_t count = 0;
    std::uint32_t entry_size = 0;
    PCRE2_SPTR entry = nullptr;
    pcre2_pattern_info(code, PCRE2_INFO_NAMECOUNT, &count);
    pcre2_pattern_info(code, PCRE2_INFO_NAMEENTRYSIZE, &entry_size);
    pcre2_pattern_info(code, PCRE2_INFO_NAMETABLE, &entry);
    std::vector<Matcher::Name> names;
    for (; count > 0; --count, entry += entry_size) {
        names.push_back({entry[0] * 256U + entry[1], reinterpret_cast<const char*>(entry + 2)});
    }
    std::ranges::sort(names, {}, &Matcher::Name::group);
    return names;
}

Compiled compile(std::string_view source, std::string_view flags) {
    // The library would take twenty bytes for each of the source's before it said the same.
    if (source.size() > longest_pattern) {
        throw Raise{Builtin::PatternError, shown(source) + " is longer than the limit of 1 MiB"};
    }
    int error = 0;
    PCRE2_SIZE offset = 0;
    Compiled compiled;
    compiled.code.reset(pcre2_compile(units_of(source), source.size(), options_of(flags), &error,
                                      &offset, nullptr));
    if (error == PCRE2_ERROR_HEAP_FAILED) throw std::bad_alloc();
    if (compiled.code == nullptr) {
        throw Raise{Builtin::PatternError,
                    shown(source) + " is invalid: " + error_text(error) + " (at offset " +
                        std::to_string(syntax::utf8::count(source.substr(0, offset))) + ")"};
    }
    compiled.names = names_of(compiled.code.get());
    find_reaches(compiled, source);
    return compiled;
}

}  // namespace

class PatternCache : public gc::Payload {
public:
    static PatternCache& of(vm::Runtime& runtime) {
        if (runtime.pattern_cache == nullptr) {
            runtime.pattern_cache = std::make_unique<PatternCache>(runtime.options.max_memory);
        }
        return static_cast<PatternCache&>(*runtime.pattern_cache);
    }

    explicit PatternCache(std::size_t max_memory) {
        if (context_ == nullptr) throw std::bad_alloc();
        const std::size_t bytes = std::min(most_backtracking_bytes, max_memory - 1);
        pcre2_set_heap_limit(context(), static_cast<std::uint32_t>(bytes >> 10U));
        pcre2_set_depth_limit(context(), UINT32_MAX);
    }

    pcre2_match_context* context() const { return context_.get(); }

    /// The result lasts until the next call.
    const Compiled& find(std::string_view source, std::string_view flags) {
        key_.assign(flags).append(1, '\xFF').append(source);
        if (const auto found = patterns_.find(key_); found != patterns_.end()) return found->second;
        if (patterns_.size() == most_cached_patterns || source_bytes_ > most_cached_source) {
            patterns_.clear();
            source_bytes_ = 0;
        }
        const Compiled& compiled = patterns_.emplace(key_, compile(source, flags)).first->second;
        source_bytes_ += key_.size();
        return compiled;
    }

private:
    std::unique_ptr<pcre2_match_context, void (*)(pcre2_match_context*)> context_{
        pcre2_match_context_create(nullptr), pcre2_match_context_free};
    std::unordered_map<std::string, Compiled> patterns_;
    std::size_t source_bytes_ = 0;
    std::string key_;
};

Value make_pattern(vm::Runtime& runtime, Value source, Value flags) {
    PatternCache::of(runtime).find(source.as_string()->view(), flags.as_string()->view());
    return runtime.make_helper(Builtin::Pattern, {source, flags});
}

Matcher::Matcher(vm::Call& call, Value pattern, std::string_view text, std::size_t from)
    : call_(call),
      cache_(PatternCache::of(call.runtime)),
      text_(text),
      from_(from),
      data_(nullptr, pcre2_match_data_free),
      position_(from),
      units_left_(units_for_any_text + units_per_byte * (text.size() - from)) {
    std::string_view flags;
    if (const vm::Record* record = vm::as_record(pattern, Builtin::Pattern)) {
        if (record->count != 2 || !record->holds()[0].is_string() ||
            !record->holds()[1].is_string()) {
            throw Raise{Builtin::PatternError, "this pattern has lost its source or its flags"};
        }
        pattern = record->holds()[0];
        flags = record->holds()[1].as_string()->view();
    }
    source_ = pattern.as_string()->view();
    // Charged whether or not it is cached, since a resumed program starts with an empty cache.
    call.charge_bytes(source_.size() + flags.size());
    const Compiled& compiled = cache_.find(source_, flags);
    code_ = compiled.code.get();
    names_ = &compiled.names;
    if (!compiled.reaches.empty()) reaches_ = &compiled.reaches;
    data_.reset(pcre2_match_data_create_from_pattern(code_, nullptr));
    if (data_ == nullptr) throw std::bad_alloc();
    offsets_ = pcre2_get_ovector_pointer(data_.get());
    group_count_ = pcre2_get_ovector_count(data_.get()) - 1;
    pcre2_set_callout(cache_.context(), on_item, this);
    const std::uint64_t match_limit = std::min<std::uint64_t>(units_left_, UINT32_MAX);
    pcre2_set_match_limit(cache_.context(), static_cast<std::uint32_t>(match_limit));
}

bool Matcher::find_next() {
    if (from_ > text_.size()) return false;
    const int code = pcre2_match(code_, units_of(text_), text_.size(), from_, PCRE2_NO_UTF_CHECK,
                                 data_.get(), cache_.context());
    if (interruption_) std::rethrow_exception(interruption_);
    if (code < 0 && code != PCRE2_ERROR_NOMATCH) fail(code);
    const bool is_found = code >= 0;
    move_to(is_found ? end() : text_.size());
    charge_work();
    if (!is_found) return false;
    // `\K` in a group that a lookaround calls can move the start anywhere.
    if (start() < from_ || start() > end()) {
        throw Raise{Builtin::PatternError, shown(source_) + " uses \\K inside a lookaround"};
    }
    from_ = start() == end() ? next_code_point(text_, end()) : end();
    return true;
}

bool Matcher::find_last() {
    std::optional<std::size_t> last_from;
    for (std::size_t from = from_; find_next(); from = from_) last_from = from;
    if (!last_from) return false;
    from_ = *last_from;
    return find_next();
}

std::optional<std::string_view> Matcher::group(std::size_t number) const {
    const std::size_t first = offsets_[2 * number];
    if (first == PCRE2_UNSET) return std::nullopt;
    return text_.substr(first, offsets_[2 * number + 1] - first);
}

std::size_t Matcher::group_named(std::string_view name) const {
    call_.charge(names().size());
    std::size_t found = SIZE_MAX;
    for (const Name& candidate : names()) {
        if (candidate.text != name) continue;
        found = candidate.group;
        if (group(found)) break;
    }
    return found;
}

int Matcher::on_item(pcre2_callout_block* block, void* matcher) {
    auto& self = *static_cast<Matcher*>(matcher);
    self.move_to(block->current_position);
    if (self.work_ < work_between_charges && self.reaches_ == nullptr) return 0;
    try {
        if (self.reaches_ != nullptr) self.charge_hidden_work(*block);
        if (self.work_ >= work_between_charges) self.charge_work();
        return 0;
    } catch (...) {
        self.interruption_ = std::current_exception();
        return PCRE2_ERROR_CALLOUT;
    }
}

/// It may fail at its first byte instead, so this costs steps but is not held as backtracking.
void Matcher::charge_hidden_work(const pcre2_callout_block& block) {
    std::size_t reach = (*reaches_)[std::min(block.pattern_position, source_.size())];
    if (reach == as_far_as_a_group) {
        reach = 0;
        for (std::size_t group = 1; group < block.capture_top; ++group) {
            const PCRE2_SIZE* ends = block.offset_vector + 2 * group;
            reach = std::max(reach, ends[1] - ends[0]);
        }
    }
    call_.charge_bytes(std::min(reach, text_.size() - position_));
}

void Matcher::move_to(std::size_t position) {
    // One item such as `.*` may pass over much text; going back is free.
    work_ += vm::bytes_per_unit + (position > position_ ? position - position_ : 0);
    position_ = position;
}

void Matcher::charge_work() {
    const std::uint64_t units = std::exchange(work_, 0) / vm::bytes_per_unit;
    call_.charge(units);
    if (units > units_left_) fail(PCRE2_ERROR_MATCHLIMIT);
    units_left_ -= units;
}

void Matcher::fail(int code) const {
    if (code == PCRE2_ERROR_NOMEMORY) throw std::bad_alloc();
    std::string cause = " failed: " + error_text(code);
    if (code == PCRE2_ERROR_MATCHLIMIT) {
        cause =
            " reached the limit on backtracking; avoid nested repeats such as (a+)+, or make them "
            "possessive (a++)";
    } else if (code == PCRE2_ERROR_HEAPLIMIT) {
        cause =
            " reached the limit on memory for backtracking; repeat a class such as [ab]* rather "
            "than a group";
    }
    throw Raise{Builtin::PatternError, shown(source_) + cause};
}

}  // namespace caspian::builtins
