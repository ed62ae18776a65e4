// The work of `restore`, in the files that the headings below name. The loader has checked that the
// image is a sound graph; this checks everything that the machine takes for granted.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/vm/activations.hpp"
#include "snapshot/image.hpp"
#include "snapshot/resume_field.hpp"

namespace caspian::snapshot {

/// For anything that a program goes on counting up, so that it cannot overflow.
inline constexpr std::uint64_t highest_count = std::uint64_t{1} << 62U;
inline constexpr std::uint64_t highest_status = 255;

inline bool is_scratch(vm::Value value) {
    return value.is_object() && value.as_object()->has(gc::Scratch);
}

inline bool is_plain(vm::Value value) {
    return !value.is_unbound() && !is_scratch(value);
}

class Restorer {
public:
    Restorer(vm::Machine& machine, const Image& image);

    void run();
    void run_bare(std::string path, std::string text);
    /// Of plain data, with no code or frames.
    void rebuild_heap();
    /// Those that it has made.
    const std::vector<vm::Object*>& objects() const { return objects_; }

private:
    struct SourcePlace {
        vm::Module& module;
        syntax::Offset at;
    };
    using Locals = std::map<std::string_view, Id>;

    // restore_definitions.cpp
    void restore_definitions(const Field& sources);
    void restore_retired_methods(const Field& methods);

    // restore.cpp
    void load_sources(const Field& sources);
    void restore_session(const Frame& top_level);
    void restore_world(const Field& resume);
    void restore_host(const Field& resume);
    void restore_pass(const Field& pass);
    void finish();
    vm::Module& module_named(const Field& key) const;
    SourcePlace place(const Field& at) const;
    vm::Routine& routine_at(const Field& at, const Field& form);

    // restore_heap.cpp
    void make_objects();
    void make_scalar(Row row);
    void make_container(Row row);
    void fill_objects();
    void fill_container(const Object& record, vm::Object& object);
    void adopt(Row row, vm::Object& object);
    const Platter& own_platter(Row row) const;
    Row row_of(const Field& id) const;
    vm::Object& object_at(const Field& id);
    /// Something that a program may hold; null if the object is anything else.
    std::optional<vm::Value> program_value(Row row) const;
    vm::Value target_of(const Object& reference) const;
    /// Unheld: the restorer keeps it alive.
    vm::Value value(const Field& written);
    gc::Cell& cell(Row row);
    /// Gives the reason if `id` cannot be that variable, and else null.
    const char* claim_variable(vm::Reference& slot, const syntax::Variable& variable, Id id);

    // restore_details.cpp
    void restore_builtin_classes(const Field& classes);
    void index_details(const Field& objects);
    void make_record(Row row, const Field& details);
    void complete_class(vm::Record& klass, const Field& details);
    void fill_function(Row row, vm::Record& function, const Field& details);
    void fill_helper(vm::Record& helper, const Field& details);
    void fill_stack(Row row, vm::Object& object, const Field& details);
    void apply_details(Row row, const Field& details);
    void refuse_helper_cycles() const;
    void restore_homes();

    // restore_frames.cpp
    void restore_frames(const Field& frames);
    vm::Interruption code_frame(const Field& record, vm::Reference* base, bool is_calling);
    void check_caller(const Field& record) const;
    vm::Record* running_function(const Field& record, const vm::Routine& routine,
                                 vm::Value receiver);
    std::uint32_t fill_registers(const Field& record, const vm::Site& site,
                                 std::optional<vm::Jump::Kind> jump, std::uint32_t expected);
    void place_variable(vm::Reference& slot, const vm::Scope::Entry& entry, bool must_be_bound,
                        Locals& locals, std::size_t frame);
    /// These two give a held value.
    vm::Value working_value(const Field& written);
    vm::Value abandoned_operand(const Field& written);
    vm::Jump jump(const Field& record, vm::Value carried);
    const Frame& take_frame(const Field& record);

    // restore_tasks.cpp
    std::uint32_t builtin_frame(const Field& record, vm::Reference* base, bool is_calling);

    vm::Machine& machine_;
    gc::References& references_;
    const Image& image_;
    /// By row: the scalar, object or cell. Unbound until it is made, and for an element.
    std::vector<vm::Value> made_;
    /// By row, for a variable that is in a frame or is a definition.
    std::vector<bool> claimed_;
    std::vector<vm::Object*> objects_;
    /// Unnumbered strings, each with a count to give back.
    std::vector<vm::Value> texts_;
    std::map<Row, Field> details_;
    std::map<std::tuple<std::size_t, syntax::Offset, syntax::Function::Form>,
             const syntax::Function*>
        functions_;
    std::map<std::pair<std::size_t, syntax::Offset>, const syntax::Class*> classes_;
    /// For each frame of the machine's stack so far.
    std::vector<const vm::Site*> sites_;
    std::size_t first_listed_ = 1;
    std::size_t next_shown_ = 0;
};

}  // namespace caspian::snapshot
