#include "tests/fuzz/target.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace caspian::fuzz {

namespace fs = std::filesystem;

const Target& target_named(std::string_view name) {
    std::string names;
    for (const Target* target : {&source_target, &snapshot_target, &interface_target,
                                 &stored_target, &cache_target, &protocol_target}) {
        if (target->name == name) return *target;
        names.append(" ").append(target->name);
    }
    throw std::invalid_argument("give one of the targets:" + names);
}

void require(bool holds, const std::string& promise) {
    if (!holds) throw std::logic_error("a promise is broken: " + promise);
}

Inputs files_in(const std::string& folder, std::string_view suffix) {
    std::vector<std::string> paths;
    const fs::path root = fs::path(CASPIAN_SOURCE_DIR) / folder;
    if (!fs::exists(root)) return {};
    for (const auto& entry : fs::recursive_directory_iterator(root)) {
        if (entry.is_regular_file() && entry.path().string().ends_with(suffix)) {
            paths.push_back(entry.path());
        }
    }
    std::sort(paths.begin(), paths.end());
    Inputs contents;
    for (const std::string& path : paths) contents.push_back(contents_of(path));
    return contents;
}

std::string contents_of(const fs::path& path) {
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return bytes.str();
}

void write_file(const fs::path& path, std::string_view bytes) {
    std::ofstream file(path, std::ios::binary);
    require(bool(file << bytes << std::flush), "can write " + path.string());
}

const fs::path& scratch_folder() {
    struct Scratch {
        Scratch() {
            std::string name = fs::canonical(fs::temp_directory_path()) / "caspian-fuzz-XXXXXX";
            require(mkdtemp(name.data()) != nullptr, "can make " + name);
            path = name;
        }
        ~Scratch() {
            std::error_code ignored;
            fs::remove_all(path, ignored);
        }
        fs::path path;
    };
    static const Scratch scratch;
    return scratch.path;
}

namespace {

struct Piece {
    std::size_t at = 0;
    std::size_t size = 0;
};

/// A run of `letters`, at or after a random place; empty if there is none.
Piece any_run(const std::string& text, const char* letters, Random& random) {
    const std::size_t inside = text.find_first_of(letters, random() % (text.size() + 1));
    if (inside == std::string::npos) return {text.size(), 0};
    const std::size_t at = text.find_last_not_of(letters, inside) + 1;
    return {at, std::min(text.find_first_not_of(letters, at), text.size()) - at};
}

Piece any_line(const std::string& text, Random& random) {
    const std::size_t at = text.rfind('\n', random() % (text.size() + 1)) + 1;
    return {at, std::min(text.find('\n', at), text.size() - 1) + 1 - at};
}

/// With the same sign before it as `sign`, if a few tries find one: a method for a method.
std::string any_word(char sign, const char* letters, const std::string& text, Random& random) {
    Piece word;
    for (int tries = 0; tries < 20; ++tries) {
        word = any_run(text, letters, random);
        if (word.at > 0 && text[word.at - 1] == sign) break;
    }
    return text.substr(word.at, word.size);
}

}  // namespace

std::string edit_text(const std::string& input, const Inputs& seeds, Random& random) {
    constexpr const char* letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_?";
    constexpr std::array extremes{"0",
                                  "-1",
                                  "1000",
                                  "2147483648",
                                  "4294967295",
                                  "100000000000",
                                  "0.5",
                                  "1e308",
                                  "9223372036854775807",
                                  "null",
                                  "-9223372036854775807"};
    const std::string& seed = seeds[random() % seeds.size()];
    std::string text = input;
    const Piece line = any_line(text, random);
    switch (random() % 8) {
        case 0: return text.erase(line.at, line.size);
        case 1: return text.insert(any_line(text, random).at, input, line.at, line.size);
        case 2:
        case 3: {
            const Piece other = any_line(seed, random);
            return text.insert(line.at, seed, other.at, other.size);
        }
        case 4: {
            const Piece number = any_run(text, "0123456789", random);
            return text.replace(number.at, number.size, extremes[random() % extremes.size()]);
        }
        default: {
            const Piece word = any_run(text, letters, random);
            const char sign = word.at > 0 ? text[word.at - 1] : ' ';
            const std::string& from = sign == '$' || sign == '&' ? input : seed;
            return text.replace(word.at, word.size, any_word(sign, letters, from, random));
        }
    }
}

}  // namespace caspian::fuzz
