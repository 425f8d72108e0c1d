#include "read/listing.h"

namespace treepack {

Listing::Listing(BlockDraft& draft, std::vector<Hole> holes)
    : draft_(draft), holes_(std::move(holes)), order_(draft.add_field({.hidden = true})) {
  for (std::size_t hole = 0; hole < holes_.size(); ++hole) {
    draft.add_field({.reading = Reading::text, .hidden = true});
  }
}

void Listing::add(std::uint32_t row, std::span<const std::optional<Token>> sources) {
  draft_.add_token(order_, row, Token::of_integer(entries_++));
  for (FieldId gap = order_; const std::optional<Token>& source : sources) {
    ++gap;
    if (!source) continue;
    draft_.add_token(gap, row, Token::in_source(written_, source->begin));
    written_ = std::size_t{source->begin} + source->size;
  }
}

std::string Listing::steps() const {
  std::string bytes;
  TemplateWriter out(bytes);
  out.begin_each(order_, false, {});
  for (FieldId gap = order_; const Hole& hole : holes_) {
    out.value(++gap);
    out.related(hole.field, hole.relative, {});
  }
  out.end_each();
  return bytes;
}

}  // namespace treepack
