// Format: dictionaries.md, "Symbols".
// What a dictionary's symbols stand for. Symbol 0 is a value that is written out in full. Next come
// the groups, which are stems of strings or bins of numbers, and then the listed values.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "base/bytes.h"
#include "base/flat_map.h"
#include "base/string_pool.h"
#include "treepack/value.h"

namespace treepack::record {

// The longest string that is spelled from a stem, and so is decoded into the codec's own memory.
inline constexpr std::size_t kLongestSpelled = 128;

// A value is passed as its key: a string's bytes, or as number_bins.h says.
class Vocabulary {
 public:
  static constexpr std::uint32_t kInFull = 0;

  explicit Vocabulary(Type type) : type_(type) {}
  static Vocabulary read(ByteReader& in, Type type, Budget& budget);
  void write(std::string& out) const;

  // Groups must rise, and come before any value. These fail with `corrupt`.
  void add_stem(std::string_view stem);
  void add_bin(std::uint32_t bin);
  void add_value(std::string_view key);

  Type type() const { return type_; }
  std::uint32_t first_value() const { return static_cast<std::uint32_t>(groups_.size()); }
  std::uint32_t size() const { return first_value() + values_.size(); }

  std::string_view stem(std::uint32_t symbol) const { return stems_[symbol - 1]; }
  std::uint32_t bin(std::uint32_t symbol) const { return groups_[symbol].bin; }
  std::string_view value(std::uint32_t symbol) const { return values_[symbol - first_value()]; }

  std::uint32_t symbol_of(std::string_view key) const {
    const std::uint32_t listed = values_.number_of(key);
    return listed != StringPool::kAbsent ? first_value() + listed : group_of(key);
  }
  // The symbol that the value would have if it were not listed.
  std::uint32_t group_of(std::string_view key) const;

  // Whether a value that was read by way of this group has it as its symbol.
  bool belongs_to(std::string_view key, std::uint32_t symbol) const {
    const Group& group = groups_[symbol];
    const bool might_be_elsewhere =
        symbol == kInFull || (group.next_bytes != 0 && key.size() > stem(symbol).size() &&
                              (group.next_bytes & mark_of(key[stem(symbol).size()])) != 0);
    if (might_be_elsewhere && group_of(key) != symbol) return false;
    return !group.has_values || values_.number_of(key) == StringPool::kAbsent;
  }

 private:
  struct Group {
    std::uint32_t bin = 0;
    // The longest stem that begins this one, and marks for the bytes by which others go on from it.
    std::uint32_t shorter = kInFull;
    std::uint64_t next_bytes = 0;
    bool has_values = false;
  };

  static std::uint64_t mark_of(char byte) { return std::uint64_t{1} << (byte & 63); }
  // The longest of `symbol`'s stem and those that begin it, to begin `text`.
  std::uint32_t shorten(std::uint32_t symbol, std::string_view text) const;

  Type type_;
  std::vector<Group> groups_{1};
  StringPool stems_;
  FlatMap bin_symbols_;
  StringPool values_;
};

}  // namespace treepack::record
