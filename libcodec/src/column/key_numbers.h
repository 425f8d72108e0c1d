// Format: columns.md, "Operands".
// The numbers of a context's keys, for a loop over a whole column.
#pragma once

#include <array>
#include <cstdint>

#include "column/bound_operand.h"

namespace treepack {

// Numbers keys as ContextNumbers does, where a table has a key for each row. It is small, so that
// a loop can keep it in registers.
template <class Key>
class TableKeyNumbers {
 public:
  struct Memory {
    Memory() { small.fill(FlatMap::kAbsent); }
    [[gnu::noinline]] std::uint32_t number(Key key) {
      std::uint32_t& found = key < small.size() ? small[key] : large[key];
      if (found == FlatMap::kAbsent) found = size++;
      return found;
    }

    std::array<std::uint32_t, 512> small;
    FlatMap large;
    std::uint32_t size = 0;
  };

  TableKeyNumbers(const Key* keys, const Column& column, Memory& memory)
      : keys_(keys), rows_(column.rows.data()), memory_(&memory) {}

  std::uint32_t size() const { return memory_->size; }
  std::uint32_t number(std::uint32_t index) const {
    const Key key = keys_[rows_[index]];
    if (key < memory_->small.size() && memory_->small[key] != FlatMap::kAbsent) [[likely]] {
      return memory_->small[key];
    }
    return memory_->number(key);
  }

 private:
  const Key* keys_;
  const std::uint32_t* rows_;
  Memory* memory_;
};

template <class Key, class Use>
auto with_table_key_numbers(const std::vector<Key>& keys, const Column& column, Use use) {
  typename TableKeyNumbers<Key>::Memory memory;
  TableKeyNumbers<Key> numbers(keys.data(), column, memory);
  return use(numbers);
}

// Returns use(numbers), where `numbers` is a ContextNumbers or a quicker thing that acts as one.
template <class Use>
auto with_key_numbers(OwnColumn& own_column, const Context& context, Use use) {
  // Made in any case, since that checks the context and charges for it.
  ContextNumbers any_numbers(own_column, context);
  const Column& column = own_column.column();
  if (context.size() != 1 || context[0] != Operand{context[0].origin}) return use(any_numbers);
  const Origin origin = context[0].origin;
  BlockSoFar& so_far = own_column.so_far();
  if (is_column(origin)) {
    const Column& keys = so_far.ready_column(column_of(origin));
    if (keys.scope == column.scope && !keys.list && keys.type != Type::decimal &&
        keys.size() == so_far.forest().row_count(keys.scope)) {
      return with_table_key_numbers(keys.words, column, use);
    }
  } else if (origin != Origin::own && origin != Origin::item && column.scope == Scope::node) {
    return with_table_key_numbers(so_far.features().feature(origin), column, use);
  }
  return use(any_numbers);
}

}  // namespace treepack
