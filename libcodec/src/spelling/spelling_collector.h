// Collects the ways in which a column's values were written, as they are appended.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "forest/column.h"

namespace treepack {

class SpellingCollector {
 public:
  // `usual` is the spelling to try first.
  SpellingCollector(Column& column, Spelling usual) : column_(column) {
    number_of(std::move(usual));
  }

  // The latest that was not verbatim.
  const Spelling& current() const { return column_.spellings[current_]; }
  // Allowed while it is the only one, and the values so far would be spelled the same by either.
  void replace_usual(Spelling spelling);

  // One of these for each value, in order.
  void keep() { note(current_); }
  void use_usual() { note(current_ = 0); }
  void use(Spelling spelling) { note(current_ = number_of(std::move(spelling))); }
  void use_verbatim(std::string_view text) {
    note(number_of({.verbatim = true, .text = std::string(text)}));
  }

  void finish();

 private:
  std::uint32_t number_of(Spelling spelling);
  void note(std::uint32_t id) {
    ++count_;
    if (id == 0 && column_.spelling_ids.empty()) return;
    if (column_.spelling_ids.empty()) column_.spelling_ids.resize(count_ - 1);
    column_.spelling_ids.push_back(id);
  }

  Column& column_;
  StringPool stored_forms_;
  std::uint32_t current_ = 0;
  std::size_t count_ = 0;
};

}  // namespace treepack
