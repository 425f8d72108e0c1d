// Format: dictionaries.md, "Code sets".
// Prefix codes for one alphabet: a base code for every symbol, and shorter ones for the symbols
// that are common in some contexts.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/budget.h"
#include "base/flat_map.h"
#include "record/bit_fields.h"

namespace treepack::record {

inline constexpr std::uint32_t kMostSymbols = 1U << 20;
inline constexpr std::uint32_t kMostContexts = 2 * (kMostSymbols + 1);

// This keeps a code's table within eight entries for each of its symbols.
constexpr unsigned longest_code(std::size_t symbols) { return bit_length(symbols) + 2; }

// A code set as it is stored.
struct CodeLengths {
  struct Context {
    std::uint32_t key = 0;
    std::vector<std::uint32_t> symbols;  // Rising.
    std::vector<std::uint8_t> lengths;   // Of each of them, and last of the escape.
  };

  static CodeLengths read(ByteReader& in, std::uint32_t symbols, Budget& budget);
  void write(std::string& out) const;

  std::vector<std::uint8_t> base;
  std::vector<Context> contexts;  // By rising key.
};

class CodeSet {
 public:
  CodeSet() = default;
  CodeSet(const CodeLengths& lengths, Budget& budget);

  void put(Packer& out, std::uint32_t context, std::uint32_t symbol) const {
    if (table_for(context) != base_table_) {
      const std::uint32_t code = codes_.find(pair_of(context, symbol));
      if (code != FlatMap::kAbsent) return put_code(out, code);
      put_code(out, codes_.find(pair_of(context, escape_)));
    }
    put_code(out, base_codes_[symbol]);
  }

  [[gnu::always_inline]] std::uint32_t get(Unpacker& in, std::uint32_t context) const {
    const std::uint32_t symbol = get_by(in, table_for(context));
    if (symbol != escape_) [[likely]] {
      return symbol;
    }
    const std::uint32_t rare = get_by(in, base_table_);
    require(codes_.find(pair_of(context, rare)) == FlatMap::kAbsent,
            "a symbol is escaped in a context that has a code for it");
    return rare;
  }

 private:
  // A code, an entry and a table are each a number with a count of bits below it.
  static constexpr unsigned kLengthBits = 5;
  static constexpr std::uint32_t kLengthMask = (1U << kLengthBits) - 1;

  static std::uint64_t pair_of(std::uint64_t context, std::uint32_t symbol) {
    return context << 32 | symbol;
  }
  static void put_code(Packer& out, std::uint32_t code) {
    out.put(code >> kLengthBits, code & kLengthMask);
  }

  std::uint32_t table_for(std::uint32_t context) const {
    return tables_[std::min<std::size_t>(context, tables_.size() - 1)];
  }
  [[gnu::always_inline]] std::uint32_t get_by(Unpacker& in, std::uint32_t table) const {
    const std::uint32_t next_bits = in.peek() & ((1U << (table & kLengthMask)) - 1);
    const std::uint32_t entry = entries_[(table >> kLengthBits) + next_bits];
    in.skip(entry & kLengthMask);
    return entry >> kLengthBits;
  }

  template <class SymbolAt>
  std::uint32_t add_table(const std::vector<std::uint32_t>& codes, SymbolAt symbol_at,
                          Budget& budget);

  std::uint32_t escape_ = 0;
  std::uint32_t base_table_ = 0;
  std::vector<std::uint32_t> tables_;  // By context. The last serves all later contexts.
  std::vector<std::uint32_t> entries_;
  std::vector<std::uint32_t> base_codes_;
  FlatMap codes_;
};

}  // namespace treepack::record
