// Format: columns.md, "Columns".

#include "column/column_section.h"

#include <algorithm>

#include "column/blob.h"
#include "column/integers.h"
#include "column/modelled_values.h"
#include "column/plain_values.h"
#include "column/presence.h"
#include "column/strings.h"
#include "column/tabled_values.h"
#include "spelling/stored_spelling.h"

namespace treepack {
namespace {

// A row, a word and an exponent; and what a coding holds beside them while it runs.
constexpr std::uint64_t kKeptBytesPerValue = 14;
constexpr std::uint64_t kScratchBytesPerValue = 16;

void write_spellings(const Column& column, std::string& out) {
  put_varint(out, column.spellings.size());
  if (column.spellings.empty()) return;
  std::string stored;
  for (const Spelling& spelling : column.spellings) write_spelling(spelling, column.type, stored);
  write_blob(stored, BlobEffort::thorough, out);
  write_integers(Words(column.spelling_ids.begin(), column.spelling_ids.end()), out);
}

void read_spellings(ByteReader& in, Budget& budget, Column& column) {
  const std::uint32_t count = in.below(column.size() + 1ULL, "more spellings than values");
  if (count == 0) return;
  budget.take_memory(count, sizeof(Spelling));
  const std::string stored = read_blob(in, budget);
  const ScopedMemory copy(budget, stored.size());
  ByteReader spellings(stored);
  column.spellings.reserve(count);
  while (column.spellings.size() < count) {
    column.spellings.push_back(read_spelling(spellings, column.type));
  }
  spellings.finish();
  if (count == 1) return;
  budget.take_memory(column.size(), sizeof(std::uint32_t));
  column.spelling_ids.reserve(column.size());
  for (const std::uint64_t id : read_integers(in, column.size(), budget)) {
    require(id < count, "a spelling's number is out of range");
    column.spelling_ids.push_back(static_cast<std::uint32_t>(id));
  }
}

void read_values(ByteReader& in, OwnColumn& own_column, const Recipe& recipe, std::uint32_t strings,
                 Column& column) {
  require(column.type != Type::bytes || recipe.formula.empty(), "a formula predicts a string");
  switch (recipe.coding) {
    case ValueCoding::packed: return read_packed(in, own_column, recipe.formula, strings, column);
    case ValueCoding::lookup:
      return read_lookup(in, own_column, recipe.contexts[0], strings, column);
    case ValueCoding::modelled: return decode_modelled(in.sized(), own_column, recipe, column);
    case ValueCoding::tabled: return decode_tabled(in, own_column, recipe, column);
    case ValueCoding::leaves: {
      const NodeTable& labels = own_column.so_far().features().extras().leaf_labels;
      require(column.type == Type::bytes && labels.size() == column.size(),
              "the shapes hold no labels for a column that expects them");
      column.words.assign(labels.begin(), labels.end());
    }
  }
}

// Every word must be a value of the column's type.
void check_words(const Column& column, std::uint32_t strings) {
  if (column.words.empty()) return;
  if (column.type != Type::boolean && column.type != Type::float32 && column.type != Type::bytes) {
    return;
  }
  const std::uint64_t largest = std::ranges::max(column.words);
  require(column.type != Type::boolean || largest <= 1, "a boolean is neither 0 nor 1");
  require(column.type != Type::float32 || largest <= UINT32_MAX, "a float32 has over 32 bits");
  require(column.type != Type::bytes || largest + 1 == strings,
          "a dictionary's size is not the number of values used");
}

void renumber_by_first_use(Column& column, std::uint32_t strings) {
  std::vector<std::uint32_t> numbers(strings, kNoValue);
  std::uint32_t next = 0;
  for (std::uint64_t& word : column.words) {
    if (numbers[word] == kNoValue) numbers[word] = next++;
    word = numbers[word];
  }
}

}  // namespace

CodedValues code_values(OwnColumn& own_column, Recipe recipe) {
  std::string bytes;
  switch (recipe.coding) {
    case ValueCoding::packed: write_packed(own_column, recipe.formula, bytes); break;
    case ValueCoding::lookup: write_lookup(own_column, recipe.contexts[0], bytes); break;
    case ValueCoding::modelled:
      put_sized(bytes, encode_modelled(own_column, recipe, own_column.size()));
      break;
    case ValueCoding::leaves: break;
    case ValueCoding::tabled: fail(ErrorKind::misuse, "tabled values are coded by encode_tabled");
  }
  return {std::move(recipe), std::move(bytes)};
}

std::string assemble_column(const Column& column, std::string_view presence,
                            const CodedValues& values, std::string_view strings) {
  std::string section;
  write_recipe(values.recipe, section);
  section += presence;
  write_spellings(column, section);
  if (column.type == Type::bytes) put_varint(section, column.strings.size());
  return (section += values.bytes) += strings;
}

std::vector<ColumnNeed> ColumnDecoder::needs_of_next_step() const {
  std::vector<ColumnNeed> needs;
  ByteReader start(section_);
  const Recipe recipe = read_recipe(start);
  if (next_ == Step::rows) add_needs_of_presence(start, needs);
  if (next_ == Step::strings) add_needs_of_strings(in_, needs);
  if (next_ != Step::values) return needs;
  for (const FormulaLine& line : recipe.formula) add_needs(line.operand, needs);
  for (const Context& context : recipe.contexts) {
    for (const Operand& operand : context) add_needs(operand, needs);
  }
  if (recipe.guess) add_needs(*recipe.guess, needs);
  return needs;
}

void ColumnDecoder::take_step(BlockSoFar& so_far, std::uint32_t number, Column& column) {
  Budget& budget = so_far.budget();
  const ScopedMemory scratch(budget, count_, kScratchBytesPerValue);
  if (next_ == Step::rows) {
    budget.take_memory(count_, kKeptBytesPerValue);
    budget.take_work(count_);
    in_ = ByteReader(section_);
    read_recipe(in_);
    column.rows = read_presence(in_, so_far, column, count_);
    so_far.set_has_rows(number);
    next_ = Step::values;
  } else if (next_ == Step::values) {
    read_spellings_and_values(so_far, number, column);
    next_ = column.type == Type::bytes ? Step::strings : Step::none;
  } else {
    OwnColumn own_column(so_far, number, Walk::preorder);
    column.strings = read_strings(in_, own_column, strings_);
    next_ = Step::none;
  }
  if (!is_done()) return;
  in_.finish();
  so_far.set_ready(number);
}

void ColumnDecoder::read_spellings_and_values(BlockSoFar& so_far, std::uint32_t number,
                                              Column& column) {
  ByteReader start(section_);
  const Recipe recipe = read_recipe(start);
  read_spellings(in_, so_far.budget(), column);
  const bool of_strings = column.type == Type::bytes;
  if (of_strings) strings_ = in_.below(count_ + 1ULL, "more strings than values");
  {
    OwnColumn own_column(so_far, number, recipe.walk);
    read_values(in_, own_column, recipe, strings_, column);
  }
  check_words(column, strings_);
  if (of_strings && recipe.walk != Walk::preorder) renumber_by_first_use(column, strings_);
}

}  // namespace treepack
