// Gives each key that a text uses, however it is nested or repeated, a field of its own.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_pool.h"
#include "layout/draft.h"

namespace treepack {

inline constexpr FieldId kNoField = UINT32_MAX;

// A key is a scope, a dotted name and a path. Keys are valid for one draft.
class FieldKeys {
 public:
  using Key = std::uint32_t;
  // The parents of keys that are not nested.
  static constexpr Key kOfNode = 0;
  static constexpr Key kOfTree = 1;
  // Well below the number of columns that shows a block of release 0.1 to have run out of them.
  static constexpr std::size_t kMostFields = std::size_t{1} << 15;
  // A flat list with more elements than this is one `list` field, not a field for each.
  static constexpr std::size_t kShortList = 8;

  explicit FieldKeys(BlockDraft& draft);

  Key member(Key parent, std::string_view raw_name, Escape escape = Escape::none);
  Key element(Key parent, std::uint32_t index) { return numbered(parent, Step::element, index); }
  // Whether nesting further would make names and paths grow out of proportion to the text.
  bool is_too_deep(Key key) const;
  Scope scope(Key key) const { return entries_[key].scope; }
  std::string_view name(Key key) const { return names_[entries_[key].name]; }
  const std::vector<std::uint32_t>& path(Key key) const { return entries_[key].path; }

  // Adds a field whose name `claim` will never give out.
  FieldId reserve(FieldSpec spec);
  // Rows nest: a tree, then its open nodes.
  void enter_row() { ++depth_; }
  void leave_row() {
    while (!claims_.empty() && claims_.back().depth == depth_) release();
    --depth_;
  }
  void leave_all_rows();
  // `key`, or if the innermost row has used that already, one named with `_2`, `_3` and so on.
  Key claim(Key key);

  // kNoField if the draft has kMostFields already.
  FieldId field(Key key, Reading reading, bool list = false);
  // For a draft that has been emptied, to be read again with the same keys.
  void forget_fields();

 private:
  enum class Step : std::uint8_t { member, element, repeat };
  struct Entry {
    Scope scope = Scope::node;
    bool reserved = false;
    std::uint32_t holder = 0;  // The depth of the innermost row that has claimed it.
    std::uint32_t uses = 0;    // By that row.
    std::uint32_t name = 0;
    std::vector<std::uint32_t> path;
    std::array<FieldId, 8> fields{};  // By reading and listness.
  };
  struct Claim {
    Key key;
    std::uint32_t depth;
    std::uint32_t earlier_holder;
    std::uint32_t earlier_uses;
  };
  // Where a step from a key leads, and which step was asked for next the last time.
  struct Route {
    Key parent;
    Step step;
    Escape escape;
    Key key;
    std::uint32_t next = 0;
  };

  Key numbered(Key parent, Step step, std::uint32_t number);
  Key follow(Key parent, Step step, Escape escape, std::string_view argument);
  Key make(Key parent, Step step, Escape escape, std::string_view argument);
  void hold(Key key);
  void release();

  BlockDraft& draft_;
  std::vector<Entry> entries_;
  StringPool names_;
  StringPool identities_;  // Numbered as `entries_`.
  std::vector<Route> routes_;
  StringPool route_texts_;  // Numbered as `routes_`.
  std::uint32_t last_route_ = 0;
  std::string scratch_;
  std::vector<Claim> claims_;
  std::uint32_t depth_ = 0;
};

}  // namespace treepack
