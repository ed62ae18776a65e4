// `--trace`: a line of JSON for each call of the mutation hooks. docs/tracing.md has the format.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "cli/trace/trace_file.hpp"
#include "engine/vm/engine.hpp"
#include "gc/references.hpp"
#include "snapshot/image.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli {

class Tracer final : public gc::Observer {
public:
    /// The engine must not have started, since optimised code tells no observer.
    explicit Tracer(vm::Engine& engine);

    /// Takes the names of the variables that a resumed program starts with.
    void learn_names(const snapshot::Image& image);
    /// Call it once the engine is ready to run. Throws Exit if the file cannot be written.
    void open(const std::string& path, const std::vector<std::string>& used);
    /// Gives the message if any of the trace is lost. The engine has then been interrupted.
    std::optional<std::string> flush();

    void after_set(gc::Id reference, const gc::Object* holder, gc::Value target) override;
    void after_delete(gc::Id reference, const gc::Object* holder) override;
    void before_free(const gc::Object& object) override;
    void before_close(const gc::Object& object) override;
    void after_rollback(gc::Id next) override;

private:
    template <class Fields>
    void event(std::string_view name, gc::Id id, Fields fields);
    void write_element(const gc::Object& holder);
    void write_name(const std::string& name);
    void write_value(gc::Value scalar);
    void write_place();

    vm::Engine& engine_;
    std::optional<TraceFile> file_;
    snapshot::JsonWriter json_;
    /// Of the variables that have a value; empty if it is not known.
    std::unordered_map<gc::Id, std::string> names_;
};

}  // namespace caspian::cli
