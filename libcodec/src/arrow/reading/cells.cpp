#include "arrow/reading/cells.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "arrow/reading/cell_numbers.h"
#include "arrow/reading/cell_text.h"
#include "base/failure.h"
#include "base/short_text.h"

namespace treepack {
namespace {

template <class Put>
void for_each_placed(const Placement& placement, Put put) {
  const std::uint32_t* const places = placement.places.data();
  const auto count = static_cast<std::uint32_t>(placement.places.size());
  for (std::uint32_t index = 0; index < count; ++index) {
    if (places[index] != kNoValue) put(places[index], index);
  }
}

class CellPlacer {
 public:
  CellPlacer(const TableColumn& wanted, std::uint32_t size, std::span<const Placement> placements,
             OpenBlock& block)
      : wanted_(wanted),
        placements_(placements),
        block_(block),
        budget_(block.budget()),
        out_{.type = wanted.type, .size = size} {}

  ArrayData run() && {
    mark_rows();
    switch (wanted_.type) {
      case CellType::boolean: put_booleans(); break;
      case CellType::int32: fail_to_fit(wanted_);
      case CellType::int64: put_integers(Type::int64); break;
      case CellType::uint64: put_integers(Type::uint64); break;
      case CellType::float32: put_singles(); break;
      case CellType::float64: put_doubles(); break;
      case CellType::text:
      case CellType::binary: put_strings();
    }
    return std::move(out_);
  }

 private:
  void expect(bool fits) const {
    if (!fits) fail_to_fit(wanted_);
  }

  void mark_rows() {
    std::size_t placed = 0;
    for (const Placement& placement : placements_) {
      budget_.take_work(placement.places.size());
      expect(!placement.column->label || wanted_.type == CellType::text);
      placed += placement.places.size() - std::ranges::count(placement.places, kNoValue);
    }
    if (placed == out_.size) return;
    out_.validity = Buffer::of_bits(out_.size, false, budget_);
    auto* const words = out_.validity.as<std::uint64_t>();
    for (const Placement& placement : placements_) {
      // A word is gathered in a register, since each write to memory would wait for the last.
      std::uint32_t at = 0;
      std::uint64_t bits = 0;
      for_each_placed(placement, [&](std::uint32_t place, std::uint32_t) {
        if (place / 64 != at) words[std::exchange(at, place / 64)] |= std::exchange(bits, 0);
        bits |= std::uint64_t{1} << place % 64;
      });
      if (bits != 0) words[at] |= bits;
    }
  }

  template <class Number>
  Number* make_room(Number under_nulls) {
    out_.values = Buffer(out_.size, sizeof(Number), budget_);
    auto* const cells = out_.values.as<Number>();
    if (out_.validity) std::fill_n(cells, out_.size, under_nulls);
    return cells;
  }

  template <class Number, class Convert>
  static void put_each(const Placement& placement, Number* cells, Convert convert) {
    for_each_placed(placement, [&](std::uint32_t place, std::uint32_t index) {
      cells[place] = convert(index);
    });
  }

  void put_booleans() {
    out_.values = Buffer::of_bits(out_.size, false, budget_);
    for (const Placement& placement : placements_) {
      expect(placement.column->type == Type::boolean);
      for_each_placed(placement, [&](std::uint32_t place, std::uint32_t index) {
        if (placement.column->words[index] != 0) out_.values.set_bit(place);
      });
    }
  }

  void put_integers(Type type) {
    auto* const cells = make_room<std::uint64_t>(0);
    for (const Placement& placement : placements_) {
      const Column& column = *placement.column;
      expect(column.type == type || ((column.type == Type::int64 || column.type == Type::uint64) &&
                                     std::ranges::max(column.words) <= INT64_MAX));
      put_each(placement, cells, [&](std::uint32_t index) { return column.words[index]; });
    }
  }

  void put_singles() {
    // As bits, so that a NaN keeps them.
    auto* const cells = make_room(std::bit_cast<std::uint32_t>(static_cast<float>(kNoNumber)));
    for (const Placement& placement : placements_) {
      const Column& column = *placement.column;
      expect(column.type == Type::float32);
      put_each(placement, cells, [&](std::uint32_t index) {
        return static_cast<std::uint32_t>(column.words[index]);
      });
    }
  }

  void put_doubles() {
    auto* const cells = make_room(kNoNumber);
    for (const Placement& placement : placements_) {
      const Column& column = *placement.column;
      expect(column.type != Type::bytes && column.type != Type::boolean);
      if (column.type == Type::decimal) {
        charge_spellings(column, budget_);
        put_each(placement, cells,
                 [&, words = column.words.data(),
                  exponents = column.exponents.data()](std::uint32_t at) {
                   const double quick = quickly_from_decimal(words[at], exponents[at]);
                   return is_nan(quick) ? nearest_to_decimal(column, at) : quick;
                 });
      } else if (column.type == Type::float32 && block_.block().layout) {
        charge_spellings(column, budget_);
        put_each(placement, cells,
                 [&](std::uint32_t at) { return nearest_to_spelled(column, at); });
      } else if (column.type == Type::float32 || column.type == Type::float64) {
        put_each(placement, cells, [&](std::uint32_t at) { return number_of(column, at); });
      } else {
        put_each(placement, cells, [&](std::uint32_t at) {
          const std::uint64_t word = column.words[at];
          expect(is_exact_as_float64(column.type, word));
          return column.type == Type::uint64 ? static_cast<double>(word) : number_of(column, at);
        });
      }
    }
  }

  void put_strings() {
    std::deque<Column> respelled;
    std::vector<Placement> texts(placements_.begin(), placements_.end());
    for (Placement& text : texts) {
      expect(wanted_.type == CellType::text || text.column->type == Type::bytes);
      if (wanted_.type == CellType::binary || is_valid_text(*text.column)) continue;
      text.column = &respelled.emplace_back(
          as_valid_text(*text.column, block_.block().layout.has_value(), budget_));
    }
    out_.offsets = Buffer(out_.size + 1, sizeof(std::int32_t), budget_);
    auto* const offsets = out_.offsets.as<std::uint32_t>();
    std::fill_n(offsets, out_.size + 1, 0);
    std::uint64_t total = 0;
    for (const Placement& text : texts) {
      for_each_placed(text, [&](std::uint32_t place, std::uint32_t index) {
        const std::size_t size = text.column->strings[text.column->words[index]].size();
        offsets[place + 1] = static_cast<std::uint32_t>(size);
        total += size;
      });
    }
    if (total > INT32_MAX) {
      fail(ErrorKind::over_limit, "the column '" + wanted_.name + "' has over 2 GiB in one block");
    }
    std::partial_sum(offsets, offsets + out_.size + 1, offsets);
    out_.values = Buffer(total, 1, budget_);
    auto* const bytes = out_.values.as<char>();
    for (const Placement& text : texts) {
      for_each_placed(text, [&](std::uint32_t place, std::uint32_t index) {
        const std::string_view string = text.column->strings[text.column->words[index]];
        copy_exactly(bytes + offsets[place], string);
      });
    }
  }

  const TableColumn& wanted_;
  std::span<const Placement> placements_;
  OpenBlock& block_;
  Budget& budget_;
  ArrayData out_;
};

}  // namespace

void fail_to_fit(const TableColumn& column) {
  fail(ErrorKind::misuse,
       "the values of '" + column.name + "' do not fit the type that the schema gives them");
}

ArrayData place_cells(const TableColumn& column, std::uint32_t size,
                      std::span<const Placement> placements, OpenBlock& block) {
  return CellPlacer(column, size, placements, block).run();
}

}  // namespace treepack
