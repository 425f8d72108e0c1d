// The quick way through Newick: a whole subtree that has nothing but brackets, commas, labels and
// lengths. It leaves the draft as NewickTreeReader would, node by node.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "read/newick/newick_comment.h"
#include "read/recording.h"

namespace treepack {

// What a leaf's token stands for. Its tokens are stashed in the current draft.
struct LeafName {
  Token label;
  bool quotes_underscore = false;
  std::vector<Annotation> annotations;
};
// Gives null for a token that stands for itself, and says no more.
using LeafTranslator = std::function<const LeafName*(std::string_view token)>;

struct NewickFields {
  FieldId leaf_label = kNoField;
  FieldId inner_label = kNoField;
  FieldId length = kNoField;
  FieldId taxon = kNoField;  // Of the tokens that were translated.
  FieldId quoted = kNoField;
};

class PlainSubtreeReader {
 public:
  // After text that is not plain, it does not try again for so many bytes. That keeps reading
  // linear, and spares a text in which no node is plain.
  static constexpr std::size_t kRest = 4096;

  // Borrows all four.
  PlainSubtreeReader(Scanner& in, Recording& out, const NewickFields& fields,
                     const LeafTranslator& translate)
      : in_(in), out_(out), fields_(fields), translate_(translate) {}

  void begin_block();
  // Reads a child of the open node, or returns false and changes nothing that shows. A comma or a
  // bracket then comes next.
  bool read(bool may_have_decimal_commas) {
    return in_.position() >= rests_until_ && try_reading(may_have_decimal_commas);
  }

 private:
  // What decides a node's template.
  enum Trait : unsigned {
    kHasChildren = 1,
    kHasSeparator = 2,
    kHasLabel = 4,
    kIsQuoted = 8,
    kIsTranslated = 16,
    kHasLength = 32,
    kSetsOfTraits = 64,
  };
  struct Open {
    std::uint32_t row;
    std::uint32_t children;
  };
  class Cursor;

  bool try_reading(bool may_have_decimal_commas);
  bool read_nodes(Cursor& text, bool may_have_decimal_commas);
  bool read_label(Cursor& text, std::uint32_t row, unsigned& traits);
  bool record_unusual_label(Token label, std::uint32_t row, unsigned& traits);
  FieldId label_field(unsigned traits) const;
  std::uint32_t make_template(unsigned traits);

  Scanner& in_;
  Recording& out_;
  const NewickFields& fields_;
  const LeafTranslator& translate_;
  std::size_t rests_until_ = 0;
  std::vector<Open> open_;
  std::array<std::uint32_t, kSetsOfTraits> templates_{};  // Or kNoValue, until needed.
};

}  // namespace treepack
