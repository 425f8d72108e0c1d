// Format: columns.md, "Columns".
// All of one column but its header and the number of its values:
//
//   recipe  presence  spellings  [distinct strings: varint]  values  [strings]
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

struct CodedValues {
  Recipe recipe;
  std::string bytes;
};

// For any coding but the tabled one, which may not suit the values.
CodedValues code_values(OwnColumn& own_column, Recipe recipe);

// `presence` is from write_presence, and `strings` is empty unless the column is of bytes.
std::string assemble_column(const Column& column, std::string_view presence,
                            const CodedValues& values, std::string_view strings);

// Decodes a section in steps, so that a reader of some columns can find out what each step needs of
// the others, and decode no more than that.
class ColumnDecoder {
 public:
  ColumnDecoder() = default;
  ColumnDecoder(std::string_view section, std::uint32_t count) : section_(section), count_(count) {}

  bool has_rows() const { return next_ != Step::rows; }
  bool is_done() const { return next_ == Step::none; }
  // For a section of another kind, which the caller has decoded.
  void set_done() { next_ = Step::none; }
  std::vector<ColumnNeed> needs_of_next_step() const;
  // Adds to `column`, which has its header and is that number in the block.
  void take_step(BlockSoFar& so_far, std::uint32_t number, Column& column);

 private:
  enum class Step : std::uint8_t { rows, values, strings, none };

  void read_spellings_and_values(BlockSoFar& so_far, std::uint32_t number, Column& column);

  std::string_view section_;
  ByteReader in_{{}};
  std::uint32_t count_ = 0;
  std::uint32_t strings_ = 0;
  Step next_ = Step::rows;
};

}  // namespace treepack
