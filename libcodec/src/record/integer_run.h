// Format: records.md, "Runs of integers".
// A run of integers whose count is known. Unless the schema declares a width, it starts with a
// code:
//
//   0 to 64     each value's spelling, in that many bits
//   65 to 127   the least value, sized; then each value's excess over it, in (code - 65) bits
//
// The values settle the code, and a reader insists on it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "record/bit_fields.h"

namespace treepack::record {

inline constexpr unsigned kCodeBits = 7;

constexpr std::uint64_t spell(std::int64_t value) { return zigzag(value); }
constexpr std::uint64_t spell(std::uint64_t value) { return value; }

template <class Integer>
constexpr Integer unspell(std::uint64_t spelling) {
  if constexpr (std::is_signed_v<Integer>) return unzigzag(spelling);
  return static_cast<Integer>(spelling);
}

template <class Integer>
constexpr std::uint64_t distance(Integer low, Integer high) {
  return static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low);
}

// A number's bit length, and then the number.
inline void put_with_length(Packer& out, std::uint64_t number) {
  out.put(bit_length(number), kCodeBits);
  out.put(number, bit_length(number));
}

inline std::uint64_t get_with_length(Unpacker& in) {
  const auto length = static_cast<unsigned>(in.get(kCodeBits));
  require(length <= 64, "a number is longer than 64 bits");
  const std::uint64_t number = in.get(length);
  require(bit_length(number) == length, "a number is longer than it need be");
  return number;
}

template <class Integer>
struct Range {
  Integer least = std::numeric_limits<Integer>::max();
  Integer most = std::numeric_limits<Integer>::min();

  void add(Integer value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  unsigned width() const { return bit_length(spell(least) | spell(most)); }
};

struct RunForm {
  static constexpr unsigned kFirstBasedCode = 65;

  unsigned code = 0;
  std::uint64_t base = 0;  // The spelling of the least value, if `based`.

  template <class Integer>
  static RunForm of(const Range<Integer>& range, std::uint64_t count) {
    const unsigned excess = bit_length(distance(range.least, range.most));
    const std::uint64_t based_bits = kCodeBits + bit_length(spell(range.least)) + count * excess;
    if (excess > 62 || based_bits >= count * range.width()) return {range.width()};
    return {kFirstBasedCode + excess, spell(range.least)};
  }

  static RunForm read(Unpacker& in, unsigned declared_width) {
    if (declared_width != 0) return {declared_width};
    RunForm form{static_cast<unsigned>(in.get(kCodeBits))};
    if (form.based()) form.base = get_with_length(in);
    return form;
  }

  bool based() const { return code >= kFirstBasedCode; }
  unsigned width() const { return based() ? code - kFirstBasedCode : code; }
  bool operator==(const RunForm&) const = default;
};

// All three require count > 0. Returns false if a value does not fit a declared width.
template <class ValueAt>
bool put_run(Packer& out, std::size_t count, unsigned declared_width, ValueAt value_at) {
  Range<decltype(value_at(0))> range;
  for (std::size_t i = 0; i < count; ++i) range.add(value_at(i));
  const RunForm form = declared_width != 0 ? RunForm{declared_width} : RunForm::of(range, count);
  if (declared_width == 0) out.put(form.code, kCodeBits);
  if (form.based()) {
    put_with_length(out, form.base);
    out.put_each(count, form.width(),
                 [=](std::size_t i) { return distance(range.least, value_at(i)); });
    return true;
  }
  if (range.width() > form.width()) return false;
  out.put_each(count, form.width(), [=](std::size_t i) { return spell(value_at(i)); });
  return true;
}

// Calls take(i, value).
template <class Integer, class Take>
void get_run(Unpacker& in, std::size_t count, unsigned declared_width, Take take) {
  const RunForm form = RunForm::read(in, declared_width);
  Range<Integer> range;
  const auto accept = [&](std::size_t i, Integer value) {
    range.add(value);
    take(i, value);
  };
  if (form.based()) {
    // A sum that wraps round falls below the base, and so fails the test of the form.
    const auto base = static_cast<std::uint64_t>(unspell<Integer>(form.base));
    in.get_each(count, form.width(), [&](std::size_t i, std::uint64_t excess) {
      accept(i, static_cast<Integer>(base + excess));
    });
  } else {
    in.get_each(count, form.width(), [&](std::size_t i, std::uint64_t spelling) {
      accept(i, unspell<Integer>(spelling));
    });
  }
  require(declared_width != 0 || form == RunForm::of(range, count),
          "integers are not in their one valid form");
}

inline void skip_run(Unpacker& in, std::size_t count, unsigned declared_width) {
  in.skip(count * RunForm::read(in, declared_width).width());
}

}  // namespace treepack::record
