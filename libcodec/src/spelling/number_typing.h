// Finds the true type of a column of numbers: the shortest form that prints as the same text.
#pragma once

#include <span>
#include <string_view>

#include "forest/column.h"
#include "spelling/number_text.h"

namespace treepack {

struct NumberToken {
  const char* text = nullptr;
  std::uint32_t row = 0;
  std::uint16_t size = 0;
  bool finite = true;  // If not, `number` is blank.
  NumberText number;

  std::string_view view() const { return {text, size}; }
};

struct NumberStyle {
  Type type = Type::int64;
  Spelling spelling;
};

// Goes by the finite tokens. `single` says that the writer is known to print float32.
NumberStyle choose_number_style(std::span<const NumberToken> tokens, bool single,
                                bool must_be_float);

// Gives `column` the type and the values. Tokens that are not finite need a float type.
void fill_numbers(std::span<const NumberToken> tokens, const NumberStyle& style, Column& column);

}  // namespace treepack
