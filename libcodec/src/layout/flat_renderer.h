// Format: layout.md, "Templates".
// The part of showing a block that needs no stack of templates: flat steps, lists of nodes, and
// whole trees whose templates are all simple. Methods take the position in the text, `at`, and
// return the new one, so that it can stay in a register.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "layout/column_text.h"
#include "layout/layout.h"
#include "layout/listing.h"
#include "shape/topology.h"

namespace treepack {

// Charges for the growth that one more item would cause.
template <class Item>
void charge_for_push(const std::vector<Item>& stack, Budget& budget) {
  if (stack.size() == stack.capacity()) budget.take_memory(stack.size() + 1, 2 * sizeof(Item));
}

class FlatRenderer {
 public:
  FlatRenderer(const Block& block, Budget& budget);

  TextOutput& out() { return out_; }
  // Most text needs none.
  const Topology& topology() {
    if (!topology_) topology_.emplace(forest_.shapes);
    return *topology_;
  }

  // Each charges for showing the template once.
  const Program::Template& block_template() { return template_numbered(program_.size() - 1); }
  const Program::Template& tree_template(std::uint32_t tree) {
    return template_numbered(tree_templates_ == nullptr ? 0 : tree_templates_[tree]);
  }
  const Program::Template& node_template(std::uint32_t node) {
    return template_numbered(node_template_number(node));
  }

  // Any step of a flat template.
  [[gnu::always_inline]] char* put(const Step& step, Place place, char* at) {
    if (step.kind == Step::Kind::literal) return out_.put_padded(at, step.text);
    if (step.kind == Step::Kind::list) return put_list(step, place, at);
    if (step.kind == Step::Kind::related)
      place = relative(place, static_cast<Relative>(step.option));
    const ColumnText& column = columns_[step.number];
    const std::uint32_t index = find(column, place);
    if (index == kNoValue) return step.text.empty() ? at : out_.put_padded(at, step.text);
    budget_.take_work(kStepsPerValue);
    return column.put(index, out_, at);
  }

  [[gnu::always_inline]] char* put(std::span<const Step> steps, Place place, char* at) {
    for (const Step& step : steps) at = put(step, place, at);
    return at;
  }

  char* put_each(const Step& each, Place of, char* at);

  // Whether each node's template is simple, and shows whatever children it has.
  bool is_simple_tree(std::uint32_t tree);
  [[gnu::noinline]] char* put_simple_tree(Place root, char* at);

 private:
  static constexpr std::uint64_t kStepsPerValue = 16;

  // An open node of a tree whose templates are all simple.
  struct Ancestor {
    const Program::Template* shown = nullptr;
    std::uint32_t node = 0;
    std::uint32_t children_left = 0;
  };

  std::uint64_t node_template_number(std::uint32_t node) const {
    return node_templates_ == nullptr ? 0 : node_templates_[node];
  }
  const Program::Template& template_numbered(std::uint64_t id) {
    require(id < program_.size(), "a template number is out of range");
    const Program::Template& found = program_[id];
    budget_.take_work(4 * (found.steps.size() + 1));
    return found;
  }

  static std::uint32_t find(const ColumnText& column, Place place) {
    const std::uint32_t row = column.is_of_nodes() ? place.node : place.tree;
    return row == kNoNode ? kNoValue : column.find(row);
  }

  Place relative(Place place, Relative which) {
    if (which == Relative::self) return place;
    if (place.node == kNoNode) return {};
    const Topology& links = topology();
    std::uint32_t node =
        which == Relative::parent ? links.parents[place.node] : links.first_child(place.node);
    if (which == Relative::second_child && node != kNoNode) node = links.next_sibling(node);
    return node == kNoNode ? Place{} : Place{place.tree, node};
  }

  char* put_list(const Step& step, Place place, char* at);
  inline char* close_finished_nodes(const Program::Template& of_leaf, Place leaf, char* at);
  inline void prefetch(std::span<const Place> rest) const;

  const ForestData& forest_;
  Budget& budget_;
  Program program_;
  const std::uint64_t* node_templates_;  // Null if all are 0.
  const std::uint64_t* tree_templates_;
  std::optional<Topology> topology_;
  std::vector<ColumnText> columns_;
  Listings listings_;
  std::vector<Ancestor> ancestors_;
  TextOutput out_;
};

}  // namespace treepack
