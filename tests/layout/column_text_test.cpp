// The renderer's short cuts for values, against the plain way to spell them.
#include "layout/column_text.h"

#include <doctest/doctest.h>

#include <random>

#include "spelling/value_text.h"

namespace treepack {
namespace {

Column random_column(Type type, std::mt19937_64& random) {
  Column column;
  column.type = type;
  for (std::uint64_t count = random() % 3; count > 0; --count) {
    Spelling& spelling = column.spellings.emplace_back();
    if (type == Type::bytes) continue;
    spelling.flags = (1U << random() % 14) & Spelling::kNumberFlags;
    if (random() % 2 == 0) spelling.plain_below = static_cast<std::uint8_t>(random() % 8);
    if (random() % 2 == 0) spelling.plain_above = static_cast<std::uint8_t>(random() % 8);
  }
  for (std::uint32_t row = 0; row < 40; ++row) {
    const std::uint64_t bits = random();
    const auto digits = static_cast<std::int64_t>(bits) >> random() % 64;
    const std::string text(random() % 40, static_cast<char>('a' + row));
    if (type == Type::decimal)
      column.append(row, Decimal{digits, 2 - static_cast<int>(random() % 25)});
    if (type == Type::int64) column.append(row, digits);
    if (type == Type::bytes) column.append(row, std::string_view(text));
    if (column.spellings.size() > 1) column.spelling_ids.push_back(random() % 2);
  }
  return column;
}

TEST_CASE("a column is rendered as its values are spelled") {
  std::mt19937_64 random(9);
  for (int round = 0; round < 600; ++round) {
    const Column column =
        random_column(std::array{Type::decimal, Type::int64, Type::bytes}[round % 3], random);
    std::string expected;
    for (std::uint32_t index = 0; index < column.size(); ++index)
      put_spelled(column, index, expected);
    Budget budget;
    const ColumnText text(column, column.size(), budget);
    TextOutput out(expected.size());
    char* at = out.begin();
    for (std::uint32_t index = 0; index < column.size(); ++index) at = text.put(index, out, at);
    REQUIRE(std::move(out).finish(at) == expected);
  }
}

}  // namespace
}  // namespace treepack
