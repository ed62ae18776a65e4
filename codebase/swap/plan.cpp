#include "codebase/swap/plan.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <map>

#include "codebase/swap/interfaces.hpp"
#include "engine/builtins/builtins.hpp"
#include "engine/vm/settings.hpp"

namespace caspian::swap {

namespace {

using Hashed = identity::Definition;

identity::File file_of(const vm::Module& module) {
    return {&module.source, &module.tree};
}

Definition definition_in(vm::Module& module, const Hashed* hashed) {
    if (hashed == nullptr) return {};
    return {&module, module.find_definition(hashed->name).value_or(0)};
}

/// Null if the path is computed.
const std::string* written_path(const Hashed& import) {
    const syntax::Node& path = *import.node->as<syntax::Unary>().operand;
    return path.kind == syntax::NodeKind::String ? &path.as<syntax::Text>().text : nullptr;
}

bool differs(const Hashed& old, const Hashed& fresh) {
    if (old.node->kind != fresh.node->kind) return true;
    if (old.node->kind == syntax::NodeKind::Import && written_path(old) != nullptr) {
        return written_path(fresh) == nullptr || *written_path(old) != *written_path(fresh);
    }
    return old.shallow != fresh.shallow && (!old.hash || old.hash != fresh.hash);
}

/// Pairs those that are left over, in text order, where `key` is equal.
template <class Key>
void pair_by(const identity::FileHashes& old, const identity::FileHashes& fresh,
             std::vector<const Hashed*>& partners, std::vector<bool>& is_taken, Key key) {
    std::map<std::string, std::deque<std::size_t>> left;
    for (std::size_t at = 0; at < old.definitions.size(); ++at) {
        if (!is_taken[at]) left[key(*old.definitions[at])].push_back(at);
    }
    left.erase("");
    for (std::size_t at = 0; at < partners.size(); ++at) {
        if (partners[at] != nullptr) continue;
        const auto found = left.find(key(*fresh.definitions[at]));
        if (found == left.end() || found->second.empty()) continue;
        partners[at] = old.definitions[found->second.front()];
        is_taken[found->second.front()] = true;
        found->second.pop_front();
    }
}

}  // namespace

std::string place_in(const vm::Module& module, syntax::Offset at) {
    const syntax::Location location = module.source.locate(at);
    return module.source.path() + ":" + std::to_string(location.line) + ":" +
           std::to_string(location.column) + ": ";
}

Plan::Plan(vm::Machine& machine, const Request& request, const identity::Imports& stored)
    : machine_(machine), unloaded_([this, &machine](const std::string& path) {
          other_files.push_back(path);
          try {
              return builtins::read_import(machine, path);
          } catch (const vm::Raise& error) {
              throw identity::Unavailable{error.message};
          }
      }) {
    for (const auto& module : machine.modules) loaded_[module->source.path()] = &module->latest();
    add_version(machine.modules.front()->latest(), request.path, request.text);
    read_imports(request.path);
    if (refusals.empty()) refusals = interface_refusals(*this);
    if (!refusals.empty() || versions.empty()) return;

    identity::Hasher before(imports(stored, false));
    identity::Hasher after(imports(stored, true));
    for (const Version& version : versions) match(version, before, after);
    if (!request.allow_new_capabilities) check_capabilities(before, after);
}

void Plan::add_version(vm::Module& old, std::string path, std::string text) {
    loaded_[path] = &old;
    if (path == old.source.path() && text == old.source.text()) return;
    try {
        auto fresh = std::make_unique<vm::Module>(0, std::move(path), std::move(text));
        vm::Module* made = fresh.get();
        versions.push_back({&old, made, std::move(fresh)});
    } catch (const vm::SyntaxFailure& failure) {
        refusals.push_back(failure.report.substr(0, failure.report.find_last_not_of('\n') + 1));
    }
}

void Plan::read_imports(const std::string& main_path) {
    namespace fs = std::filesystem;
    const vm::Module& main = machine_.modules.front()->latest();
    const fs::path old_folder = fs::path(main.source.path()).parent_path().lexically_normal();
    for (const auto& module : machine_.modules) {
        if (module->successor != nullptr || module.get() == &main || module->failed) continue;
        const fs::path old_path = module->source.path();
        if (old_path.native().starts_with('#')) continue;
        const fs::path relative = old_path.lexically_relative(old_folder);
        const std::string path = relative.empty()
                                     ? old_path.string()
                                     : builtins::import_path(main_path, relative.string());
        loaded_[path] = module.get();
        try {
            add_version(*module, path, builtins::read_import(machine_, path));
        } catch (const vm::Raise& error) {
            // A snapshot needs no source files, so one that is not there has not changed.
            std::error_code ignored;
            if (fs::exists(path, ignored)) refusals.push_back(error.message);
        }
    }
}

identity::Imports Plan::imports(const identity::Imports& stored, bool is_fresh) {
    const auto file = [this, is_fresh](const std::string& path) {
        const auto found = loaded_.find(path);
        if (found == loaded_.end()) return unloaded_.load(path);
        return file_of(is_fresh ? after(*found->second) : *found->second);
    };
    return {file, stored.stored};
}

void Plan::match(const Version& version, identity::Hasher& before, identity::Hasher& after) {
    const identity::FileHashes old = before.hash(file_of(*version.old));
    const identity::FileHashes fresh = after.hash(file_of(*version.fresh));
    std::vector<const Hashed*> partners(fresh.definitions.size());
    std::vector<bool> is_taken(old.definitions.size());
    pair_by(old, fresh, partners, is_taken, [](const Hashed& one) { return one.name; });
    pair_by(old, fresh, partners, is_taken,
            [](const Hashed& one) { return one.hash ? one.hash->text() : ""; });
    // The hash of a renamed definition also changes if something that it calls has.
    pair_by(old, fresh, partners, is_taken, [](const Hashed& one) { return one.shallow.text(); });
    for (std::size_t at = 0; at < partners.size(); ++at) {
        add_match(version, partners[at], fresh.definitions[at]);
    }
    for (std::size_t at = 0; at < is_taken.size(); ++at) {
        if (!is_taken[at]) add_match(version, old.definitions[at], nullptr);
    }
}

void Plan::add_match(const Version& version, const Hashed* old, const Hashed* fresh) {
    const Match match{definition_in(*version.old, old), definition_in(*version.fresh, fresh),
                      old == nullptr || fresh == nullptr || differs(*old, *fresh)};
    if (match.old && match.fresh) {
        version.fresh->definitions[match.fresh.index] = version.old->definitions[match.old.index];
    }
    by_entry_[&(match.old ? match.old : match.fresh).entry()] = matches.size();
    matches.push_back(match);

    Change change;
    change.file = version.fresh->source.path();
    change.name = (match.fresh ? match.fresh : match.old).name();
    change.old_name = match.old ? match.old.name() : change.name;
    if (old != nullptr) change.old_hash = old->hash;
    if (fresh != nullptr) change.new_hash = fresh->hash;
    if (!match.is_changed && change.name == change.old_name) return;
    change.kind = old == nullptr     ? Change::Kind::Added
                  : fresh == nullptr ? Change::Kind::Removed
                  : match.is_changed ? Change::Kind::Changed
                                     : Change::Kind::Renamed;
    changes.push_back(std::move(change));
}

/// A capability is the whole program's to use, so one that any of its code names is not new.
void Plan::check_capabilities(identity::Hasher& before, identity::Hasher& after) {
    identity::Effects known = before.top_level(file_of(*machine_.modules.front())).effects;
    for (const auto& module : machine_.modules) {
        if (module->successor == nullptr) known |= before.module(file_of(*module)).effects;
    }
    for (const Match& match : matches) {
        if (!match.fresh || !match.is_changed) continue;
        const Hashed& fresh = *after.find(file_of(*match.fresh.module), match.fresh.name());
        identity::Effects added = fresh.effects.without(known);
        // An import that cannot be read fails the swap by itself, with a better message.
        if (!fresh.hash) added = added.without(identity::Effect::Import);
        if (added.empty()) continue;
        refusals.push_back(
            place_in(*match.fresh.module, fresh.range.begin) + "`" + fresh.name +
            "` names the capability " + added.text() + ", which the running code does not (" +
            vm::spell_setting(machine_.host, vm::Setting::NewCapabilities) + " accepts it)");
    }
}

vm::Module& Plan::after(vm::Module& module) const {
    const auto found = std::ranges::find(versions, &module.latest(), &Version::old);
    return found == versions.end() ? module.latest() : *found->fresh;
}

const vm::Module& Plan::before(const vm::Module& fresh) const {
    return *std::ranges::find(versions, &fresh, &Version::fresh)->old;
}

Definition Plan::health_check() const {
    vm::Module& main = after(*machine_.modules.front());
    const std::optional<std::size_t> index = main.find_definition("health_check");
    const Definition check = index ? Definition{&main, *index} : Definition{};
    return check && check.node().kind == syntax::NodeKind::Function ? check : Definition{};
}

vm::Module* Plan::imported(vm::Module& importer, const std::string& typed) const {
    const std::string path = builtins::import_path(after(importer).source.path(), typed);
    const auto found = loaded_.find(path);
    return found != loaded_.end() ? found->second : machine_.find_module(path);
}

const Match* Plan::match_of(const vm::Reference& entry) const {
    const auto found = by_entry_.find(&entry);
    return found == by_entry_.end() ? nullptr : &matches[found->second];
}

void Plan::commit() {
    const std::size_t loaded = machine_.modules.size();
    for (Version& version : versions) {
        version.fresh->index = machine_.modules.size();
        version.fresh->follow(*version.old);
        machine_.modules.push_back(std::move(version.owner));
    }
    machine_.stored_files.load_ahead(machine_, loaded);
}

}  // namespace caspian::swap
