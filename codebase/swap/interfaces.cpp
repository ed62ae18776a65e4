#include "codebase/swap/interfaces.hpp"

#include <algorithm>

#include "engine/interface/declarations.hpp"

namespace caspian::swap {

namespace {

const interface::Document& exports_of(const vm::Module& module) {
    static const interface::Document nothing;
    return module.interfaces ? module.interfaces->exported : nothing;
}

void compare_exports(const Version& version, std::vector<std::string>& refusals) {
    const interface::Document& before = exports_of(*version.old);
    const interface::Document& after = exports_of(*version.fresh);
    const auto refuse = [&](const interface::Interface& one, const std::string& fault) {
        refusals.push_back(version.fresh->source.path() + ": the exported interface `" + one.name +
                           "` " + fault);
    };
    for (const interface::Interface& old : before.interfaces) {
        const interface::Interface* fresh = after.find(old.name);
        if (fresh == nullptr) {
            refuse(old, "is removed");
        } else if (fresh->hash != old.hash) {
            refuse(old, "has changed:" + summary(compare(before, old, after, *fresh)));
        }
    }
    for (const interface::Interface& fresh : after.interfaces) {
        if (before.find(fresh.name) == nullptr)
            refuse(fresh, "is new, so calls that worked would now be checked");
    }
}

/// A mismatch with a file that is loaded.
struct Mismatch {
    syntax::Offset at;
    std::string fault;
};

/// Those of `module`, which is `old` or its new version.
std::vector<Mismatch> mismatches_of(const Plan& plan, const vm::Module& module, vm::Module& old) {
    std::vector<Mismatch> found;
    for (const syntax::InterfaceText& written : module.tree.interfaces) {
        if (written.import == nullptr) continue;
        const syntax::Node& path = *written.import->as<syntax::Unary>().operand;
        if (path.kind != syntax::NodeKind::String) continue;
        vm::Module* loaded = plan.imported(old, path.as<syntax::Text>().text);
        if (loaded == nullptr) continue;
        const vm::Module& exporter = plan.after(*loaded);
        const std::string fault =
            mismatch(*module.interfaces->expected_by(*written.import), exports_of(exporter));
        if (!fault.empty())
            found.push_back({written.import->begin, exporter.source.path() + " " + fault});
    }
    return found;
}

void check_declarations(const Plan& plan, vm::Module& fresh, vm::Module& old,
                        std::vector<std::string>& refusals) {
    for (const syntax::Diagnostic& fault : fresh.interfaces->unmet) {
        refusals.push_back(place_in(fresh, fault.at) + fault.message);
    }
    // An import that failed before, as one that probes for a version may, is no worse for the swap.
    std::vector<Mismatch> known = mismatches_of(plan, old, old);
    for (const auto& [at, fault] : mismatches_of(plan, fresh, old)) {
        const auto same = std::ranges::find(known, fault, &Mismatch::fault);
        if (same != known.end()) {
            known.erase(same);
        } else {
            refusals.push_back(place_in(fresh, at) + fault);
        }
    }
}

}  // namespace

std::vector<std::string> interface_refusals(const Plan& plan) {
    std::vector<std::string> refusals;
    for (const Version& version : plan.versions) {
        compare_exports(version, refusals);
        if (version.fresh->interfaces)
            check_declarations(plan, *version.fresh, *version.old, refusals);
    }
    return refusals;
}

}  // namespace caspian::swap
