#include "file_table/number_spellings.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "errors.h"

namespace treepack::sqlite {
namespace {

// SQLite writes a real with 15 digits, and reads one less exactly than from_chars does, above all
// near the ends of the range.
constexpr double kRelativeSlack = 1e-13;
constexpr double kTiny = 1e-290;
constexpr double kHuge = 1e290;

constexpr std::uint64_t kBytesInEntry = 96;

bool is_plain_integer(std::string_view text) {
  std::int64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return std::to_string(number) == text;
}

}  // namespace

std::optional<NumberSpellings> NumberSpellings::read(const TableReader& reader,
                                                     const std::string& column,
                                                     std::uint64_t memory) {
  NumberSpellings spellings;
  std::uint64_t taken = 0;
  TableScan scan = must(reader.scan({.columns = std::vector{column}}));
  while (const std::optional<Batch> batch = must(scan.next())) {
    const Array& texts = batch->back();
    for (std::size_t row = 0; row < texts.size(); ++row) {
      taken += spellings.add(texts.bytes(row));
      if (taken > memory) return std::nullopt;
    }
  }
  return spellings;
}

std::uint64_t NumberSpellings::add(std::string_view text) {
  const std::string_view bare = bare_number(text);
  if (bare.empty()) return 0;
  double number = 0;
  const auto [end, error] = std::from_chars(bare.data(), bare.data() + bare.size(), number);
  if (end != bare.data() + bare.size() || std::isnan(number) || is_plain_integer(text)) return 0;

  const std::size_t before = unusual_.size();
  unusual_.emplace(std::clamp(number, -kHuge, kHuge), text);
  // It stays 0 then, whether it was too small or too large.
  if (error == std::errc::result_out_of_range) {
    unusual_.emplace(bare.starts_with('-') ? -kHuge : kHuge, text);
  }
  return (unusual_.size() - before) * (kBytesInEntry + text.size());
}

void NumberSpellings::list(sqlite3_value* number, std::vector<std::string>& texts) const {
  texts.push_back(std::to_string(sqlite3_value_int64(number)));
  const double middle = std::clamp(sqlite3_value_double(number), -kHuge, kHuge);
  const double slack = std::abs(middle) * kRelativeSlack + kTiny;
  for (auto each = unusual_.lower_bound({middle - slack, ""});
       each != unusual_.end() && each->first <= middle + slack; ++each) {
    texts.push_back(each->second);
  }
}

}  // namespace treepack::sqlite
