// Format: layout.md, "Templates".
// The part of showing a block that needs no stack of templates: flat steps, and lists of nodes.
// Methods take the position in the text, `at`, and return the new one, so that it can stay in a
// register.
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

class FlatRenderer {
 public:
  FlatRenderer(const Block& block, Budget& budget);

  TextOutput& out() { return out_; }
  const Program& program() const { return program_; }
  const ColumnText& column(std::uint32_t number) const { return columns_[number]; }
  // Null if all are 0. They have not been checked.
  const std::uint64_t* node_template_numbers() const { return node_templates_; }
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
    return template_numbered(node_templates_ == nullptr ? 0 : node_templates_[node]);
  }

  // Any step of a flat template.
  [[gnu::always_inline]] char* put(const Step& step, Place place, char* at) {
    if (step.kind > Step::Kind::value) [[unlikely]] {
      return step.kind == Step::Kind::list ? put_list(step, place, at)
                                           : put_related(step, place, at);
    }
    at = out_.put_padded(at, step.text);
    if (step.kind == Step::Kind::literal) return at;
    const ColumnText& column = columns_[step.number];
    const std::uint32_t index = find(column, place);
    if (index == kNoValue) return at;
    return column.put(index, out_, at);
  }

  [[gnu::always_inline]] char* put(std::span<const Step> steps, Place place, char* at) {
    for (const Step& step : steps) at = put(step, place, at);
    return at;
  }

  char* put_each(const Step& each, Place of, char* at);

 private:
  const Program::Template& template_numbered(std::uint64_t id) {
    require(id < program_.size(), "a template number is out of range");
    budget_.take_work(program_[id].work());
    return program_[id];
  }

  static std::uint32_t find(const ColumnText& column, Place place) {
    if (column.is_of_nodes()) [[likely]] {
      return place.node == kNoNode ? kNoValue : column.find(place.node);
    }
    return place.tree == kNoNode ? kNoValue : column.find(place.tree);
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

  char* put_related(const Step& step, Place place, char* at);
  char* put_list(const Step& step, Place place, char* at);
  inline void prefetch(std::span<const Place> rest) const;

  const ForestData& forest_;
  Budget& budget_;
  Program program_;
  const std::uint64_t* node_templates_;
  const std::uint64_t* tree_templates_;
  std::optional<Topology> topology_;
  std::vector<ColumnText> columns_;
  Listings listings_;
  TextOutput out_;
};

}  // namespace treepack
