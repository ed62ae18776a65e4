#include "tests/support/random_program.hpp"

#include <algorithm>
#include <random>
#include <utility>
#include <vector>

#include "tests/support/random_grammar.hpp"

namespace caspian::tests {

namespace {

class Generator {
public:
    explicit Generator(std::uint64_t seed) : random_(seed) {}

    std::string program() {
        expand('R', 0);
        return std::move(text_);
    }

private:
    struct Name {
        char kind;
        std::string text;
    };

    static constexpr std::size_t deepest_scope = 4;
    static constexpr std::size_t deepest_expression = 3;

    static bool is_kind(char directive) { return directive >= 'a' && directive <= 'z'; }

    /// Whether it expands any of `symbols`.
    static bool mentions(std::string_view rule, std::string_view symbols) {
        return std::ranges::adjacent_find(rule, [&](char first, char second) {
                   return first == '~' && symbols.find(second) != std::string_view::npos;
               }) != rule.end();
    }

    std::size_t below(std::size_t bound) { return random_() % bound; }

    bool sees(char kind) const {
        return std::ranges::find(visible_, kind, &Name::kind) != visible_.end();
    }

    /// Whether it has every variable and mark that it needs.
    bool fits(std::string_view rule) const {
        for (std::size_t at = rule.find('~'); at != std::string_view::npos;
             at = rule.find('~', at + 1)) {
            const char directive = rule[at + 1];
            const char kind = directive == '?' ? rule[at + 2] : directive;
            if (is_kind(kind) && !sees(kind)) return false;
        }
        return true;
    }

    std::string_view choose(char symbol, std::size_t depth) {
        std::vector<std::string_view> rules = rules_for(symbol);
        if (symbol == 'R') return rules.front();
        std::erase_if(rules, [&](std::string_view rule) { return !fits(rule); });
        const auto avoid = [&](std::string_view symbols) {
            const auto is_unwanted = [&](std::string_view rule) { return mentions(rule, symbols); };
            if (!std::ranges::all_of(rules, is_unwanted)) std::erase_if(rules, is_unwanted);
        };
        if (below(deepest_scope) + 1 < scopes_.size()) avoid("BLTW");
        if (below(deepest_expression) < depth) avoid("ABCHLNOSV");
        return rules[below(rules.size())];
    }

    /// `depth` counts the expressions around it, within its statement.
    void expand(char symbol, std::size_t depth) {
        const bool is_expression = std::string_view("ACHNOSV").find(symbol) != std::string::npos;
        const std::string_view rule = choose(symbol, is_expression ? depth : 0);
        std::vector<Name> declared;
        std::size_t shown = 0;
        const auto show_declared = [&] {
            while (shown < declared.size()) visible_.push_back(declared[shown++]);
        };
        for (std::size_t at = 0; at < rule.size(); ++at) {
            if (rule[at] != '~') {
                text_ += rule[at];
                if (rule[at] == '\n') text_.append(scopes_.size(), '\t');
                continue;
            }
            const char directive = rule[++at];
            if (directive >= 'A' && directive <= 'Z') {
                expand(directive, is_expression ? depth + 1 : 0);
            } else if (is_kind(directive)) {
                text_ += variable(directive);
            } else if (directive >= '1' && directive <= '9') {
                text_ += declared[directive - '1'].text;
            } else if (directive == '+') {
                const char kind = rule[++at];
                declared.push_back({kind, std::string{'$', kind} + std::to_string(++names_)});
                text_ += declared.back().text;
            } else if (directive == '!') {
                show_declared();
            } else if (directive == '^') {
                visible_.push_back({rule[++at], ""});
            } else if (directive == '?') {
                ++at;
            } else {
                change_scope(directive);
            }
        }
        show_declared();
    }

    std::string variable(char kind) {
        std::vector<Name> candidates = visible_;
        std::erase_if(candidates, [&](const Name& name) { return name.kind != kind; });
        return candidates[below(candidates.size())].text;
    }

    void change_scope(char directive) {
        if (directive == ')') {
            visible_ = std::move(scopes_.back());
            scopes_.pop_back();
            return;
        }
        scopes_.push_back(visible_);
        std::erase_if(visible_, [&](const Name& name) {
            if (directive == '<') return name.kind != 'f' && name.kind != 'k';
            return directive == '[' && name.kind == 'w';
        });
    }

    std::mt19937_64 random_;
    std::string text_;
    std::vector<Name> visible_;
    /// For each open scope, what was visible outside it.
    std::vector<std::vector<Name>> scopes_;
    std::size_t names_ = 0;
};

}  // namespace

std::string random_program(std::uint64_t seed) {
    return Generator(seed).program();
}

}  // namespace caspian::tests
