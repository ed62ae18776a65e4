#include "cli/code/stored_code.hpp"

#include <memory>

#include "codebase/identity/graph.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/stored_file.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli {

namespace {

class NearestCodebase {
public:
    explicit NearestCodebase(std::string folder) : folder_(std::move(folder)) {}

    /// Throws `store::Error`.
    void read(const std::function<void(store::Codebase&)>& work) {
        if (codebase_ == nullptr) {
            std::optional<std::string> root = store::find_root(folder_);
            if (!root) root = store::find_root(".");
            if (!root) throw store::Error("there is no codebase to find it in");
            codebase_ = std::make_unique<store::Codebase>(*root);
        }
        codebase_->read([&] { work(*codebase_); });
    }

private:
    std::string folder_;
    std::unique_ptr<store::Codebase> codebase_;
};

}  // namespace

std::function<vm::StoredCode(std::string_view)> stored_code_near(const std::string& folder) {
    return [nearest = std::make_shared<NearestCodebase>(folder)](std::string_view typed) {
        vm::StoredCode code;
        try {
            nearest->read([&](store::Codebase& codebase) {
                store::StoredFile file = store::stored_file(codebase, typed);
                code = {file.reference, codebase.imported(typed).hash.short_text(),
                        std::move(file.source)};
            });
        } catch (const store::Error& error) {
            code.problem = error.what();
            code.is_ambiguous = dynamic_cast<const store::Ambiguous*>(&error) != nullptr;
        }
        return code;
    };
}

identity::Imports with_codebase_near(const std::string& folder, identity::Imports imports) {
    const auto nearest = std::make_shared<NearestCodebase>(folder);
    imports.stored = [nearest](const identity::HashPrefix& prefix) {
        identity::Stored stored;
        try {
            nearest->read([&](store::Codebase& codebase) { stored = codebase.stored(prefix); });
        } catch (const store::Error& error) {
            throw identity::Unavailable{error.what()};
        }
        return stored;
    };
    return imports;
}

std::vector<syntax::Diagnostic> unknown_hashes(const std::string& folder,
                                               const syntax::Tree& tree) {
    std::vector<syntax::Diagnostic> unknown;
    NearestCodebase nearest(folder);
    for (const auto& node : tree.nodes) {
        if (!identity::imports_hash(*node)) continue;
        const std::string typed =
            identity::constant_text(*node->as<syntax::Unary>().operand).value_or("");
        try {
            nearest.read([&](store::Codebase& codebase) { codebase.imported(typed); });
        } catch (const store::Error& error) {
            unknown.push_back(
                {syntax::Diagnostic::Kind::UnknownName, node->begin,
                 "cannot import " + syntax::utf8::clip(typed, 200) + ": " + error.what()});
        }
    }
    return unknown;
}

}  // namespace caspian::cli
