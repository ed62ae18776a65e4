// From a syntax tree to its canonical form. It recurses only as deep as the parser lets code nest.
#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "codebase/identity/graph.hpp"

namespace caspian::identity {

class Encoder {
public:
    /// Fills in the draft, and all else that comes from the unit's own text.
    static void encode(Graph& graph, Unit& unit);

private:
    using Node = syntax::Node;

    /// The start of a chain of calls, as far as it only picks something out of a file.
    struct Selection {
        /// The import that it starts with, unless it starts with a variable.
        FileUnits* loaded = nullptr;
        /// Null if a file is unavailable.
        Unit* target = nullptr;
        /// How many links of the chain it stands for.
        std::size_t links = 0;
        /// The last of those calls `target`.
        bool calls = false;
        const Node* import = nullptr;
    };

    /// Without a graph it encodes the unit's shape, in which imports are not followed.
    Encoder(Graph* graph, Unit& unit) : graph_(graph), unit_(unit), home_(*unit.home) {}

    // encoder.cpp
    void root();
    void top_level();
    void module();
    void put(Tag tag, std::size_t children = 0, std::string_view text = {},
             std::uint64_t number = 0);
    void wrap(Tag tag, const Node* child);
    void expression(const Node& node);
    void interpolation(const syntax::List& node);
    void items(const std::vector<syntax::Item>& list);
    void arguments(const syntax::Call& call);
    void call(Tag tag, const syntax::Call& node);
    void chain(const Node& outermost, bool is_target = false);
    void open_link(const Node& link);
    void assignment(const syntax::Assign& node);
    void assigned(const Node& target);

    // encode_scopes.cpp
    void bind(const syntax::Variable& variable);
    void body(const syntax::Body& scope, const syntax::LoopSections& sections = {});
    void section(Tag tag, const syntax::Body* scope);
    void condition(const Node& node, bool negated);
    void conditional(const syntax::If& node);
    void loop(const syntax::While& node);
    void begin_block(const syntax::Begin& node);
    void catch_block(const syntax::Catch& node);
    void function(const syntax::Function& node, bool is_private = false);
    void parameter(const syntax::Parameter& entry);
    void class_literal(const syntax::Class& node);

    // encode_names.cpp
    void refer(Unit* target);
    void note_use(Use::Form form, Range range, Range name, const Unit* target);
    void variable(const syntax::VariableUse& use);
    void outer_variable(const syntax::Variable& variable);
    void import(const Node& node);
    void interfaces(Tag tag, const interface::Document& document);
    void open_expectation(const Node& import);
    FileUnits* load(const Node& node);
    void refer_to_loaded(const Node& import, const FileUnits* file);
    bool binds_module(const Node& statement);
    Unit* value_of(Unit& definition);
    const Node* import_behind(const Node& node) const;
    std::optional<Selection> select(const Node& base, const std::vector<const Node*>& links,
                                    std::size_t usable);
    bool select_member(Selection& selection, const Node& link);
    void selected(const Selection& selection);

    Graph* graph_;
    Unit& unit_;
    FileUnits& home_;
    Draft draft_;
    /// Each local's place among those in scope, and how many are.
    std::unordered_map<const syntax::Variable*, std::size_t> levels_;
    std::size_t depth_ = 0;
    /// The locals that hold one file's module for all their life, and its import.
    std::unordered_map<const syntax::Variable*, const Node*> modules_;
    /// The top-level variables named so far, numbered; in a shape, definitions too.
    std::unordered_map<const syntax::Variable*, std::size_t> named_;
    Digest names_;
};

}  // namespace caspian::identity
