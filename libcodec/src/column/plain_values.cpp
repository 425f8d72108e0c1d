// Format: columns.md, "Values".

#include "column/plain_values.h"

#include <algorithm>

#include "base/flat_map.h"
#include "base/tabulate.h"
#include "column/integers.h"
#include "column/key_numbers.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

void write_exponents(const Column& column, std::string& out) {
  const auto& exponents = column.exponents;
  // One value is stored as any number of the same would be.
  const bool all_same =
      !exponents.empty() && std::equal(exponents.begin() + 1, exponents.end(), exponents.begin());
  write_integers(Words(exponents.begin(), all_same ? exponents.begin() + 1 : exponents.end()), out);
}

void read_exponents(ByteReader& in, std::uint32_t count, Budget& budget, Column& column) {
  if (column.type != Type::decimal) return;
  if (const std::optional<std::uint64_t> only = read_if_constant(in, count, budget)) {
    return column.exponents.assign(count, to_exponent(*only));
  }
  const Words words = read_integers(in, count, budget);
  column.exponents.resize(count);
  std::ranges::transform(words, column.exponents.begin(),
                         [](std::uint64_t word) { return to_exponent(word); });
}

void write_words(const Column& column, std::uint32_t strings, std::string& out) {
  if (column.type == Type::bytes) return write_first_use(column.words, strings, out);
  write_exponents(column, out);
  write_integers(column.words, out);
}

void read_words(ByteReader& in, std::uint32_t count, std::uint32_t strings, Budget& budget,
                Column& column) {
  read_exponents(in, count, budget, column);
  column.words = column.type == Type::bytes ? read_first_use(in, count, strings, budget)
                                            : read_integers(in, count, budget);
}

}  // namespace

std::int16_t to_exponent(std::uint64_t word) {
  const auto exponent = static_cast<std::int64_t>(word);
  require(exponent >= -Decimal::kMaxExponent && exponent <= Decimal::kMaxExponent,
          "a decimal's exponent is out of range");
  return static_cast<std::int16_t>(exponent);
}

void write_packed(OwnColumn& own_column, const Formula& formula, std::string& out) {
  const Column& column = own_column.column();
  if (formula.empty()) return write_words(column, column.strings.size(), out);
  write_exponents(column, out);
  BoundFormula predictor(own_column, formula);
  Words residuals(column.size());
  for (std::uint32_t step = 0; step < column.size(); ++step) {
    const std::uint32_t index = own_column.index_at(step);
    residuals[step] =
        to_ordinal(column.type, column.words[index]) -
        nearest_ordinal(column.type, predictor.predict(index), exponent_of(column, index));
  }
  write_integers(residuals, out);
}

void read_packed(ByteReader& in, OwnColumn& own_column, const Formula& formula,
                 std::uint32_t strings, Column& column) {
  Budget& budget = own_column.so_far().budget();
  if (formula.empty()) return read_words(in, column.size(), strings, budget, column);
  read_exponents(in, column.size(), budget, column);
  const Words residuals = read_integers(in, column.size(), budget);
  column.words.resize(column.size());
  BoundFormula predictor(own_column, formula);
  for (std::uint32_t step = 0; step < column.size(); ++step) {
    const std::uint32_t index = own_column.index_at(step);
    const std::uint64_t predicted =
        nearest_ordinal(column.type, predictor.predict(index), exponent_of(column, index));
    column.words[index] = from_ordinal(column.type, predicted + residuals[step]);
  }
}

void write_lookup(OwnColumn& own_column, const Context& context, std::string& out) {
  const Column& column = own_column.column();
  Column table;
  table.type = column.type;
  with_key_numbers(own_column, context, [&](auto& numbers) {
    for (std::uint32_t index = 0, size = column.size(), keys = 0; index < size; ++index) {
      if (numbers.number(index) < keys) continue;
      ++keys;
      table.words.push_back(column.words[index]);
      if (column.type == Type::decimal) table.exponents.push_back(column.exponents[index]);
    }
  });
  write_words(table, column.strings.size(), out);
}

void read_lookup(ByteReader& in, OwnColumn& own_column, const Context& context,
                 std::uint32_t strings, Column& column) {
  for (const Operand& operand : context) {
    require(operand.origin != Origin::own, "a column is looked up by itself");
  }
  Budget& budget = own_column.so_far().budget();
  const std::uint32_t keys = with_key_numbers(own_column, context, [&](auto& numbers) {
    column.words.resize(column.size());
    std::uint32_t index = 0;
    std::uint32_t charged = 0;
    for (std::uint64_t& word : column.words) {
      word = numbers.number(index++);
      if (word != charged) continue;
      budget.take_memory(FlatMap::kBytesPerKey);
      ++charged;
    }
    return charged;
  });
  Column table;
  table.type = column.type;
  read_words(in, keys, strings, budget, table);
  if (column.type == Type::decimal) {
    column.exponents = tabulate<std::int16_t>(
        column.size(), [&](std::size_t index) { return table.exponents[column.words[index]]; });
  }
  for (std::uint64_t& word : column.words) word = table.words[word];
  budget.return_memory(keys * FlatMap::kBytesPerKey);
}

}  // namespace treepack
