#include "repack/rounding.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/checksum.h"
#include "base/flat_map.h"
#include "file/column_union.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

std::string significant_digits(std::string_view number) {
  std::string digits;
  for (const char letter : number.substr(0, number.find_first_of("eE"))) {
    if (letter <= '9' && letter >= (digits.empty() ? '1' : '0')) digits += letter;
  }
  return digits;
}

bool is_rounded(double value, std::string_view text) {
  const std::string digits = significant_digits(text);
  if (digits.empty()) return false;
  std::array<char, 128> printed{};
  const auto [end, error] =
      std::to_chars(printed.begin(), printed.end(), value, std::chars_format::scientific,
                    static_cast<int>(std::min(digits.size(), printed.size())) - 1);
  return error != std::errc() || significant_digits({printed.begin(), end}) != digits;
}

// A hash of the place, type and value of each, in order of hash.
std::vector<std::uint64_t> rounded_numbers(const ForestData& forest) {
  std::vector<std::uint64_t> hashes;
  for (const Column& column : forest.columns) {
    const bool is_float = column.type == Type::float32 || column.type == Type::float64;
    if (!is_float || column.hidden || column.label) continue;
    const std::uint64_t key =
        mix(checksum(key_without_type(column)), static_cast<std::uint64_t>(column.type));
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      const Spelling* const spelling = column.spelling(index);
      if (spelling != nullptr && spelling->verbatim &&
          is_rounded(number_of(column, index), spelling->text)) {
        hashes.push_back(mix(mix(key, column.rows[index]), column.words[index]));
      }
    }
  }
  std::ranges::sort(hashes);
  return hashes;
}

}  // namespace

bool rounds_more(const ForestData& retyped, const ForestData& original) {
  return !std::ranges::includes(rounded_numbers(original), rounded_numbers(retyped));
}

}  // namespace treepack
