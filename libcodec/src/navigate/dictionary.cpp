// Format: navigable.md, "Dictionaries".

#include "navigate/dictionary.h"

#include <algorithm>

#include "column/integers.h"

namespace treepack {

void SortedStrings::write(std::span<const std::string_view> strings, SectionWriter& out) {
  std::vector<std::string_view> endings(strings.begin(), strings.end());
  for (std::size_t at = 0; at < strings.size(); ++at) {
    if (at % kBucketSize == 0) continue;
    endings[at] = {std::ranges::mismatch(strings[at], strings[at - 1]).in1, strings[at].end()};
  }
  const SymbolCoder coder(endings);
  put_varint(out.section, strings.size());
  put_varint(out.section, coder.symbols().size());
  for (const std::string& symbol : coder.symbols()) put_sized(out.section, symbol);

  Words starts;
  std::string entries;
  std::string codes;
  for (std::size_t at = 0; at < strings.size(); ++at) {
    if (at % kBucketSize == 0) starts.push_back(entries.size());
    put_varint(entries, strings[at].size() - endings[at].size());
    codes.clear();
    coder.code(endings[at], codes);
    put_sized(entries, codes);
  }
  GroupedArray::write(starts, out);
  put_varint(out.section, entries.size());
  out.body += entries;
  out.end_region();
}

SortedStrings::SortedStrings(SectionReader& in, std::uint32_t most)
    : size_(in.below(most + 1ULL, "more strings than values")) {
  for (std::uint32_t left = in.below(257, "a dictionary has too many symbols"); left > 0; --left) {
    const std::string_view bytes = in.sized();
    require(!bytes.empty() && bytes.size() <= kLongestSymbol, "a symbol is empty or too long");
    Symbol& symbol = symbols_.emplace_back();
    symbol.size = static_cast<std::uint8_t>(bytes.copy(symbol.bytes.data(), bytes.size()));
  }
  bucket_starts_ = GroupedArray(in, (size_ + kBucketSize - 1) / kBucketSize);
  entry_bytes_ = in.varint();
  entries_ = in.region_of_bytes(entry_bytes_);
}

ByteReader SortedStrings::bucket(std::uint32_t number) const {
  const std::uint64_t end =
      number + 1 == bucket_starts_.size() ? entry_bytes_ : bucket_starts_[number + 1];
  return ByteReader(entries_.bytes(bucket_starts_[number], end));
}

void SortedStrings::step(ByteReader& in, std::string& text, Budget& budget) const {
  std::size_t size = in.below(text.size() + 1, "a string shares more than the one before it has");
  const std::string_view codes = in.sized();
  budget.take_work(codes.size() + 1);
  Budget::check(2 * (size + codes.size() * kLongestSymbol), "bytes of memory",
                budget.limits().memory);
  text.resize(size + codes.size() * kLongestSymbol);
  char* const bytes = text.data();
  for (const char code : codes) {
    const auto number = static_cast<std::uint8_t>(code);
    require(number < symbols_.size(), "a string has a symbol that does not exist");
    std::memcpy(bytes + size, symbols_[number].bytes.data(), kLongestSymbol);
    size += symbols_[number].size;
  }
  text.resize(size);
}

void SortedStrings::get(std::uint64_t number, std::string& text, Budget& budget) const {
  require(number < size_, "a string's number is out of range");
  ByteReader in = bucket(static_cast<std::uint32_t>(number / kBucketSize));
  text.clear();
  for (std::uint64_t at = 0; at <= number % kBucketSize; ++at) step(in, text, budget);
}

std::optional<std::uint32_t> SortedStrings::find(std::string_view text, Budget& budget) const {
  std::string found;
  const std::uint32_t end = first_not(0, bucket_starts_.size(), [&](std::uint32_t number) {
    get(std::uint64_t{number} * kBucketSize, found, budget);
    return found <= text;
  });
  if (end == 0) return std::nullopt;
  ByteReader in = bucket(end - 1);
  found.clear();
  for (std::uint32_t at = (end - 1) * kBucketSize; at < std::min(size_, end * kBucketSize); ++at) {
    step(in, found, budget);
    if (found == text) return at;
  }
  return std::nullopt;
}

StringPool SortedStrings::all(Budget& budget) const {
  StringPool strings;
  std::string text;
  for (std::uint32_t number = 0; number < bucket_starts_.size(); ++number) {
    ByteReader in = bucket(number);
    text.clear();
    while (strings.size() < std::min(size_, (number + 1) * kBucketSize)) {
      step(in, text, budget);
      // In a pool that doubles as it grows, and then in the column's own.
      budget.take_memory(text.size() + sizeof(std::uint32_t), 3);
      budget.take_work(text.size());
      require(strings.size() == 0 || strings[strings.size() - 1] < text,
              "a dictionary's strings do not rise");
      strings.add(text);
    }
    in.finish();
  }
  return strings;
}

}  // namespace treepack
