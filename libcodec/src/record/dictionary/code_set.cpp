// Format: dictionaries.md, "Code sets".

#include "record/dictionary/code_set.h"

#include <array>

namespace treepack::record {
namespace {

constexpr unsigned kLongestCode = longest_code(kMostSymbols + 1);

std::vector<std::uint8_t> read_lengths(ByteReader& in, std::size_t count) {
  const std::string_view lengths = in.take(count);
  return {lengths.begin(), lengths.end()};
}

// A list that rises is stored as what each number is above the least that it could be.
std::uint32_t read_next(ByteReader& in, std::uint32_t& least, std::uint32_t end) {
  least += in.below(end - least, "a code set has a context or a symbol that is out of range");
  return least++;
}

std::uint32_t reversed(std::uint32_t bits, unsigned length) {
  std::uint32_t mirror = 0;
  for (; length > 0; --length, bits >>= 1) mirror = mirror << 1 | (bits & 1);
  return mirror;
}

// Each code as a bit field, shifted up to make room for its length.
std::vector<std::uint32_t> assign_codes(const std::vector<std::uint8_t>& lengths, unsigned shift) {
  std::array<std::uint64_t, kLongestCode + 1> next{};
  for (const unsigned length : lengths) {
    require(length <= longest_code(lengths.size()), "a prefix code is too long");
    ++next[length];
  }
  std::uint64_t used = 0;
  for (std::uint64_t& first : next) used = 2 * (used + std::exchange(first, used));
  require(used == std::uint64_t{2} << kLongestCode, "a prefix code is not complete");
  std::vector<std::uint32_t> codes;
  codes.reserve(lengths.size());
  for (const unsigned length : lengths) {
    codes.push_back(reversed(static_cast<std::uint32_t>(next[length]++), length) << shift | length);
  }
  return codes;
}

}  // namespace

CodeLengths CodeLengths::read(ByteReader& in, std::uint32_t symbols, Budget& budget) {
  budget.take_memory(symbols);
  CodeLengths set{read_lengths(in, symbols), {}};
  const std::uint32_t contexts = in.below(in.rest().size(), "a code set lacks some contexts");
  budget.take_memory(contexts, sizeof(Context));
  set.contexts.resize(contexts);
  std::uint32_t least_key = 0;
  for (Context& context : set.contexts) {
    context.key = read_next(in, least_key, kMostContexts);
    const std::uint32_t count = in.below(in.rest().size(), "a context lacks some symbols");
    budget.take_memory(count, sizeof(std::uint32_t) + 1);
    context.symbols.resize(count);
    std::uint32_t least_symbol = 0;
    for (std::uint32_t& symbol : context.symbols) symbol = read_next(in, least_symbol, symbols);
    context.lengths = read_lengths(in, std::size_t{count} + 1);
  }
  return set;
}

void CodeLengths::write(std::string& out) const {
  out.append(base.begin(), base.end());
  put_varint(out, contexts.size());
  std::uint32_t least_key = 0;
  for (const Context& context : contexts) {
    put_varint(out, context.key - std::exchange(least_key, context.key + 1));
    put_varint(out, context.symbols.size());
    std::uint32_t least_symbol = 0;
    for (const std::uint32_t symbol : context.symbols) {
      put_varint(out, symbol - std::exchange(least_symbol, symbol + 1));
    }
    out.append(context.lengths.begin(), context.lengths.end());
  }
}

template <class SymbolAt>
std::uint32_t CodeSet::add_table(const std::vector<std::uint32_t>& codes, SymbolAt symbol_at,
                                 Budget& budget) {
  std::uint32_t longest = 0;
  for (const std::uint32_t code : codes) longest = std::max(longest, code & kLengthMask);
  const std::size_t start = entries_.size();
  const std::size_t size = std::size_t{1} << longest;
  Budget::check(start + size, "entries in a dictionary's tables", UINT32_MAX >> kLengthBits);
  // As the vector grows, it may for a moment hold three times as much.
  budget.take_memory(3 * size, sizeof(std::uint32_t));
  budget.take_work(size);
  entries_.resize(start + size);
  for (std::uint32_t at = 0; at < codes.size(); ++at) {
    const std::uint32_t length = codes[at] & kLengthMask;
    for (std::size_t bits = codes[at] >> kLengthBits; bits < size; bits += 1U << length) {
      entries_[start + bits] = symbol_at(at) << kLengthBits | length;
    }
  }
  return static_cast<std::uint32_t>(start) << kLengthBits | longest;
}

CodeSet::CodeSet(const CodeLengths& lengths, Budget& budget)
    : escape_(static_cast<std::uint32_t>(lengths.base.size())) {
  const std::size_t keys = lengths.contexts.empty() ? 0 : lengths.contexts.back().key + 1;
  budget.take_memory(lengths.base.size() + keys + 1, sizeof(std::uint32_t));
  budget.take_work(keys);
  base_codes_ = assign_codes(lengths.base, kLengthBits);
  base_table_ = add_table(base_codes_, [](std::uint32_t at) { return at; }, budget);
  tables_.assign(keys + 1, base_table_);
  for (const CodeLengths::Context& context : lengths.contexts) {
    const auto symbol_at = [&](std::uint32_t at) {
      return at < context.symbols.size() ? context.symbols[at] : escape_;
    };
    budget.take_memory(context.lengths.size(), FlatMap::kBytesPerKey);
    const std::vector<std::uint32_t> codes = assign_codes(context.lengths, kLengthBits);
    tables_[context.key] = add_table(codes, symbol_at, budget);
    for (std::uint32_t at = 0; at < codes.size(); ++at) {
      codes_[pair_of(context.key, symbol_at(at))] = codes[at];
    }
  }
}

}  // namespace treepack::record
