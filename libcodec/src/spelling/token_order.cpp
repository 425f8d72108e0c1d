#include "spelling/token_order.h"

#include <algorithm>
#include <utility>

#include "base/tabulate.h"

namespace treepack {
namespace {

bool is_in_order(const std::vector<Token>& tokens) {
  return std::ranges::is_sorted(tokens, {}, &Token::row);
}

// 0 if the tokens are too few to be worth a table with an entry for each row.
std::size_t rows_to_tabulate(const std::vector<Token>& tokens) {
  std::uint32_t last = 0;
  for (const Token& token : tokens) last = std::max(last, token.row);
  return tokens.size() < (last + 1ULL) / 32 ? 0 : last + 1ULL;
}

}  // namespace

void sort_by_row(std::vector<Token>& tokens) {
  if (is_in_order(tokens)) return;
  const std::size_t rows = rows_to_tabulate(tokens);
  if (rows == 0) {
    return std::stable_sort(tokens.begin(), tokens.end(),
                            [](const Token& a, const Token& b) { return a.row < b.row; });
  }
  std::vector<std::uint32_t> starts(rows + 1);
  for (const Token& token : tokens) ++starts[token.row + 1];
  for (std::size_t row = 0; row < rows; ++row) starts[row + 1] += starts[row];
  std::vector<Token> sorted(tokens.size());
  for (const Token& token : tokens) sorted[starts[token.row]++] = token;
  tokens = std::move(sorted);
}

TokenPlaces::TokenPlaces(std::vector<Token>& tokens) {
  if (!is_in_order(tokens)) {
    if (place_by_row(tokens)) return;
    by_row_ = {};
    sort_by_row(tokens);
  }
  rows_ = tabulate<std::uint32_t>(
      tokens.size(), [first = tokens.data()](std::size_t at) { return first[at].row; });
}

bool TokenPlaces::place_by_row(const std::vector<Token>& tokens) {
  by_row_.resize(rows_to_tabulate(tokens));
  if (by_row_.empty()) return false;
  for (const Token& token : tokens) by_row_[token.row] = 1;
  // The last row has a token, so none is written beyond the end.
  rows_.resize(tokens.size());
  std::uint32_t place = 0;
  for (std::size_t row = 0; row < by_row_.size(); ++row) {
    rows_[place] = static_cast<std::uint32_t>(row);
    place += std::exchange(by_row_[row], place);
  }
  return place == tokens.size();
}

}  // namespace treepack
