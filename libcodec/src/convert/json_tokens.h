// Walks a run of JSON text from a file, which may lie: what breaks the grammar is `corrupt`.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "treepack/value.h"

namespace treepack {

struct JsonToken {
  // `nothing` is null, or the place of a node; `close` ends the innermost object or array.
  enum class Kind : std::uint8_t { object, array, string, word, nothing, close };

  Kind kind = Kind::close;
  std::string_view key;   // Inside its quotes, still escaped.
  std::string_view text;  // Likewise for a string. Of a container, its bracket.
};

class JsonTokens {
 public:
  // Stands for a node, in place of an element or of a whole member.
  static constexpr char kNode = '\0';

  // `text` starts just inside an object or an array, and ends with its closing bracket.
  JsonTokens(std::string_view text, bool is_object)
      : rest_(text), closers_(1, is_object ? '}' : ']') {}

  JsonToken next();
  // Passes the rest of the container that `next` has just given, and returns all its text.
  std::string_view skip(const JsonToken& container);
  // Passes the whole of an object, and returns it as standard JSON without blanks.
  std::string compact_object();
  void finish() const;

 private:
  bool take(char letter);
  std::string_view take_string();

  std::string_view rest_;
  std::string closers_;
  bool is_first_ = true;
};

struct PlainWord {
  Type type = Type::bytes;  // Or boolean; or float64 for any number.
  std::string text;
};

// A word as a column would have given it: `+.5` is 0.5, `inf` is Infinity, and `TRUE` is text.
PlainWord plain_word(std::string_view word);

}  // namespace treepack
