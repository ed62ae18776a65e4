#include "gc/references.hpp"

namespace caspian::gc {

namespace {

const Object* shown_holder(const Object* holder) {
    return holder != nullptr && holder->kind == Kind::Cell ? nullptr : holder;
}

}  // namespace

void References::capture(Reference& variable, Cell& cell) {
    cell.id = variable.id;
    cell.location = &variable;
    variable.id = reinterpret_cast<std::uintptr_t>(&cell) << id_shift | heavy_bit;
}

Value References::set_captured(Cell& cell, Value value) {
    check_store(cell, value);
    if (cell.id == 0) cell.own.id = cell.id = sequence_.draw();
    if (!cell.is_open()) return set(cell, cell.own, value);
    bind(*cell.location, retain(value));
    return cell.location->value;
}

void References::close(Reference& variable) {
    Cell& cell = *variable.cell();
    cell.location = &cell.own;
    restore(cell, cell.own, cell.id, variable.value);
    release(variable.value);
    variable.id = 0;
    index_.remove_root(cell);
}

void References::broadcast_set(Id reference, const Object* holder, Value target) const {
    for (Observer* observer : observers_) {
        observer->after_set(reference, shown_holder(holder), target);
    }
}

void References::broadcast_delete(Id reference, const Object* holder) const {
    if (reference == 0) return;
    for (Observer* observer : observers_) observer->after_delete(reference, shown_holder(holder));
}

}  // namespace caspian::gc
