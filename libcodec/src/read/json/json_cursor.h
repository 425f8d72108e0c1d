// Walks JSON one value at a time, checking its grammar. NaN and the infinities count as numbers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "read/scanner.h"

namespace treepack {

struct JsonItem {
  // `word` is a number or a boolean; `close` ends the innermost object or array.
  enum class Kind : std::uint8_t { object, array, string, word, null, close };

  bool is_container() const { return kind == Kind::object || kind == Kind::array; }
  bool is_value() const { return kind == Kind::string || kind == Kind::word; }

  Kind kind = Kind::close;
  Token key;    // Inside its quotes; empty unless the item is a member of an object.
  Token token;  // A string inside its quotes; of a container, its opening bracket.
};

class JsonCursor {
 public:
  explicit JsonCursor(Scanner& in) : in_(in) {}

  void reset() { closers_.clear(); }
  // Outside any container, this reads the start of a new document.
  JsonItem next();
  // Passes the rest of `item`, which `next` has just given.
  void skip(const JsonItem& item);
  // If the array that `next` has just given holds only words or only strings, passes them and its
  // end. Otherwise stays put and returns false.
  bool take_flat_array(std::vector<Token>& items);
  // Goes back to the start of a container that `next` has just given, for another to pass it.
  void hand_over(const JsonItem& container);
  // Undoes `take_flat_array`, which began `at`.
  void reopen_array(std::size_t at);
  std::size_t depth() const { return closers_.size(); }

 private:
  void read_value(JsonItem& item);
  Token read_string();

  Scanner& in_;
  std::string closers_;
  bool is_first_ = true;
};

}  // namespace treepack
