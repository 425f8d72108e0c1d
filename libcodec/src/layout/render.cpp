// The one renderer, which restores the text of every dialect.
#include <algorithm>
#include <optional>

#include "base/checksum.h"
#include "base/failure.h"
#include "column/row_index.h"
#include "layout/layout.h"
#include "layout/program.h"
#include "layout/whitespace.h"
#include "shape/topology.h"

namespace treepack {
namespace {

using Kind = Step::Kind;

// What a template is being shown for: a node (and its tree), a tree, or with neither the block.
struct Place {
  std::uint32_t tree = kNoNode;
  std::uint32_t node = kNoNode;
};

// A template part of the way through.
struct Visit {
  const Step* next = nullptr;
  const Step* end = nullptr;
  Place place;
  std::uint32_t next_child = 0;
  std::uint32_t children_left = 0;
  std::uint32_t run_left = 0;  // Of the `children` step at `next`.
  std::uint32_t text_begin = 0;
  std::uint32_t first_child_begin = 0;
  bool has_shown_child = false;
  bool is_mirrored = false;
};

class Renderer {
 public:
  Renderer(const Block& block, Budget& budget, std::vector<TextSpan>* tree_spans)
      : forest_(block.forest),
        layout_(*block.layout),
        budget_(budget),
        tree_spans_(tree_spans),
        program_(layout_.templates, forest_.columns.size()),
        topology_(forest_.shapes),
        indexes_(forest_.columns.size()) {}

  std::string run() && {
    // A little slack lets the usual overrun be noticed without the buffer growing.
    out_.reserve(layout_.text_size + 64);
    push(program_.size() - 1, {}, 0, forest_.shapes.tree_count());
    while (!stack_.empty()) advance();
    require(out_.size() == layout_.text_size, "the text is shorter than its stated size");
    require(checksum(out_) == layout_.text_checksum, "the text does not match its checksum");
    return std::move(out_);
  }

 private:
  void push(std::uint64_t id, Place place, std::uint32_t first_child, std::uint32_t children) {
    const std::span<const Step> steps = steps_of(id);
    if (stack_.size() == stack_.capacity())
      budget_.take_memory(stack_.size() + 1, 2 * sizeof(Visit));
    stack_.push_back({steps.data(), steps.data() + steps.size(), place, first_child, children, 0,
                      static_cast<std::uint32_t>(out_.size())});
  }

  std::span<const Step> steps_of(std::uint64_t id) {
    require(id < program_.size(), "a template number is out of range");
    const std::span<const Step> steps = program_[id];
    budget_.take_work(steps.size() + 1, 4);
    return steps;
  }

  std::uint64_t template_of(std::uint32_t column, std::uint32_t row) const {
    return column == kNoColumn ? 0 : forest_.columns[column].words[row];
  }

  // Runs the innermost template until it descends into a child or ends.
  void advance() {
    Visit& visit = stack_.back();
    if (visit.run_left > 0) {
      budget_.take_work(visit.next->body_size);
      for (const Step& step : body_of(*visit.next)) put(step, visit);
      return descend(visit);
    }
    for (; visit.next != visit.end; visit.next += 1 + visit.next->body_size) {
      const Step& step = *visit.next;
      if (step.kind == Kind::children) {
        require(step.number <= visit.children_left,
                "a template shows more children than there are");
        visit.run_left = step.number == 0 ? visit.children_left : step.number;
        if (visit.run_left > 0) return descend(visit);
      } else if (step.kind == Kind::each) {
        put_each(step, visit.place);
      } else if (step.kind == Kind::mirror) {
        visit.is_mirrored |=
            visit.place.node != kNoNode && visit.children_left == 2 && !visit.has_shown_child;
      } else {
        put(step, visit);
      }
    }
    if (tree_spans_ != nullptr && stack_.size() == 2) {
      tree_spans_->push_back({visit.text_begin, out_.size()});
    }
    stack_.pop_back();
  }

  static std::span<const Step> body_of(const Step& step) { return {&step + 1, step.body_size}; }

  void descend(Visit& visit) {
    if (!visit.has_shown_child) visit.first_child_begin = static_cast<std::uint32_t>(out_.size());
    visit.has_shown_child = true;
    --visit.children_left;
    if (--visit.run_left == 0) visit.next += 1 + visit.next->body_size;
    std::uint32_t child = visit.next_child;
    if (visit.is_mirrored) {
      child = visit.place.node + 1;
      if (visit.children_left == 1) child += topology_.sizes[child];
    }
    const Shapes& shapes = forest_.shapes;
    if (visit.place.tree == kNoNode) {
      ++visit.next_child;
      const std::uint32_t root = shapes.tree_starts[child];
      return push(template_of(layout_.tree_template_column, child), {child}, root,
                  root == shapes.tree_starts[child + 1] ? 0 : 1);
    }
    visit.next_child += topology_.sizes[child];
    push(template_of(layout_.node_template_column, child), {visit.place.tree, child}, child + 1,
         shapes.child_counts[child]);
  }

  void put(const Step& step, const Visit& visit) {
    if (step.kind == Kind::whitespace) {
      put_whitespace(static_cast<Whitespace>(step.option), visit);
      return check_size();
    }
    put(step, visit.place);
  }

  void put(const Step& step, Place place) {
    if (step.kind == Kind::literal) {
      if (step.text.size() == 1) {
        out_.push_back(step.text[0]);
      } else {
        out_ += step.text;
      }
    } else if (step.kind == Kind::list) {
      put_list(step, place);
    } else {
      if (step.kind == Kind::related) place = relative(place, static_cast<Relative>(step.option));
      const std::uint32_t index = find(step.number, place);
      if (index == kNoValue) {
        out_ += step.text;
      } else {
        put_value(forest_.columns[step.number], index);
      }
    }
    check_size();
  }

  void check_size() const {
    require(out_.size() <= layout_.text_size, "the text is longer than its stated size");
  }

  void put_value(const Column& column, std::uint32_t index) {
    budget_.take_work(16);
    put_spelled(column, index, out_);
  }

  std::uint32_t find(std::uint32_t number, Place place) {
    const Column& column = forest_.columns[number];
    const std::uint32_t row = column.scope == Scope::node ? place.node : place.tree;
    if (row == kNoNode) return kNoValue;
    std::optional<RowIndex>& index = indexes_[number];
    if (!index) index.emplace(column, forest_.row_count(column.scope), budget_);
    return index->find(row);
  }

  Place relative(Place place, Relative which) const {
    if (which == Relative::self) return place;
    if (place.node == kNoNode) return {};
    std::uint32_t node = which == Relative::parent ? topology_.parents[place.node]
                                                   : topology_.first_child(place.node);
    if (which == Relative::second_child && node != kNoNode) node = topology_.next_sibling(node);
    return node == kNoNode ? Place{} : Place{place.tree, node};
  }

  void put_list(const Step& step, Place place) {
    const Column& column = forest_.columns[step.number];
    const std::uint32_t first = find(step.number, place);
    if (first == kNoValue) return;
    for (std::uint32_t at = first; at < column.size() && column.rows[at] == column.rows[first];
         ++at) {
      if (at != first) out_ += step.text;
      put_value(column, at);
      check_size();
    }
  }

  void put_whitespace(Whitespace kind, const Visit& visit) {
    const bool indents = kind == Whitespace::indent;
    require(indents || visit.has_shown_child, "a template aligns with a child not yet shown");
    const std::string_view line = last_line(
        std::string_view(out_).substr(0, indents ? visit.text_begin : visit.first_child_begin));
    budget_.take_work(line.size());
    if (indents) {
      out_.append(out_, static_cast<std::size_t>(line.data() - out_.data()),
                  leading_blanks(line).size());
    } else {
      const ScopedMemory blanks(budget_, line.size(), 8);
      out_ += blanks_as_wide_as(line, kind == Whitespace::align_tabs);
    }
  }

  void put_each(const Step& step, Place place) {
    const Column& order = forest_.columns[step.number];
    require(place.node == kNoNode, "a node's template lists nodes");
    require(order.scope == Scope::node && order.type == Type::int64 && !order.list,
            "nodes are listed by a column that does not number them");
    const auto& starts = forest_.shapes.tree_starts;
    const bool whole_block = place.tree == kNoNode;
    const auto bound = [&](std::uint32_t node) {
      return static_cast<std::size_t>(std::lower_bound(order.rows.begin(), order.rows.end(), node) -
                                      order.rows.begin());
    };
    const std::size_t first = whole_block ? 0 : bound(starts[place.tree]);
    const std::size_t last = whole_block ? order.size() : bound(starts[place.tree + 1]);
    budget_.take_work(last - first, 16 + 4 * std::uint64_t{step.body_size});
    const ScopedMemory memory(budget_, last - first, sizeof(Listed) * 2);
    std::vector<Listed> listed;
    listed.reserve(last - first);
    std::uint32_t tree = whole_block ? 0 : place.tree;
    for (std::size_t at = first; at < last; ++at) {
      if (order.rows[at] >= starts[tree + 1]) tree = tree_of(forest_.shapes, order.rows[at]);
      const std::uint64_t key = step.option != 0 ? ~order.words[at] : order.words[at];
      listed.push_back({static_cast<std::int64_t>(key), {tree, order.rows[at]}});
    }
    sort_listed(listed);
    const std::vector<const Column*> scattered = columns_to_prefetch(listed.size());
    for (const Listed& each : listed) {
      if (!scattered.empty()) prefetch(scattered, {&each, listed.data() + listed.size()});
      if (&each != listed.data()) out_ += step.text;
      put_listed(step, each.place);
      check_size();
    }
  }

  struct Listed {
    std::int64_t key = 0;
    Place place;
  };

  // A table's rows may come in any order, and then a large one misses the cache at every value.
  std::vector<const Column*> columns_to_prefetch(std::size_t nodes) const {
    constexpr std::size_t kFewestNodes = 1 << 15;
    constexpr std::size_t kMostColumns = 16;
    std::vector<const Column*> columns;
    if (nodes < kFewestNodes) return columns;
    for (const Column& column : forest_.columns) {
      if (column.size() == forest_.shapes.node_count() && columns.size() < kMostColumns) {
        columns.push_back(&column);
      }
    }
    return columns;
  }

  [[gnu::always_inline]] void prefetch(const std::vector<const Column*>& columns,
                                       std::span<const Listed> rest) const {
    constexpr std::size_t kAhead = 8;
    if (rest.size() <= 2 * kAhead) return;
    const std::uint32_t far = rest[2 * kAhead].place.node;
    const std::uint32_t near = rest[kAhead].place.node;
    const std::uint32_t parent = topology_.parents[near];
    __builtin_prefetch(&topology_.parents[far]);
    for (const Column* column : columns) {
      __builtin_prefetch(&column->words[far]);
      if (!column->exponents.empty()) __builtin_prefetch(&column->exponents[far]);
      if (!column->spelling_ids.empty()) __builtin_prefetch(&column->spelling_ids[far]);
      if (column->type == Type::bytes)
        __builtin_prefetch(column->strings[column->words[near]].data());
      if (parent != kNoNode && column == columns[0]) __builtin_prefetch(&column->words[parent]);
    }
  }

  // Keys are nearly always consecutive numbers, which need no comparisons to be put in order.
  static void sort_listed(std::vector<Listed>& listed) {
    if (listed.empty()) return;
    const auto by_key = [](const Listed& a, const Listed& b) { return a.key < b.key; };
    const auto least =
        static_cast<std::uint64_t>(std::min_element(listed.begin(), listed.end(), by_key)->key);
    std::vector<Listed> sorted(listed.size());
    for (const Listed& each : listed) {
      const std::uint64_t at = static_cast<std::uint64_t>(each.key) - least;
      if (at >= sorted.size() || sorted[at].place.node != kNoNode) {
        sorted = {};
        return std::stable_sort(listed.begin(), listed.end(), by_key);
      }
      sorted[at] = each;
    }
    listed = std::move(sorted);
  }

  void put_listed(const Step& each, Place place) {
    const std::span<const Step> steps =
        each.body_size > 0 ? body_of(each)
                           : steps_of(template_of(layout_.node_template_column, place.node));
    for (const Step& step : steps) {
      require(step.kind <= Kind::list, "a listed node's template has a hole that it may not");
      put(step, place);
    }
  }

  const ForestData& forest_;
  const Layout& layout_;
  Budget& budget_;
  std::vector<TextSpan>* tree_spans_;
  Program program_;
  Topology topology_;
  std::vector<std::optional<RowIndex>> indexes_;
  std::vector<Visit> stack_;
  std::string out_;
};

}  // namespace

std::string render(const Block& block, Budget& budget, std::vector<TextSpan>* tree_spans) {
  const Layout& layout = *block.layout;
  Budget::check(layout.text_size, "bytes of text", budget.limits().text_bytes);
  // Making UTF-16 takes up to twice as much again.
  budget.take_memory(layout.text_size, layout.encoding == TextEncoding::bytes ? 1 : 3);
  budget.take_memory(layout.templates.all_bytes().size(), Program::kBytesPerTemplateByte);
  budget.take_memory(block.forest.shapes.node_count(), Topology::kBytesPerNode);
  budget.take_memory(block.forest.shapes.tree_count(),
                     tree_spans != nullptr ? sizeof(TextSpan) : 0);
  return Renderer(block, budget, tree_spans).run();
}

}  // namespace treepack
