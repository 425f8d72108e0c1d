// Format: dictionaries.md, "The stored form".
// A column's dictionary, made ready for coding.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "record/dictionary/code_set.h"
#include "record/dictionary/vocabulary.h"
#include "treepack/record.h"

namespace treepack::record {

// Whose symbol is part of a value's context.
enum class Guide : std::uint8_t { none, previous, column };

// Beside the 256 bytes: as a symbol it ends a string, and as a context it starts one.
inline constexpr std::uint32_t kEdgeLetter = 256;

// `guide` is one more than the guide's symbol, or 0 if it has none.
constexpr std::uint32_t context_of(std::uint32_t guide, bool is_leaf) {
  return 2 * guide + is_leaf;
}

constexpr std::uint32_t context_after(std::string_view stem) {
  return stem.empty() ? kEdgeLetter : static_cast<std::uint8_t>(stem.back());
}

// A dictionary as it is stored.
struct DictionaryParts {
  static DictionaryParts read(std::string_view bytes, Type type, Budget& budget);
  std::string write() const;

  Vocabulary vocabulary;
  Guide guide = Guide::none;
  std::string guide_name{};
  CodeLengths symbols{};
  CodeLengths letters{};
};

struct Dictionary {
  Vocabulary vocabulary;
  Guide guide;
  std::size_t guide_column;
  CodeSet symbols;
  CodeSet letters;
};

// One for each column, which is null if it has none. Fails with `corrupt` or `unsupported`.
using Dictionaries = std::vector<std::unique_ptr<const Dictionary>>;
Dictionaries read_dictionaries(const Schema& schema, Budget& budget);

}  // namespace treepack::record
