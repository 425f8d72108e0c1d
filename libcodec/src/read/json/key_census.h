// Counts how a block's keys are used, to tell names that deserve a column from those that are data:
// the keys of a map, and the positions of a long list.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "read/field_keys.h"

namespace treepack {

class KeyCensus {
 public:
  using Key = FieldKeys::Key;
  // An array that has made this many columns is data, whatever else the block holds.
  static constexpr std::uint32_t kMostPositions = 4096;
  // Whether a member of a map starts a run of text, goes with its neighbours, or ends a run.
  enum class Standing : std::uint8_t { rare, middling, common };

  void count_node() { ++use_of(FieldKeys::kOfNode).count; }
  void count(Key parent, Key key, bool is_element);
  void count_values(Key key, std::size_t values);
  // For two members of `object` in a row.
  using TwoTexts = std::array<std::string_view, 2>;
  void compare(Key object, const TwoTexts& keys, const TwoTexts& values);
  std::uint32_t column_count() const { return columns_; }
  // Spares counting the rest of an array that has passed kMostPositions.
  void give_up_on(Key array);

  // Ends the counting. Returns whether any keys are data.
  bool conclude();
  bool is_concluded() const { return is_concluded_; }

  bool is_long_list(Key key) const { return key < uses_.size() && uses_[key].is_long_list; }
  bool is_map(Key key) const { return key < uses_.size() && uses_[key].is_map; }
  // Whether the values of a map start more alike than its keys.
  bool has_likelier_values(Key map) const { return uses_[map].likeness > 0; }
  Standing standing(Key key) const {
    return key < uses_.size() ? uses_[key].standing : Standing::rare;
  }
  bool has_no_values(Key key) const {
    return key < uses_.size() && uses_[key].count > 0 && uses_[key].all.columns == 0;
  }

 private:
  struct Load {
    void add(const Load& other);
    // Whether it is mostly in long flat lists, which do well as columns.
    bool is_bulky() const;

    std::uint64_t columns = 0;
    std::uint64_t holes = 0;
    std::uint64_t values = 0;
  };
  struct Use {
    Key parent = 0;
    std::uint32_t count = 0;
    std::uint32_t novel = 0;  // Uses that brought a new key, and the latest of them.
    std::uint32_t latest_novel = 0;
    Key latest_inner = 0;
    Key predecessor = 0;  // In its parent, the last time; and how often that changed.
    std::uint32_t moves = 0;
    std::int64_t likeness = 0;
    Load all;                  // Of the key and, once concluded, all that is nested in it.
    std::uint64_t remain = 0;  // Its columns, less those that become text.
    bool is_element = false;
    bool is_long_list = false;
    bool is_map = false;
    Standing standing = Standing::rare;
  };

  Use& use_of(Key key) {
    if (key >= uses_.size()) uses_.resize(key + std::size_t{1});
    return uses_[key];
  }
  void judge_elements(Use& array, const std::vector<Key>& elements);
  void judge_members(Use& object, const std::vector<Key>& members);

  std::vector<Use> uses_;
  std::vector<Key> order_;  // Of first use, so each comes after its parent.
  std::uint32_t columns_ = 0;
  bool is_concluded_ = false;
};

}  // namespace treepack
