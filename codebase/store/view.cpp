#include "codebase/store/view.hpp"

#include <filesystem>

namespace caspian::store {

namespace {

class Viewer {
public:
    explicit Viewer(Codebase& codebase) : codebase_(codebase) {}

    std::string source(const Text& text) {
        if (const Text* program = codebase_.program_of(text)) {
            return text.source + "\n" + source(*program);
        }
        return text.fill([&](const Link& link) {
            if (text.exports()) return "\n" + definition(link) + "\n";
            return link.is_statement() || link.form == Link::Form::Entry ? statement(link)
                                                                         : use(link);
        });
    }

private:
    std::string variable(const Text& text) {
        if (!text.is_file()) return codebase_.label(text);
        if (const auto names = codebase_.variables_of(text); !names.empty()) return names.front();
        const std::string stem = std::filesystem::path(text.origin).stem();
        return is_plain_name(stem) && !codebase_.binding(stem) ? stem : "module";
    }

    std::string path(const Link& link) {
        const Text& target = codebase_.text(link.target);
        return spelling(Link::Form::Path,
                        link.is_pinned ? target.hash.short_text() : "./" + target.origin);
    }

    std::string use(const Link& link) {
        if (link.form == Link::Form::Path) return path(link);
        if (link.form == Link::Form::Import) return "%(" + path(link) + ")";
        return spelling(link.form, variable(codebase_.text(link.target)));
    }

    std::string statement(const Link& link) {
        if (link.form != Link::Form::Entry) return definition(link);
        return "$" + link.name + " = %('" + codebase_.text(link.target).hash.short_text() + "')\n";
    }

    std::string definition(const Link& link) {
        const Text& target = codebase_.text(link.target);
        if (!link.is_pinned && !target.is_file()) {
            return target.fill([&](const Link& inner) { return use(inner); });
        }
        const std::optional<Binding> own = codebase_.binding(link.name);
        const bool keeps_name = own && own->id == target.id;
        const std::string holder = "$" + (keeps_name ? link.name : variable(target)) + " = ";
        return link.form == Link::Form::Holder ? holder : holder + "%(" + path(link) + ")";
    }

    Codebase& codebase_;
};

}  // namespace

std::string view_source(Codebase& codebase, const Text& text) {
    return Viewer(codebase).source(text);
}

}  // namespace caspian::store
