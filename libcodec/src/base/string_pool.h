// Strings numbered from 0 and held end to end.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace treepack {

class StringPool {
 public:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  std::string_view operator[](std::size_t id) const {
    return {bytes_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  std::string_view all_bytes() const { return bytes_; }

  void reserve(std::size_t strings, std::size_t bytes) {
    starts_.reserve(strings + 1);
    bytes_.reserve(bytes);
  }
  // Adds `text` whether or not it is there already. Fails past 4 GiB in all.
  std::uint32_t add(std::string_view text);
  // The number of `text`, added if it is new.
  std::uint32_t intern(std::string_view text);
  bool add_if_new(std::string_view text) {
    const std::uint32_t known = size();
    return intern(text) == known;
  }
  // Finds only what was there at the last `intern`.
  std::uint32_t number_of(std::string_view text) const;
  // As `intern`, for each of `texts` in turn. In a large pool, it waits for memory far less.
  void intern_each(std::span<const std::string_view> texts, std::uint64_t* numbers);
  // Frees the table that `intern` builds; it is rebuilt if needed again.
  void drop_index() {
    table_ = std::vector<Slot>();
    indexed_ = 0;
  }

  bool operator==(const StringPool& other) const {
    return starts_ == other.starts_ && bytes_ == other.bytes_;
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id_plus_one = 0;
  };
  std::size_t place_of(std::string_view text, std::uint32_t hash) const;
  std::uint32_t intern(std::string_view text, std::uint32_t hash);
  void catch_up();

  std::string bytes_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<Slot> table_;
  std::uint32_t indexed_ = 0;
};

}  // namespace treepack
