#include "codebase/cache/build.hpp"

#include <link.h>

#include <span>
#include <string_view>
#include <vector>

namespace caspian::cache {

namespace {

std::string_view build_id_of(const dl_phdr_info& object) {
    for (const auto& segment : std::span(object.dlpi_phdr, object.dlpi_phnum)) {
        if (segment.p_type != PT_NOTE) continue;
        const std::size_t step = segment.p_align == 8 ? 8 : 4;
        const auto padded = [&](std::size_t size) { return (size + step - 1) / step * step; };
        const auto* notes = reinterpret_cast<const char*>(object.dlpi_addr + segment.p_vaddr);
        ElfW(Nhdr) note;
        for (std::size_t at = 0; at + sizeof note <= segment.p_memsz;) {
            std::memcpy(&note, notes + at, sizeof note);
            const std::size_t text = padded(at + sizeof note + note.n_namesz);
            const std::string_view owner(notes + at + sizeof note, note.n_namesz);
            if (note.n_type == NT_GNU_BUILD_ID && owner.starts_with("GNU")) {
                return {notes + text, note.n_descsz};
            }
            at = padded(text + note.n_descsz);
        }
    }
    return {};
}

}  // namespace

std::optional<identity::Hash> this_build() {
    std::vector<std::string_view> ids;
    dl_iterate_phdr(
        [](dl_phdr_info* object, std::size_t /*size*/, void* found) {
            static_cast<decltype(ids)*>(found)->push_back(build_id_of(*object));
            return 0;
        },
        &ids);
    // The program comes first.
    if (ids.empty() || ids.front().empty()) return std::nullopt;
    identity::Digest digest;
    for (const std::string_view id : ids) digest.add(id);
    return digest.finish();
}

}  // namespace caspian::cache
