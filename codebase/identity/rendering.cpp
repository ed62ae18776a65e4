#include "codebase/identity/rendering.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

#include "engine/syntax/utf8.hpp"

namespace caspian::identity {

namespace {

constexpr std::size_t widest_rendering = 96;
constexpr int deepest_rendering = 40;

bool is_control(char byte) {
    return static_cast<unsigned char>(byte) < 0x20 || byte == 0x7f;
}

std::string escaped_text(std::string_view text, std::string_view special) {
    std::string shown;
    for (const char byte : syntax::utf8::prefix(text, 2 * widest_rendering)) {
        if (byte == '\n' || byte == '\t') {
            shown += byte == '\n' ? "\\n" : "\\t";
        } else if (is_control(byte)) {
            shown += "\\u" + syntax::utf8::hex(static_cast<unsigned char>(byte), 4);
        } else {
            if (special.find(byte) != std::string_view::npos) shown += '\\';
            shown += byte;
        }
    }
    return shown;
}

std::string fraction_text(std::uint64_t bits) {
    std::array<char, 32> digits{};
    std::string text(digits.data(),
                     std::to_chars(digits.begin(), digits.end(), std::bit_cast<double>(bits)).ptr);
    return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

class LineRenderer {
public:
    LineRenderer(const CanonicalTree& tree, const Names& names, const LocalNames& locals)
        : nodes_(tree.nodes), self_(tree.hash.view()), names_(names), locals_(locals) {}

    Rendering run(std::uint32_t at) {
        show(at);
        const bool fits = syntax::utf8::count(text_) <= widest_rendering;
        return {syntax::utf8::clip(text_, widest_rendering), fits && is_whole_};
    }

private:
    bool is_full() const { return text_.size() > 4 * widest_rendering; }
    std::uint32_t after(std::uint32_t at) const { return nodes_[at].end; }

    /// In `form`, `^` is the next child, `~` the same in brackets if it needs them, and `*` the
    /// rest, with commas.
    void fill(std::uint32_t at, std::string_view form) {
        std::uint32_t child = at + 1;
        for (const char letter : form) {
            if (letter == '*') {
                list(child, after(at), ", ");
            } else if (letter != '^' && letter != '~') {
                text_ += letter;
            } else if (child < after(at)) {
                letter == '~' ? operand(child) : show(child);
                child = after(child);
            }
        }
    }

    void list(std::uint32_t first, std::uint32_t end, std::string_view separator) {
        for (std::uint32_t child = first; child < end && !is_full(); child = after(child)) {
            if (child != first) text_ += separator;
            show(child);
        }
    }

    bool is_operator(std::uint32_t at) const {
        const CanonicalTree::Node& node = nodes_[at];
        return node.tag == Tag::Send && !node.text.empty() &&
               node.text.find_first_not_of("+-*/%<>=!") == std::string::npos &&
               after(at + 1) < node.end && after(after(at + 1)) == node.end;
    }

    void operand(std::uint32_t at) {
        const Tag tag = nodes_[at].tag;
        const bool is_loose = is_operator(at) || (tag >= Tag::Declare && tag <= Tag::Ternary);
        if (is_loose) text_ += '(';
        show(at);
        if (is_loose) text_ += ')';
    }

    void name(std::string_view before, std::string_view text) {
        text_.append(before).append(escaped_text(text, ""));
    }

    void local(std::string_view sigil, std::uint32_t binder) {
        const auto found = locals_.find(binder);
        name(sigil, found != locals_.end() ? found->second : "v");
    }

    void reference(std::string_view sigil, const CanonicalTree::Node& node) {
        const Hash hash = Hash::from_bytes(node.text).value_or(Hash{});
        const std::string known = names_.definition ? names_.definition(hash) : "";
        if (!known.empty()) return name(sigil, known);
        const bool is_self = node.tag == Tag::Member && node.text == self_;
        text_.append(sigil).append(is_self ? "(itself)" : hash.short_text());
    }

    void arguments(std::uint32_t first, std::uint32_t end, bool always_brackets) {
        std::uint32_t blocks = first;
        while (blocks < end && nodes_[blocks].tag != Tag::Block &&
               nodes_[blocks].tag != Tag::SealedBlock) {
            blocks = after(blocks);
        }
        if (always_brackets || blocks != first) {
            text_ += '(';
            list(first, blocks, ", ");
            text_ += ')';
        }
        if (blocks < end) text_ += ' ';
        list(blocks, end, " ");
    }

    void send(std::uint32_t at) {
        const CanonicalTree::Node& node = nodes_[at];
        if (node.text == "-@") return fill(at, "-~");
        if (node.text == "[]" || node.text == "[]?") {
            return fill(at, node.text == "[]" ? "~[*]" : "~[*]?");
        }
        operand(at + 1);
        if (is_operator(at)) {
            text_ += " " + node.text + " ";
            return operand(after(at + 1));
        }
        name(node.text == "[-0]" ? "" : ".", node.text);
        arguments(after(at + 1), node.end, false);
    }

    void invoke(std::uint32_t at) {
        const CanonicalTree::Node& callee = nodes_[at + 1];
        if (callee.tag == Tag::Reference || callee.tag == Tag::Member) {
            reference("&", callee);
        } else if (callee.tag == Tag::Local) {
            local("&", callee.binder);
        } else {
            fill(at, "&(^)");
        }
        arguments(callee.end, after(at), true);
    }

    void interpolation(std::uint32_t at) {
        text_ += '"';
        for (std::uint32_t part = at + 1; part < after(at) && !is_full(); part = after(part)) {
            if (nodes_[part].tag == Tag::String) {
                text_ += escaped_text(nodes_[part].text, "\"\\$#");
                continue;
            }
            text_ += "#{";
            show(part);
            text_ += '}';
        }
        text_ += '"';
    }

    void body(std::uint32_t at) {
        if ((nodes_[at].number & flag::handle) != 0) {
            local("as $", at);
            text_ += ' ';
        }
        list(at + 1, after(at), "; ");
    }

    /// The children from `first` on, and `end`.
    void rest(std::uint32_t first, std::uint32_t at) {
        if (first < after(at)) text_ += ' ';
        list(first, after(at), nodes_[at].tag == Tag::Class ? "; " : " ");
        text_ += text_.ends_with(' ') ? "end" : " end";
    }

    void conditional(std::uint32_t at) {
        for (std::uint32_t part = at + 1; part < after(at) && !is_full(); part = after(part)) {
            if (nodes_[part].tag != Tag::Body) {
                text_ += part == at + 1 ? "if " : " elsif ";
                show(part);
                part = after(part);
                text_ += "; ";
            } else {
                text_ += " else ";
            }
            if (part == after(at)) break;
            show(part);
        }
        text_ += " end";
    }

    void function(std::uint32_t at, std::string_view word) {
        name(word, nodes_[at].text);
        std::uint32_t body = at + 1;
        while (body < after(at) && nodes_[body].tag == Tag::Parameter) body = after(body);
        text_ += '(';
        list(at + 1, body, ", ");
        text_ += ')';
        rest(body, at);
    }

    void parameter(std::uint32_t at) {
        const CanonicalTree::Node& node = nodes_[at];
        if ((node.number & flag::rest) != 0) text_ += "*";
        if ((node.number & flag::named_rest) != 0) text_ += "**";
        node.text.empty() ? local("$", at) : name("@", node.text);
        const bool has_options = at + 1 < node.end;
        if ((node.number & flag::optional) != 0) {
            fill(at, has_options ? ": {optional: true, *}" : ": {optional: true}");
        } else if (has_options) {
            fill(at, ": {*}");
        }
    }

    void field(std::uint32_t at) {
        const CanonicalTree::Node& node = nodes_[at];
        name("field :", node.text);
        if (at + 1 < node.end) fill(at, ", default: ^");
        if ((node.number & flag::get) != 0) text_ += ", get: true";
        if ((node.number & flag::set) != 0) text_ += ", set: true";
    }

    void catch_block(std::uint32_t at) {
        std::uint32_t last = at + 1;
        while (after(last) < after(at)) last = after(last);
        text_ += "catch";
        arguments(at + 1, last, false);
        rest(last, at);
    }

    void show(std::uint32_t at) {
        if (is_full()) return;
        if (depth_ == deepest_rendering) {
            text_ += "...";
            is_whole_ = false;
            return;
        }
        ++depth_;
        show_by_tag(at);
        --depth_;
    }

    void show_by_tag(std::uint32_t at) {
        const CanonicalTree::Node& node = nodes_[at];
        const bool has_children = at + 1 < node.end;
        const bool has_two = has_children && after(at + 1) < node.end;
        const std::string_view word = layout_of(node.tag).name;
        switch (node.tag) {
            case Tag::Integer: return name(std::to_string(std::int64_t(node.number)), "");
            case Tag::Float: return name(fraction_text(node.number), "");
            case Tag::String: return name(quoted_text(node.text), "");
            case Tag::Interpolation: return interpolation(at);
            case Tag::Pattern:
                name("rx(/", node.text);
                name("/", nodes_[at + 1].text);
                return name(")", "");
            case Tag::Array: return fill(at, "[*]");
            case Tag::Hash: return fill(at, "{*}");
            case Tag::Keyed: return fill(at, "~: ^");
            case Tag::KeyedSpread: text_ += '*'; [[fallthrough]];
            case Tag::Spread: text_ += '*'; return operand(at + 1);
            case Tag::Local: return local("$", node.binder);
            case Tag::Outer: return name("$top", std::to_string(node.number + 1));
            case Tag::Own: return name("$(itself)", "");
            case Tag::Unbound: return name("$", node.text);
            case Tag::Reference:
            case Tag::Member: return reference("$", node);
            case Tag::Handle: return fill(at, "$^");
            case Tag::Field: return name("@", node.text);
            case Tag::Self: return name("%self", "");
            case Tag::Global: return name("%", node.text);
            case Tag::Declare:
            case Tag::DeclareOr:
                local("$", at);
                return fill(at, node.tag == Tag::Declare ? " = ^" : " ||= ^");
            case Tag::Assign: return fill(at, "^ = ^");
            case Tag::Update:
                show(at + 1);
                name(" ", node.text);
                text_ += "= ";
                return show(after(at + 1));
            case Tag::Not: return fill(at, "!~");
            case Tag::And: return fill(at, "~ && ~");
            case Tag::Or: return fill(at, "~ || ~");
            case Tag::Ternary: return fill(at, "~ ? ~ : ~");
            case Tag::NullChain: return fill(at, "(^)");
            case Tag::NullGuard: return fill(at, "~&");
            case Tag::Send: return send(at);
            case Tag::Invoke: return invoke(at);
            case Tag::Command:
            case Tag::Super:
            case Tag::Yield:
                name("", node.tag == Tag::Command ? node.text : word);
                return arguments(at + 1, node.end, node.tag == Tag::Super && node.number == 0);
            case Tag::Import: return fill(at, "%(^)");
            case Tag::Load: return fill(at, "load(*)");
            case Tag::Expects: fill(at, "^"); return name(" expects ", node.text);
            case Tag::Exports: return name("exports ", node.text);
            case Tag::Body: return body(at);
            case Tag::If: return conditional(at);
            case Tag::While: fill(at, "while ^;"); return rest(after(at + 1), at);
            case Tag::BeginWhile: return fill(at, "begin ^ while *");
            case Tag::Begin: return fill(at, has_two ? "begin ^ ensure ^ end" : "begin ^ end");
            case Tag::Catch: return catch_block(at);
            case Tag::Break:
            case Tag::Next:
                return name(word, node.number == 1 ? "" : " " + std::to_string(node.number));
            case Tag::Function:
            case Tag::Closure: return function(at, word);
            case Tag::Block: return function(at, "do ");
            case Tag::SealedBlock: return function(at, "dofunc ");
            case Tag::Method: return function(at, "method ");
            case Tag::PrivateMethod: return function(at, "private method ");
            case Tag::Handler: return function(at, "on_close do ");
            case Tag::Parameter: return parameter(at);
            case Tag::Default: return fill(at, "default: ^");
            case Tag::Annotation: return fill(at, "class: ^");
            case Tag::Class:
                text_ += (node.number & flag::abstract) != 0 ? "class abstract true;" : "class";
                return rest(at + 1, at);
            case Tag::FieldDeclaration: return field(at);
            case Tag::ShadowMethod: return fill(at, "on ~: ^");
            case Tag::TopLevel: return list(at + 1, node.end, "; ");
            case Tag::Entry: name("", node.text); return fill(at, ": ^");
            default: text_ += word; return fill(at, has_children ? " *" : "");
        }
    }

    const std::vector<CanonicalTree::Node>& nodes_;
    std::string_view self_;
    const Names& names_;
    const LocalNames& locals_;
    std::string text_;
    int depth_ = 0;
    bool is_whole_ = true;
};

}  // namespace

Rendering render(const CanonicalTree& tree, std::uint32_t node, const Names& names,
                 const LocalNames& locals) {
    return LineRenderer(tree, names, locals).run(node);
}

std::string quoted_text(std::string_view text) {
    text = syntax::utf8::prefix(text, 2 * widest_rendering);
    if (std::ranges::any_of(text, is_control) || text.find('\'') != std::string_view::npos) {
        return '"' + escaped_text(text, "\"\\$#") + '"';
    }
    return "'" + std::string(text) + "'";
}

}  // namespace caspian::identity
