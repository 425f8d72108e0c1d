// Format: dictionaries.md, "A column".

#include "record/dictionary/coded_column.h"

#include <numeric>

#include "record/dictionary/number_bins.h"
#include "record/dictionary/presence.h"
#include "record/integer_run.h"

namespace treepack::record {
namespace {

// Each with an escape before it.
constexpr std::uint64_t kMostSymbolBits = std::uint64_t{2} * longest_code(kMostSymbols + 1);
constexpr std::uint64_t kMostLetterBits = std::uint64_t{2} * longest_code(kEdgeLetter + 2);

// Calls code(row, context) for each row that has a value; it returns the value's symbol.
template <class Code>
void visit_values(const CodedColumn& coded, const TreeArrays& tree,
                  std::span<const std::uint32_t> rows, const Workspace& room, Code code) {
  const Guide guide = coded.dictionary.guide;
  const std::uint32_t* const guides = room.columns[coded.dictionary.guide_column].guides;
  const std::uint32_t* const child_counts =
      coded.column.scope == Scope::node ? tree.child_counts : nullptr;
  std::uint32_t* const own_guides = coded.own.guides;
  const std::size_t all_rows = row_count(coded.column, tree.nodes);
  if (rows.size() < all_rows) std::fill_n(own_guides, all_rows, 0);
  std::uint32_t previous = 0;
  for (const std::uint32_t row : rows) {
    const std::uint32_t known = guide == Guide::previous ? previous
                                : guide == Guide::column ? guides[row]
                                                         : 0;
    const bool is_leaf = child_counts != nullptr && child_counts[row] == 0;
    own_guides[row] = previous = code(row, context_of(known, is_leaf)) + 1;
  }
}

std::span<const std::uint32_t> rows_with_values(const std::uint8_t* present, std::size_t rows,
                                                std::uint32_t* list) {
  if (present == nullptr) {
    std::iota(list, list + rows, 0);
    return {list, rows};
  }
  std::size_t count = 0;
  for (std::uint32_t row = 0; row < rows; ++row) {
    list[count] = row;
    count += present[row] != 0;
  }
  return {list, count};
}

void put_unlisted(Packer& out, const Dictionary& dictionary, std::uint32_t symbol,
                  std::string_view key) {
  const Type type = dictionary.vocabulary.type();
  if (type != Type::bytes) {
    const BinnedNumber number = split_number(type, key.data());
    if (symbol == Vocabulary::kInFull) out.put(number.bin, bin_width(type));
    out.put(number.low, low_width(type, number.bin));
  } else if (symbol == Vocabulary::kInFull) {
    put_with_length(out, key.size());
    out.pad();
    out.append(key.data(), key.size());
  } else {
    const std::string_view stem = dictionary.vocabulary.stem(symbol);
    std::uint32_t context = context_after(stem);
    for (const char byte : key.substr(stem.size())) {
      const auto letter = static_cast<std::uint8_t>(byte);
      dictionary.letters.put(out, std::exchange(context, letter), letter);
    }
    dictionary.letters.put(out, context, kEdgeLetter);
  }
}

// `text` is where a spelled string goes, and is moved past it.
[[gnu::always_inline]] inline std::string_view get_unlisted_text(Unpacker& in,
                                                                 const Dictionary& dictionary,
                                                                 std::uint32_t symbol,
                                                                 char*& text) {
  if (symbol == Vocabulary::kInFull) {
    Unpacker slow = in;
    const std::uint64_t size = get_with_length(slow);
    slow.skip_padding();
    const char* const bytes = slow.take_bytes(size);
    in = slow;
    return {bytes, size};
  }
  const std::string_view stem = dictionary.vocabulary.stem(symbol);
  char* const start = text;
  std::size_t size = stem.empty() ? 0 : stem.copy(start, stem.size());
  for (std::uint32_t letter = context_after(stem);
       (letter = dictionary.letters.get(in, letter)) != kEdgeLetter;) {
    require(size < kLongestSpelled, "a string that is spelled from a stem is too long");
    start[size++] = static_cast<char>(letter);
  }
  text += size;
  return {start, size};
}

constexpr const char* kWrongSymbol = "a value is not written by its own symbol";

// These two read from a copy, which can stay in registers.
void get_texts(Unpacker& from, const CodedColumn& coded, const TreeArrays& tree,
               std::span<const std::uint32_t> rows, const Workspace& room) {
  const Dictionary& dictionary = coded.dictionary;
  const Vocabulary& vocabulary = dictionary.vocabulary;
  const std::uint32_t first_value = vocabulary.first_value();
  void* const values = coded.own.values;
  char* text = coded.own.text;
  Unpacker in = from;
  visit_values(coded, tree, rows, room, [&](std::uint32_t row, std::uint32_t context) {
    const std::uint32_t symbol = dictionary.symbols.get(in, context);
    std::string_view value;
    if (symbol >= first_value) {
      value = vocabulary.value(symbol);
    } else {
      value = get_unlisted_text(in, dictionary, symbol, text);
      require(vocabulary.belongs_to(value, symbol), kWrongSymbol);
    }
    set_element(values, row, Bytes{value.data(), value.size()});
    return symbol;
  });
  from = in;
}

void get_numbers(Unpacker& from, const CodedColumn& coded, const TreeArrays& tree,
                 std::span<const std::uint32_t> rows, const Workspace& room) {
  const Vocabulary& vocabulary = coded.dictionary.vocabulary;
  const std::uint32_t first_value = vocabulary.first_value();
  const Type type = vocabulary.type();
  const std::size_t stride = element_size(type);
  char* const values = static_cast<char*>(coded.own.values);
  Unpacker in = from;
  visit_values(coded, tree, rows, room, [&](std::uint32_t row, std::uint32_t context) {
    const std::uint32_t symbol = coded.dictionary.symbols.get(in, context);
    char* const key = values + row * stride;
    if (symbol >= first_value) {
      vocabulary.value(symbol).copy(key, key_size(type));
      return symbol;
    }
    const auto bin = symbol == Vocabulary::kInFull
                         ? static_cast<std::uint32_t>(in.get(bin_width(type)))
                         : vocabulary.bin(symbol);
    require(join_number(type, {bin, in.get(low_width(type, bin))}, key),
            "a number is out of its type's range");
    require(vocabulary.belongs_to({key, key_size(type)}, symbol), kWrongSymbol);
    return symbol;
  });
  from = in;
}

}  // namespace

Wide coded_bits_bound(const RecordColumn& column, std::uint32_t nodes, std::uint64_t value_bytes) {
  const std::uint64_t rows = row_count(column, nodes);
  if (rows == 0) return 0;
  const std::uint64_t heads =
      (column.nullable ? kKindCodesBits + rows : 0) + rows * kMostSymbolBits;
  if (column.type != Type::bytes) return heads + rows * (bin_width(column.type) + 64);
  return heads + rows * std::max<std::uint64_t>(kMostLetterBits, kCodeBits + 7 + 64) +
         Wide{value_bytes} * (kMostLetterBits - 8);
}

std::string_view key_at(const RecordColumn& column, const void* values, std::size_t row) {
  if (column.type == Type::bytes) return bytes_at(column, values, row);
  if (column.type == Type::decimal) decimal_at(column, values, row);
  return {static_cast<const char*>(values) + row * element_size(column.type),
          key_size(column.type)};
}

void CodedColumn::put(Packer& out, const ColumnArray& array, const TreeArrays& tree,
                      Workspace& room) const {
  const std::size_t rows = row_count(column, tree.nodes);
  if (rows == 0) return;
  if (column.nullable) put_presence_by_kind(out, array.present, tree.child_counts, rows);
  visit_values(*this, tree, rows_with_values(array.present, rows, room.scratch), room,
               [&](std::uint32_t row, std::uint32_t context) {
                 const std::string_view key = key_at(column, array.values, row);
                 const std::uint32_t symbol = dictionary.vocabulary.symbol_of(key);
                 dictionary.symbols.put(out, context, symbol);
                 if (symbol < dictionary.vocabulary.first_value()) {
                   put_unlisted(out, dictionary, symbol, key);
                 }
                 return symbol;
               });
}

ColumnArray CodedColumn::get(Unpacker& in, const TreeArrays& tree, Workspace& room) const {
  const std::size_t rows = row_count(column, tree.nodes);
  if (rows == 0) return {own.values};
  const bool full =
      !column.nullable || get_presence_by_kind(in, own.present, tree.child_counts, rows);
  const ColumnArray array{own.values, full ? nullptr : own.present};
  if (!full) std::memset(own.values, 0, rows * element_size(column.type));
  (column.type == Type::bytes ? get_texts : get_numbers)(
      in, *this, tree, rows_with_values(array.present, rows, room.scratch), room);
  return array;
}

}  // namespace treepack::record
