// Interface text: one document, or two with a line of `---` between them, which are compared.
#include "engine/interface/difference.hpp"
#include "engine/interface/read.hpp"
#include "tests/fuzz/target.hpp"

namespace caspian::fuzz {

namespace {

constexpr std::string_view document_break = "\n---\n";

interface::Reading read_and_spell(std::string_view text) {
    interface::Reading reading = interface::read(text);
    for (const syntax::Diagnostic& error : reading.errors) {
        require(error.at <= text.size() && !error.message.empty(), "an error has a place");
    }
    for (interface::TypeId type = 0; type < reading.document.types.size(); ++type) {
        reading.document.spell_out(type);
    }
    return reading;
}

void check_interface(std::string_view input) {
    const std::size_t middle = input.find(document_break);
    const interface::Reading one = read_and_spell(input.substr(0, middle));
    if (!one.ok()) return;
    require(interface::compare(one.document, one.document).empty(), "a document equals itself");
    if (middle == std::string_view::npos) return;
    const interface::Reading other = read_and_spell(input.substr(middle + document_break.size()));
    if (!other.ok()) return;
    const auto differences = interface::compare(one.document, other.document);
    interface::summary(differences);
    require(differences.empty() == interface::compare(other.document, one.document).empty(),
            "documents differ both ways or neither");
    for (const interface::Interface& before : one.document.interfaces) {
        for (const interface::Interface& after : other.document.interfaces) {
            require(interface::compare(one.document, before, other.document, after).empty() ==
                        (before.hash == after.hash),
                    "interfaces have differences exactly if their hashes differ");
        }
    }
}

/// The strings of the command's tests and the blocks of its manual, each alone and against itself.
Inputs interface_seeds() {
    const std::filesystem::path root = CASPIAN_SOURCE_DIR;
    const std::string text = contents_of(root / "tests/cli/test_interface.py") +
                             contents_of(root / "docs/interfaces.md");
    Inputs seeds;
    for (std::size_t at = 0, end = 0; end != std::string::npos; at = end + 1) {
        end = text.find_first_of("\"`", at);
        std::string piece = text.substr(at, end - at);
        piece.erase(0, piece.starts_with('\\') ? 1 : piece.starts_with("wit\n") ? 3 : 0);
        for (std::size_t escape = 0; (escape = piece.find("\\n")) != std::string::npos;) {
            piece.replace(escape, 2, "\n");
        }
        if (interface::read(piece).document.types.empty()) continue;
        seeds.push_back(piece);
        seeds.push_back(piece.append(document_break).append(seeds.back()));
    }
    return seeds;
}

}  // namespace

const Target interface_target{"interface", check_interface, interface_seeds, edit_text};

}  // namespace caspian::fuzz
