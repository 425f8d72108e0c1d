#include "base/string_pool.h"

#include <bit>

#include "base/checksum.h"
#include "base/failure.h"
#include "base/flat_map.h"
#include "base/short_text.h"

namespace treepack {
namespace {

// A file could hold strings chosen to collide under any fixed hash. An address varies from run to
// run, and where a string is kept never shows in a result.
inline std::uint32_t hash_of(std::string_view text) {
  static constexpr char kSomewhere = 0;
  const auto salt = reinterpret_cast<std::uintptr_t>(&kSomewhere);
  if (text.size() > kShortText) return checksum(text, salt);
  const TextEnds ends(text);
  return static_cast<std::uint32_t>(mix(mix(text.size() << 56 ^ salt, ends.head), ends.tail));
}

}  // namespace

inline std::size_t StringPool::place_of(std::string_view text, std::uint32_t hash) const {
  for (std::size_t at = hash;; ++at) {
    at &= table_.size() - 1;
    const Slot& slot = table_[at];
    if (slot.id_plus_one == 0) return at;
    if (slot.hash == hash && same_text((*this)[slot.id_plus_one - 1], text)) return at;
  }
}

std::uint32_t StringPool::number_of(std::string_view text) const {
  return table_.empty() ? kAbsent : table_[place_of(text, hash_of(text))].id_plus_one - 1;
}

std::uint32_t StringPool::add(std::string_view text) {
  if (text.size() > UINT32_MAX - bytes_.size()) {
    fail(ErrorKind::over_limit, "a column holds more than 4 GiB of text in one block");
  }
  bytes_.append(text);
  starts_.push_back(static_cast<std::uint32_t>(bytes_.size()));
  return size() - 1;
}

inline std::uint32_t StringPool::intern(std::string_view text, std::uint32_t hash) {
  if (indexed_ != size() || std::size_t{size()} * 2 >= table_.size()) catch_up();
  Slot& slot = table_[place_of(text, hash)];
  if (slot.id_plus_one == 0) {
    slot = {hash, add(text) + 1};
    ++indexed_;
  }
  return slot.id_plus_one - 1;
}

std::uint32_t StringPool::intern(std::string_view text) { return intern(text, hash_of(text)); }

void StringPool::intern_each(std::span<const std::string_view> texts, std::uint64_t* numbers) {
  if (table_.empty()) catch_up();
  for (std::size_t at = 0; at < texts.size(); ++at) {
    numbers[at] = hash_of(texts[at]);
    __builtin_prefetch(&table_[numbers[at] & (table_.size() - 1)]);
  }
  for (std::size_t at = 0; at < texts.size(); ++at) {
    numbers[at] = intern(texts[at], static_cast<std::uint32_t>(numbers[at]));
  }
}

void StringPool::catch_up() {
  if (std::size_t{size()} * 2 >= table_.size()) {
    std::vector<Slot> old(std::bit_ceil(std::size_t{size()} * 3 + 8));
    old.swap(table_);
    for (const Slot& slot : old) {
      if (slot.id_plus_one == 0) continue;
      std::size_t at = slot.hash;
      while (table_[at & (table_.size() - 1)].id_plus_one != 0) ++at;
      table_[at & (table_.size() - 1)] = slot;
    }
  }
  for (; indexed_ < size(); ++indexed_) {
    const std::string_view text = (*this)[indexed_];
    const std::uint32_t hash = hash_of(text);
    Slot& slot = table_[place_of(text, hash)];
    if (slot.id_plus_one == 0) slot = {hash, indexed_ + 1};
  }
}

}  // namespace treepack
