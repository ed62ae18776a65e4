// Places in the document, as messages name them: `$.objects["7"].bucket.value`.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "snapshot/frame.hpp"

namespace caspian::snapshot {

/// `.name`, or `["any other key"]`.
std::string member_step(std::string_view key);
std::string id_step(Id id);
std::string index_step(std::size_t index);
std::string object_path(Id id);
std::string reference_path(Id id);

/// A piece of the input for a message: in JSON's quotes, and clipped if long.
std::string cited(std::string_view text);

}  // namespace caspian::snapshot
