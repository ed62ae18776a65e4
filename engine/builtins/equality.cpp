#include "engine/builtins/equality.hpp"

#include <functional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/vm/arithmetic.hpp"

namespace caspian::builtins {

namespace {

bool scalars_equal(Call& call, Value left, Value right) {
    bool equal = false;
    if (vm::arithmetic::compare<std::equal_to<>>(left, right, equal)) return equal;
    if (left.tag() != right.tag()) return false;
    if (!left.is_string()) return true;
    if (left.as_string()->size != right.as_string()->size) return false;
    call.charge_bytes(left.as_string()->size);
    return left.as_string()->equals(*right.as_string());
}

/// Two collections are assumed equal from the moment that they are met, since any difference ends
/// the whole comparison. Keeping the assumptions as a union-find forest (Hopcroft and Karp) makes
/// the work nearly linear on cycles and shared parts.
class Comparison {
public:
    explicit Comparison(Call& call) : call_(call) {}

    /// False if the two differ whatever the answers are.
    bool run(Value left, Value right, Root root) {
        if (!visit(left, right, root)) return false;
        while (!open_.empty()) {
            auto& [lefts, rights] = open_.back();
            if (lefts.at_end()) {
                open_.pop_back();
                continue;
            }
            call_.charge(1);
            const Value next_left = lefts.next();
            const Value next_right = rights.next();
            if (lefts.is_hash() &&
                !scalars_equal(call_, Value::of(&lefts.key()), Value::of(&rights.key()))) {
                return false;
            }
            if (!visit(next_left, next_right, Root::Asked)) return false;
        }
        return true;
    }

    /// Each left value, then its right value.
    const std::vector<Value>& questions() const { return questions_; }

private:
    static constexpr std::size_t bytes_per_assumption = 48;

    bool visit(Value left, Value right, Root root) {
        if (!left.is_object()) return scalars_equal(call_, left, right);
        if (right.is_object() && left.bits == right.bits) return true;
        if (root == Root::Asked && has_own(call_.runtime, left, "==")) {
            questions_.insert(questions_.end(), {left, right});
            return true;
        }
        if (!right.is_object()) return false;
        const Contents lefts(left);
        const Contents rights(right);
        if (!lefts || !rights) return !lefts && !rights && vm::is_same_object(left, right);
        if (lefts.is_hash() != rights.is_hash() || lefts.size() != rights.size()) return false;
        if (open_.empty() || assume_equal(lefts.object(), rights.object())) {
            open_.emplace_back(lefts, rights);
        }
        return true;
    }

    /// False if that was assumed already.
    bool assume_equal(const gc::Object* left, const gc::Object* right) {
        if (left == open_[0].first.object() && right == open_[0].second.object()) return false;
        left = leader_of(left);
        right = leader_of(right);
        if (left == right) return false;
        call_.heap().pool.require(leaders_.size() * bytes_per_assumption);
        leaders_.emplace(left, right);
        return true;
    }

    const gc::Object* leader_of(const gc::Object* object) {
        for (auto link = leaders_.find(object); link != leaders_.end();
             link = leaders_.find(object)) {
            const auto above = leaders_.find(link->second);
            if (above != leaders_.end()) link->second = above->second;
            object = link->second;
        }
        return object;
    }

    Call& call_;
    std::vector<std::pair<Contents, Contents>> open_;
    std::unordered_map<const gc::Object*, const gc::Object*> leaders_;
    std::vector<Value> questions_;
};

}  // namespace

Verdict compare_values(Call& call, Value left, Value right, Array* questions, Root root) {
    if (!left.is_object()) {
        return scalars_equal(call, left, right) ? Verdict::Equal : Verdict::Different;
    }
    Comparison comparison(call);
    if (!comparison.run(left, right, root)) return Verdict::Different;
    const std::vector<Value>& found = comparison.questions();
    if (found.empty()) return Verdict::Equal;
    if (questions != nullptr) {
        // Backwards, so that the next question is always at the end.
        for (auto value = found.rbegin(); value != found.rend(); ++value) {
            gc::append(call.heap(), *questions, *value);
        }
    }
    return Verdict::Open;
}

Step ask_question(Task& task, Array& questions) {
    const std::size_t size = questions.size;
    const Step step = task.send(questions.at(size - 1), "==", {questions.at(size - 2)});
    gc::truncate(task.heap(), questions, size - 2);
    return step;
}

Verdict take_answer(Task& task, Array& questions) {
    const bool is_yes = task.result().is_truthy();
    if (is_yes && questions.size >= 2) return Verdict::Open;
    gc::truncate(task.heap(), questions, 0);
    return is_yes ? Verdict::Equal : Verdict::Different;
}

}  // namespace caspian::builtins
