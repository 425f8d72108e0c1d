// Format: shapes.md, "Order 0: preorder".

#include "shape/index/ballot_table.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"

namespace treepack {
namespace {

// Row j, column a, is N(a, j - a): what a one at bit j adds when it is the a-th from the end.
template <class Number, unsigned kRows>
struct BallotTable {
  static constexpr unsigned row_size(unsigned row) { return row / 2 + 2; }

  // Unranking looks one row and one column ahead; the two leading cells keep that in bounds.
  Number cells[2 + kRows * (kRows + 6) / 4] = {};
  std::uint16_t row_starts[kRows] = {};

  constexpr BallotTable() {
    unsigned start = 2;
    for (unsigned row = 0; row < kRows; start += row_size(row++)) {
      row_starts[row] = static_cast<std::uint16_t>(start);
      cells[start] = 1;
      for (unsigned ones = 1; 2 * ones <= row; ++ones) {
        cells[start + ones] = at(row - 1, ones - 1) + at(row - 1, ones);
      }
    }
  }

  constexpr Number at(unsigned row, unsigned ones) const { return cells[row_starts[row] + ones]; }
};

constexpr BallotTable<Limb, kNarrowSteps> kNarrow;
constexpr BallotTable<Wide, kWideSteps> kWide;

template <class Number, unsigned kRows>
Number sum_ones(const BallotTable<Number, kRows>& table, Limb bits, unsigned first_row,
                unsigned& ones) {
  Number sum = 0;
  for (; bits != 0; bits &= bits - 1) {
    sum += table.at(first_row + static_cast<unsigned>(std::countr_zero(bits)), ++ones);
  }
  return sum;
}

// Every step is a coin toss, so choices are made with masks, which no compiler turns into jumps.
Limb choose(Limb mask, Limb if_set, Limb if_clear) {
  return if_clear ^ ((if_set ^ if_clear) & mask);
}
Wide choose(Limb mask, Wide if_set, Wide if_clear) {
  return Wide{choose(mask, static_cast<Limb>(if_set >> 64), static_cast<Limb>(if_clear >> 64))}
             << 64 |
         choose(mask, static_cast<Limb>(if_set), static_cast<Limb>(if_clear));
}

// All ones if `left` is less. Wide operands are below 2^127.
Limb less_mask(Limb left, Limb right) { return 0 - Limb{left < right}; }
Limb less_mask(Wide left, Wide right) {
  return static_cast<Limb>(static_cast<std::int64_t>((left - right) >> 64) >> 63);
}

// Decodes bits `to` to `from` - 1, at most 64. Both cells that the next step may need are loaded
// before this one is decided, which halves the wait for memory.
template <class Number, unsigned kRows>
Limb decode(const BallotTable<Number, kRows>& table, Number& rank, unsigned from, unsigned to,
            unsigned& ones) {
  if (from == to) return 0;
  const Number* cell = table.cells + table.row_starts[from - 1] + ones;
  Number rest = rank;
  Number threshold = *cell;
  Limb zeros = 0;
  for (unsigned row = from; row-- > to;) {
    cell -= (row + 1) / 2 + 1;
    const Limb is_zero = less_mask(rest, threshold);
    rest -= choose(is_zero, Number{0}, threshold);
    threshold = choose(is_zero, cell[0], cell[-1]);
    cell += static_cast<std::int64_t>(~is_zero);
    zeros = 2 * zeros - is_zero;
  }
  rank = rest;
  ones = static_cast<unsigned>(cell - table.cells) - (to == 0 ? 1 : table.row_starts[to - 1]);
  return ~zeros & low_mask(from - to);
}

}  // namespace

Wide rank_by_table(Wide word, unsigned steps, unsigned narrow_steps) {
  const auto low = static_cast<Limb>(word);
  unsigned ones = 0;
  Wide rank = sum_ones(kNarrow, low & low_mask(narrow_steps), 0, ones);
  if (steps <= narrow_steps) return rank;
  rank += sum_ones(kWide, low & ~low_mask(narrow_steps), 0, ones);
  return rank + sum_ones(kWide, static_cast<Limb>(word >> 64), 64, ones);
}

Wide unrank_by_table(Wide rank, unsigned steps, unsigned ones, unsigned narrow_steps) {
  Wide word = 0;
  while (steps > narrow_steps) {
    const unsigned next = steps > 64 ? 64 : narrow_steps;
    word |= Wide{decode(kWide, rank, steps, next, ones)} << next;
    steps = next;
  }
  auto narrow_rank = static_cast<Limb>(rank);
  return word | decode(kNarrow, narrow_rank, steps, 0, ones);
}

Wide small_catalan(unsigned n) {
  if (n == 0) return 1;
  return 2 * n <= kNarrowSteps ? kNarrow.at(2 * n - 1, n - 1) : kWide.at(2 * n - 1, n - 1);
}

}  // namespace treepack
