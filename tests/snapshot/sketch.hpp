// Sound images for tests, made without a machine.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot::testing {

/// A heap under one top-level frame. Whatever is made must end up reachable.
class Sketch {
public:
    explicit Sketch(Id first_id = 1);

    Id integer(std::int64_t value);
    Id real(double value);
    Id string(std::string_view value);
    /// An array, a hash, or else an instance of that class.
    Id container(const std::string& class_name);
    Id hash() { return container("puck.uno/hash"); }
    Id array(const std::vector<Id>& items = {});

    /// An array ignores `key`.
    void put(Id container, const std::string& key, Id target);
    void variable(const std::string& name, Id target);

    /// Uses up the sketch.
    Image finish();

private:
    struct Container {
        ClassId class_id;
        std::vector<std::pair<std::string, Id>> entries;
    };

    Id with_platter(ClassId class_id);

    Image image_;
    std::map<Id, Container> containers_;
};

/// A file in tests/snapshot/data.
std::string fixture(const std::string& name);
std::string read_text(const std::string& path);
/// `text` with the first `from`, which must be there, changed to `to`.
std::string edited(std::string text, std::string_view from, std::string_view to);
/// `$head` holds a list of `length` hashes, linked by `next`, that ends in `last`.
Image linked_list(std::size_t length, std::int64_t last);

}  // namespace caspian::snapshot::testing
