// The members of one tree of a boosted model, in the order of the text.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/string_pool.h"
#include "read/boosted/model_draft.h"

namespace treepack {

struct NamedArray {
  std::string name;
  std::size_t at = 0;  // Of the name.
  std::vector<Token> items;
  bool is_scalar = false;
};

class NamedArrays {
 public:
  explicit NamedArrays(const Scanner& in) : in_(in) {}

  void clear() {
    arrays_.clear();
    names_ = {};
  }
  // A name that comes again is left out, and so stays literal text.
  void add(NamedArray array) {
    if (names_.intern(array.name) == arrays_.size()) arrays_.push_back(std::move(array));
  }
  const std::vector<NamedArray>& all() const { return arrays_; }
  const NamedArray* find(std::string_view name) const {
    for (const NamedArray& array : arrays_) {
      if (array.name == name) return &array;
    }
    return nullptr;
  }
  // Empty if there is no such array.
  Tokens items(std::string_view name) const {
    const NamedArray* const array = find(name);
    return array != nullptr ? Tokens(array->items) : Tokens();
  }
  // The array's counts or indexes, if each is one and is written as the renderer would write it.
  std::optional<std::vector<std::uint32_t>> counts(std::string_view name) const {
    std::vector<std::uint32_t> numbers;
    for (const Token& item : items(name)) {
      const std::int64_t number = parse_integer(in_.text(item)).value_or(-1);
      if (number < 0 || number > kMaxNodes || !spells_integer(in_.text(item), number)) return {};
      numbers.push_back(static_cast<std::uint32_t>(number));
    }
    return numbers;
  }

 private:
  const Scanner& in_;
  std::vector<NamedArray> arrays_;
  StringPool names_;  // Numbered as `arrays_`.
};

}  // namespace treepack
