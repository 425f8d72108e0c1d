// Puts a field's tokens in the order of their rows. Readers give those of inner nodes late.
#pragma once

#include <cstdint>
#include <vector>

#include "spelling/tokens.h"

namespace treepack {

// Stable.
void sort_by_row(std::vector<Token>& tokens);

// Where each token would be once they were sorted, which spares moving them.
class TokenPlaces {
 public:
  // Sorts `tokens` after all if they are sparse, or if some share a row.
  explicit TokenPlaces(std::vector<Token>& tokens);

  std::size_t of(const Token& token, std::size_t index) const {
    return by_row_.empty() ? index : by_row_[token.row];
  }
  // The tokens' rows, in order.
  std::vector<std::uint32_t> take_rows() { return std::move(rows_); }

 private:
  bool place_by_row(const std::vector<Token>& tokens);

  std::vector<std::uint32_t> by_row_;  // Empty if the tokens are in order.
  std::vector<std::uint32_t> rows_;
};

}  // namespace treepack
