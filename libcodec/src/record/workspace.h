// The memory that a record is coded in, kept from one record to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "record/dictionary/vocabulary.h"
#include "record/schema.h"
#include "shape/word.h"

namespace treepack::record {

// One allocation, left uninitialised so that pages which no record reaches cost nothing.
class Workspace {
 public:
  struct ColumnRoom {
    void* values = nullptr;
    std::uint8_t* present = nullptr;
    // With a dictionary: one more than each row's symbol, or 0; and the strings that it lacks.
    std::uint32_t* guides = nullptr;
    char* text = nullptr;
  };

  // Beyond a few words for each column.
  static std::uint64_t bytes_per_node(const Schema& schema) {
    std::uint64_t bytes = kSharedBytesPerNode + schema.arity / 8;
    for (const RecordColumn& column : schema.columns) {
      if (column.scope != Scope::node) continue;
      bytes += element_size(column.type) + column.nullable;
      if (!column.dictionary.empty()) bytes += sizeof(std::uint32_t) + text_per_row(column);
    }
    return bytes;
  }

  Workspace(const Schema& schema, std::uint32_t nodes)
      : capacity(nodes), columns(schema.columns.size()) {
    memory_.reset(new char[divide(schema, nullptr)]);
    divide(schema, memory_.get());
  }

  std::uint32_t capacity;
  // For what is decoded.
  std::uint32_t* child_counts = nullptr;
  std::uint8_t* slots = nullptr;
  std::vector<ColumnRoom> columns;
  // For any step's own use.
  Limb* word = nullptr;
  std::uint32_t* scratch = nullptr;  // word_scratch_size(capacity)
  char* elements = nullptr;          // An element of any type for each row.

 private:
  static constexpr std::size_t kLargestElement = 16;
  static constexpr std::size_t kSharedBytesPerNode = 14 + kLargestElement;

  static std::size_t text_per_row(const RecordColumn& column) {
    return column.type == Type::bytes ? kLongestSpelled : 0;
  }

  // Returns the bytes needed.
  std::size_t divide(const Schema& schema, char* memory) {
    std::size_t used = 0;
    const auto take = [&]<class T>(T*& array, std::size_t bytes) {
      if (memory != nullptr) array = reinterpret_cast<T*>(memory + used);
      used += (bytes + 7) / 8 * 8;
    };
    const std::size_t nodes = capacity;
    take(child_counts, nodes * sizeof *child_counts);
    take(slots, nodes);
    take(word, limbs_for(word_steps(schema.arity, capacity)) * sizeof *word);
    take(scratch, word_scratch_size(capacity) * sizeof *scratch);
    take(elements, (nodes + 1) * kLargestElement);
    for (std::size_t number = 0; number < columns.size(); ++number) {
      const RecordColumn& column = schema.columns[number];
      const std::size_t rows = row_count(column, nodes);
      take(columns[number].values, rows * element_size(column.type));
      if (column.nullable) take(columns[number].present, rows);
      if (column.dictionary.empty()) continue;
      take(columns[number].guides, rows * sizeof(std::uint32_t));
      take(columns[number].text, rows * text_per_row(column));
    }
    return used;
  }

  std::unique_ptr<char[]> memory_;
};

}  // namespace treepack::record
