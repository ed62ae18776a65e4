#include "tests/snapshot/sketch.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>

#include "snapshot/validate.hpp"

namespace caspian::snapshot::testing {

Sketch::Sketch(Id first_id) {
    image_.sequence = first_id;
    image_.srcs = {"main.casp"};
    image_.frames.emplace_back().src = Src{0, 1};
}

/// Completes the object that was just added under the next ID.
Id Sketch::with_platter(ClassId class_id) {
    const Id id = image_.sequence;
    image_.add_platter(id + 1, class_id);
    image_.sequence += 2;
    return id;
}

Id Sketch::integer(std::int64_t value) {
    image_.add_integer(image_.sequence, value);
    return with_platter(builtin_class::number);
}

Id Sketch::real(double value) {
    image_.add_double(image_.sequence, value);
    return with_platter(builtin_class::number);
}

Id Sketch::string(std::string_view value) {
    image_.add_string(image_.sequence, value);
    return with_platter(builtin_class::string);
}

Id Sketch::container(const std::string& class_name) {
    containers_[image_.sequence].class_id = image_.intern_class(class_name);
    return image_.sequence++;
}

Id Sketch::array(const std::vector<Id>& items) {
    const Id id = container("puck.uno/array");
    for (const Id item : items) put(id, "", item);
    return id;
}

void Sketch::put(Id container, const std::string& key, Id target) {
    auto& [class_id, entries] = containers_.at(container);
    if (class_id == builtin_class::array) {
        image_.add_array_element(image_.sequence, container, entries.size(), target);
    } else {
        image_.add_element(image_.sequence, container, key, target);
    }
    entries.emplace_back(key, with_platter(builtin_class::element));
}

void Sketch::variable(const std::string& name, Id target) {
    image_.add_variable(image_.sequence, target);
    image_.frames[0].locals.push_back({name, with_platter(builtin_class::variable)});
}

Image Sketch::finish() {
    for (const auto& [id, container] : containers_) {
        switch (container.class_id) {
            case builtin_class::array: image_.add_array(id); break;
            case builtin_class::hash: image_.add_hash(id); break;
            default: image_.add_other(id);
        }
        for (const auto& [key, element] : container.entries) image_.add_entry(key, element);
        image_.add_platter(image_.sequence++, container.class_id);
    }
    image_.finish();
    validate(image_);
    return std::move(image_);
}

std::string read_text(const std::string& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

std::string fixture(const std::string& name) {
    return read_text(CASPIAN_SOURCE_DIR "/tests/snapshot/data/" + name);
}

std::string edited(std::string text, std::string_view from, std::string_view to) {
    const std::size_t at = text.find(from);
    if (at == std::string::npos) throw std::logic_error("no such text: " + std::string(from));
    return text.replace(at, from.size(), to);
}

Image linked_list(std::size_t length, std::int64_t last) {
    Sketch sketch;
    Id next = sketch.integer(last);
    for (std::size_t count = 0; count < length; ++count) {
        const Id node = sketch.hash();
        sketch.put(node, "next", std::exchange(next, node));
    }
    sketch.variable("head", next);
    return sketch.finish();
}

}  // namespace caspian::snapshot::testing
