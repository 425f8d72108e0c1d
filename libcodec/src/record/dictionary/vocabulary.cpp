// Format: dictionaries.md, "The stored form".

#include "record/dictionary/vocabulary.h"

#include "record/dictionary/code_set.h"
#include "record/dictionary/number_bins.h"

namespace treepack::record {
namespace {

// With its place in a hash table, and room for the vectors' growth.
constexpr std::uint64_t kBytesPerSymbol = 192;

}  // namespace

Vocabulary Vocabulary::read(ByteReader& in, Type type, Budget& budget) {
  Vocabulary vocabulary(type);
  const auto read_count = [&] {
    const std::uint32_t count =
        in.below(std::min<std::size_t>(kMostSymbols - vocabulary.size() + 1, in.rest().size()),
                 "a dictionary has too many symbols");
    budget.take_memory(count, kBytesPerSymbol);
    budget.take_work(count, kLongestSpelled);
    return count;
  };
  const auto read_text = [&] {
    const std::string_view text = in.sized();
    budget.take_memory(text.size(), 3);
    return text;
  };
  for (std::uint32_t left = read_count(); left > 0; --left) {
    if (type == Type::bytes) {
      vocabulary.add_stem(read_text());
    } else {
      vocabulary.add_bin(in.below(1U << bin_width(type), "a dictionary's bin is out of range"));
    }
  }
  for (std::uint32_t left = read_count(); left > 0; --left) {
    vocabulary.add_value(type == Type::bytes ? read_text() : in.take(key_size(type)));
  }
  return vocabulary;
}

void Vocabulary::write(std::string& out) const {
  put_varint(out, first_value() - 1);
  for (std::uint32_t symbol = 1; symbol < first_value(); ++symbol) {
    type_ == Type::bytes ? put_sized(out, stem(symbol)) : put_varint(out, bin(symbol));
  }
  put_varint(out, values_.size());
  for (std::uint32_t symbol = first_value(); symbol < size(); ++symbol) {
    if (type_ == Type::bytes) put_varint(out, value(symbol).size());
    out += value(symbol);
  }
}

void Vocabulary::add_stem(std::string_view text) {
  const std::uint32_t last = first_value() - 1;
  require(text.size() <= kLongestSpelled, "a dictionary's stem is too long");
  require(last == kInFull || stem(last) < text, "a dictionary's stems do not rise");
  const std::uint32_t shorter = shorten(last, text);
  if (shorter != kInFull) groups_[shorter].next_bytes |= mark_of(text[stem(shorter).size()]);
  groups_.push_back({.shorter = shorter});
  stems_.add(text);
}

void Vocabulary::add_bin(std::uint32_t number) {
  require(groups_.size() == 1 || groups_.back().bin < number, "a dictionary's bins do not rise");
  bin_symbols_[number] = first_value();
  groups_.push_back({.bin = number});
}

void Vocabulary::add_value(std::string_view key) {
  require(type_ != Type::decimal || is_valid_exponent(load<std::int32_t>(&key[8])),
          "a decimal's exponent is out of range");
  require(values_.add_if_new(key), "a dictionary lists a value twice");
  groups_[group_of(key)].has_values = true;
}

std::uint32_t Vocabulary::group_of(std::string_view key) const {
  if (type_ != Type::bytes) {
    const std::uint32_t symbol = bin_symbols_.find(split_number(type_, key.data()).bin);
    return symbol != FlatMap::kAbsent ? symbol : kInFull;
  }
  if (key.size() > kLongestSpelled) return kInFull;
  // Any stem that begins the key also begins the last stem that is not above it.
  std::uint32_t last = kInFull;
  for (std::uint32_t end = first_value(); end - last > 1;) {
    const std::uint32_t middle = (last + end) / 2;
    (stem(middle) <= key ? last : end) = middle;
  }
  return shorten(last, key);
}

std::uint32_t Vocabulary::shorten(std::uint32_t symbol, std::string_view text) const {
  while (symbol != kInFull && !text.starts_with(stem(symbol))) symbol = groups_[symbol].shorter;
  return symbol;
}

}  // namespace treepack::record
