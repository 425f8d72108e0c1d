#include "read/newick/taxon_listing.h"

#include <array>
#include <unordered_map>

#include "read/listing.h"

namespace treepack {
namespace {

// The order costs a byte or two for each name, and the new columns have heads.
constexpr std::size_t kLeastMeanNameSize = 10;
constexpr std::size_t kLeastListedNames = 256;

std::string_view source_of(const Token& token, const BlockDraft& draft) {
  const std::string_view text = token.origin == Token::Origin::stash ? draft.stashed : draft.text;
  return text.substr(token.begin, token.size);
}

struct ListedLeaf {
  const TaxonListing::Entry* entry;
  std::uint32_t row;
};

// The entries that a leaf of the first tree spells just as they are, in order.
std::vector<ListedLeaf> listed_leaves(const TaxonListing& listing, FieldId labels, FieldId keys,
                                      const BlockDraft& draft) {
  const std::uint32_t rows = draft.shapes.tree_starts[1];
  std::unordered_map<std::string_view, std::uint32_t> rows_by_label;
  for (const Token& label : draft.fields[labels].tokens) {
    if (label.row < rows) rows_by_label.emplace(source_of(label, draft), label.row);
  }
  std::vector<std::optional<std::string_view>> keys_by_row(rows);
  for (const Token& key : draft.fields[keys].tokens) {
    if (key.row < rows) keys_by_row[key.row] = source_of(key, draft);
  }
  std::vector<ListedLeaf> listed;
  for (const TaxonListing::Entry& entry : listing.entries) {
    const auto leaf = rows_by_label.extract(source_of(entry.name, draft));
    if (leaf && (!entry.key || keys_by_row[leaf.mapped()] == source_of(*entry.key, draft))) {
      listed.push_back({&entry, leaf.mapped()});
    }
  }
  return listed;
}

}  // namespace

void spell_from_leaves(const TaxonListing& listing, FieldId labels, FieldId keys,
                       BlockDraft& draft) {
  if (draft.shapes.tree_count() == 0 || listing.entries.size() < kLeastListedNames) return;
  const std::vector<ListedLeaf> listed = listed_leaves(listing, labels, keys, draft);
  std::size_t name_bytes = 0;
  for (const ListedLeaf& leaf : listed) name_bytes += leaf.entry->name.size;
  if (name_bytes < kLeastMeanNameSize * listing.entries.size()) return;

  const Token& last = listed.back().entry->name;
  std::string literal;
  TemplateWriter(literal).literal(
      std::string_view(draft.text).substr(listing.begin, last.begin + last.size - listing.begin));
  const std::size_t place = draft.block_template.find(literal);
  if (place == std::string::npos) return;

  const bool has_keys = listed[0].entry->key.has_value();
  Listing out(draft, has_keys ? std::vector<Listing::Hole>{{keys}, {labels}}
                              : std::vector<Listing::Hole>{{labels}});
  out.begin(listing.begin);
  for (const auto& [entry, row] : listed) {
    const std::array<std::optional<Token>, 2> sources{entry->key, entry->name};
    out.add(row, std::span(sources).subspan(has_keys ? 0 : 1));
  }
  draft.block_template.replace(place, literal.size(), out.steps());
}

}  // namespace treepack
