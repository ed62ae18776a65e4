// The work of `capture`, in the files that the headings below name.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "engine/vm/activations.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/json_value.hpp"

namespace caspian::snapshot {

class Capturer {
public:
    Capturer(vm::Machine& machine, Detail detail);
    Image run();
    /// After `run`: every object that it showed, but for scalars and references without a cell.
    const std::vector<vm::Object*>& objects() const { return seen_; }

private:
    /// One object of the snapshot, before they are put in ID order.
    struct Found {
        enum class Kind : std::uint8_t { Variable, Element, Scalar, Object };
        gc::Id id;
        /// The variable, the element's holder, a slot that has the scalar, or the object.
        void* place;
        std::uint32_t index;
        Kind kind;
    };

    // capture.cpp
    JsonValue resume_section();
    JsonValue sources();
    JsonValue pass();
    JsonValue place(const vm::Module& module, syntax::Offset at) const;
    static Src src_of(const vm::Module& module, syntax::Offset at);
    static JsonValue id_text(Id id) { return std::to_string(id); }

    // capture_heap.cpp
    /// Notes that the snapshot shows what `slot` points at, numbering it if need be. Gives its ID,
    /// which is `no_id` for an unnumbered scalar. `slot` must stay where it is.
    Id reach(vm::Value& slot);
    Id reach(vm::Object& object);
    Id reach_variable(vm::Reference& variable);
    void reach_everything();
    void add_objects();
    void add_scalar(Id id, vm::Value value);
    void add_element(const Found& found);
    void add_object(vm::Object& object, gc::Id& own_platter);
    void add_platters(vm::Object& object, gc::Id& own_platter);
    void add_own_platter(vm::Object& object, gc::Id& id, std::vector<Id>& holds);
    void add_platter(gc::Id& id, ClassId class_id);
    ClassId class_id(vm::Builtin type);

    // capture_details.cpp
    JsonValue value(vm::Value held) const;
    void add_details(vm::Object& object);
    void describe_record(vm::Record& record, JsonValue& details);
    void describe_stack(vm::Object& object, JsonValue& details) const;
    void describe_frame(const char* key, vm::Token token, JsonValue& details);

    // capture_frames.cpp
    void add_frames();
    void add_code_frame(std::size_t index, JsonValue& record);
    void add_builtin_frame(std::size_t index, JsonValue& record);
    void add_codeless_frame(std::size_t index, JsonValue& record);
    Frame describe_call(std::size_t index) const;
    void hold(Frame& frame, vm::Value& slot);
    void hold_definitions();
    void hold_dying();
    JsonValue jump(std::size_t index, const vm::Jump& jump);

    vm::Machine& machine_;
    const bool is_resumable_;
    std::vector<vm::Activation> activations_;
    /// For each activation, the index in `call_stack` of its innermost scope.
    std::vector<std::uint32_t> innermost_;
    /// For each block whose call is in progress, the activation that makes that call.
    std::unordered_map<const vm::Record*, std::size_t> callers_;
    /// 1 while the program's own frame is left out of `resume.frames`.
    std::size_t first_listed_ = 0;
    Image image_;

    std::vector<Found> found_;
    std::vector<vm::Object*> seen_;
    std::vector<std::optional<ClassId>> class_ids_;
    JsonValue frames_ = JsonValue::array();
    JsonValue details_ = JsonValue::array();
};

}  // namespace caspian::snapshot
