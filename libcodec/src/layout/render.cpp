// The one renderer, which restores the text of every dialect. Its functions take the position in
// the text, `at`, and return the new one.
#include <optional>

#include "base/checksum.h"
#include "layout/column_text.h"
#include "layout/layout.h"
#include "layout/listing.h"
#include "layout/whitespace.h"
#include "shape/topology.h"

namespace treepack {
namespace {

using Kind = Step::Kind;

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

// An open node of a tree whose templates are all simple.
struct Ancestor {
  const Program::Template* shown = nullptr;
  std::uint32_t node = 0;
  std::uint32_t children_left = 0;
};

std::span<const Step> body_of(const Step& step) { return {&step + 1, step.body_size}; }

class Renderer {
 public:
  Renderer(const Block& block, Budget& budget, std::vector<TextSpan>* tree_spans)
      : forest_(block.forest),
        layout_(*block.layout),
        budget_(budget),
        tree_spans_(tree_spans),
        program_(layout_.templates, forest_.columns.size()),
        node_templates_(words_of(layout_.node_template_column)),
        tree_templates_(words_of(layout_.tree_template_column)),
        listings_(forest_, budget),
        out_(layout_.text_size) {
    columns_.reserve(forest_.columns.size());
    for (const Column& column : forest_.columns) {
      columns_.emplace_back(column, forest_.row_count(column.scope), budget);
    }
  }

  std::string run() && {
    char* at = out_.begin();
    push(template_numbered(program_.size() - 1), {}, 0, forest_.shapes.tree_count(), at);
    while (!stack_.empty()) at = advance(at);
    return std::move(out_).finish(at);
  }

 private:
  const std::uint64_t* words_of(std::uint32_t column) const {
    return column == kNoColumn ? nullptr : forest_.columns[column].words.data();
  }

  // Most text needs none.
  const Topology& topology() {
    if (!topology_) topology_.emplace(forest_.shapes);
    return *topology_;
  }

  const Program::Template& template_numbered(std::uint64_t id) {
    require(id < program_.size(), "a template number is out of range");
    const Program::Template& found = program_[id];
    budget_.take_work(4 * (found.steps.size() + 1));
    return found;
  }

  const Program::Template& template_of(const std::uint64_t* ids, std::uint32_t row) {
    return template_numbered(ids == nullptr ? 0 : ids[row]);
  }

  template <class Item>
  void make_room(const std::vector<Item>& stack) {
    if (stack.size() == stack.capacity()) budget_.take_memory(stack.size() + 1, 2 * sizeof(Item));
  }

  void push(const Program::Template& shown, Place place, std::uint32_t first_child,
            std::uint32_t children, const char* at) {
    make_room(stack_);
    Visit& visit = stack_.emplace_back();
    visit.next = shown.steps.data();
    visit.end = visit.next + shown.steps.size();
    visit.place = place;
    visit.next_child = first_child;
    visit.children_left = children;
    visit.text_begin = static_cast<std::uint32_t>(out_.offset_of(at));
  }

  // Runs the innermost template until it descends into a child or ends.
  char* advance(char* at) {
    Visit& visit = stack_.back();
    while (visit.next != visit.end) {
      const Step& step = *visit.next;
      if (step.kind <= Kind::list) {
        at = put(step, visit.place, at);
        ++visit.next;
        continue;
      }
      if (step.kind != Kind::children) {
        at = put_rare(step, visit, at);
      } else if (visit.run_left > 0) {
        at = put_separator(step, visit, at);
      } else {
        start_run(step, visit, at);
      }
      if (visit.run_left <= 1) visit.next += 1 + step.body_size;
      if (visit.run_left > 0 && !show_child(visit, at)) return at;
    }
    pop(at);
    return at;
  }

  void start_run(const Step& step, Visit& visit, const char* at) {
    require(step.number <= visit.children_left, "a template shows more children than there are");
    visit.run_left = step.number == 0 ? visit.children_left : step.number;
    if (visit.has_shown_child || visit.run_left == 0) return;
    visit.has_shown_child = true;
    visit.first_child_begin = static_cast<std::uint32_t>(out_.offset_of(at));
  }

  // False if the child needs a visit of its own, which is then the innermost.
  bool show_child(Visit& visit, char*& at) {
    --visit.children_left;
    --visit.run_left;
    const Shapes& shapes = forest_.shapes;
    std::uint32_t child = visit.next_child++;
    if (visit.place.tree == kNoNode) {
      const std::uint32_t root = shapes.tree_starts[child];
      push(template_of(tree_templates_, child), {child}, root,
           root == shapes.tree_starts[child + 1] ? 0 : 1, at);
      return false;
    }
    if (visit.is_mirrored) {
      child = visit.place.node + 1;
      if (visit.children_left == 1) child += topology().sizes[child];
    }
    if (visit.place.node == kNoNode && is_simple_tree(visit.place.tree)) {
      at = put_simple_tree({visit.place.tree, child}, at);
      return true;
    }
    const Program::Template& shown = template_of(node_templates_, child);
    const Place place{visit.place.tree, child};
    if (!shown.is_flat || shapes.child_counts[child] > 0) {
      push(shown, place, child + 1, shapes.child_counts[child], at);
      return false;
    }
    for (const Step& step : shown.steps) at = put(step, place, at);
    return true;
  }

  // Whether each node's template is simple, and shows whatever children it has.
  bool is_simple_tree(std::uint32_t tree) {
    const Shapes& shapes = forest_.shapes;
    budget_.take_work(shapes.tree_starts[tree + 1] - shapes.tree_starts[tree]);
    std::uint32_t hidden_children = 0;
    for (std::uint32_t node = shapes.tree_starts[tree]; node < shapes.tree_starts[tree + 1];
         ++node) {
      const std::uint64_t id = node_templates_ == nullptr ? 0 : node_templates_[node];
      if (id >= program_.size() || !program_[id].is_simple) return false;
      hidden_children |= shapes.child_counts[node] * unsigned{program_[id].is_flat};
    }
    return hidden_children == 0;
  }

  // The nodes come in preorder, so this needs far less than a Visit for each.
  [[gnu::noinline]] char* put_simple_tree(Place place, char* at) {
    const std::uint32_t* const child_counts = forest_.shapes.child_counts.data();
    for (;; ++place.node) {
      const Program::Template* shown = &template_of(node_templates_, place.node);
      for (const Step& step : shown->before) at = put(step, place, at);
      if (child_counts[place.node] > 0) {
        make_room(ancestors_);
        ancestors_.emplace_back() = {shown, place.node, child_counts[place.node]};
        continue;
      }
      for (Place ended = place;; ancestors_.pop_back()) {
        for (const Step& step : shown->after) at = put(step, ended, at);
        if (ancestors_.empty()) return at;
        Ancestor& parent = ancestors_.back();
        shown = parent.shown;
        ended.node = parent.node;
        if (--parent.children_left > 0) break;
      }
      if (!shown->separator.empty()) at = out_.put_padded(at, shown->separator);
    }
  }

  // A node's next sibling comes after its last descendant.
  void pop(const char* at) {
    const Visit& visit = stack_.back();
    if (const std::uint32_t node = visit.place.node; node != kNoNode) {
      const bool went_in_order = visit.children_left == 0 && !visit.is_mirrored;
      stack_.end()[-2].next_child =
          went_in_order ? visit.next_child : node + topology().sizes[node];
    } else if (tree_spans_ != nullptr && visit.place.tree != kNoNode) {
      tree_spans_->push_back({visit.text_begin, out_.offset_of(at)});
    }
    stack_.pop_back();
  }

  char* put_separator(const Step& children, const Visit& visit, char* at) {
    budget_.take_work(children.body_size);
    for (const Step& step : body_of(children)) {
      at = step.kind == Kind::literal ? out_.put_padded(at, step.text)
                                      : put_whitespace(step, visit, at);
    }
    return at;
  }

  char* put_rare(const Step& step, Visit& visit, char* at) {
    if (step.kind == Kind::whitespace) return put_whitespace(step, visit, at);
    if (step.kind == Kind::each) return put_each(step, visit.place, at);
    visit.is_mirrored |=
        visit.place.node != kNoNode && visit.children_left == 2 && !visit.has_shown_child;
    return at;
  }

  // Any step of a flat template.
  [[gnu::always_inline]] char* put(const Step& step, Place place, char* at) {
    if (step.kind == Kind::literal) return out_.put_padded(at, step.text);
    if (step.kind == Kind::list) return put_list(step, place, at);
    if (step.kind == Kind::related) place = relative(place, static_cast<Relative>(step.option));
    const ColumnText& column = columns_[step.number];
    const std::uint32_t index = find(column, place);
    if (index == kNoValue) return step.text.empty() ? at : out_.put_padded(at, step.text);
    budget_.take_work(kStepsPerValue);
    return column.put(index, out_, at);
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

  char* put_list(const Step& step, Place place, char* at) {
    const ColumnText& column = columns_[step.number];
    const std::vector<std::uint32_t>& rows = column.column().rows;
    const std::uint32_t first = find(column, place);
    for (std::size_t index = first; index < rows.size() && rows[index] == rows[first]; ++index) {
      if (index != first) at = out_.put_padded(at, step.text);
      budget_.take_work(kStepsPerValue);
      at = column.put(static_cast<std::uint32_t>(index), out_, at);
    }
    return at;
  }

  char* put_whitespace(const Step& step, const Visit& visit, char* at) {
    const auto kind = static_cast<Whitespace>(step.option);
    const bool indents = kind == Whitespace::indent;
    require(indents || visit.has_shown_child, "a template aligns with a child not yet shown");
    const std::string_view line =
        last_line(out_.first(indents ? visit.text_begin : visit.first_child_begin));
    budget_.take_work(line.size());
    if (indents) return out_.put_padded(at, leading_blanks(line));
    const ScopedMemory blanks(budget_, line.size(), 8);
    return out_.put(at, blanks_as_wide_as(line, kind == Whitespace::align_tabs));
  }

  char* put_each(const Step& each, Place of, char* at) {
    require(of.node == kNoNode, "a node's template lists nodes");
    const std::span<const Place> listed = listings_.list(each, of.tree);
    const bool is_scattered = listed.size() >= kFewestToPrefetch;
    for (const Place& place : listed) {
      if (is_scattered) prefetch({&place, listed.data() + listed.size()});
      if (&place != listed.data()) at = out_.put_padded(at, each.text);
      std::span<const Step> steps = body_of(each);
      if (steps.empty()) {
        const Program::Template& own = template_of(node_templates_, place.node);
        require(own.is_flat, "a listed node's template has a hole that it may not");
        steps = own.steps;
      }
      for (const Step& step : steps) at = put(step, place, at);
    }
    return at;
  }

  // A table's rows may come in any order, and then a large one misses the cache at every value.
  [[gnu::always_inline]] void prefetch(std::span<const Place> rest) {
    constexpr std::size_t kAhead = 8;
    constexpr std::size_t kMostColumns = 16;
    if (rest.size() <= 2 * kAhead) return;
    const std::uint32_t far = rest[2 * kAhead].node;
    const std::uint32_t near = rest[kAhead].node;
    const std::uint32_t parent = topology_ ? topology_->parents[near] : kNoNode;
    if (topology_) __builtin_prefetch(&topology_->parents[far]);
    for (const Column& column :
         std::span(forest_.columns).first(std::min(columns_.size(), kMostColumns))) {
      if (column.size() != forest_.shapes.node_count()) continue;
      __builtin_prefetch(&column.words[far]);
      if (!column.exponents.empty()) __builtin_prefetch(&column.exponents[far]);
      if (!column.spelling_ids.empty()) __builtin_prefetch(&column.spelling_ids[far]);
      if (column.type == Type::bytes) __builtin_prefetch(column.strings[column.words[near]].data());
      if (parent != kNoNode && &column == forest_.columns.data()) {
        __builtin_prefetch(&column.words[parent]);
      }
    }
  }

  static constexpr std::size_t kFewestToPrefetch = std::size_t{1} << 15;
  static constexpr std::uint64_t kStepsPerValue = 16;

  const ForestData& forest_;
  const Layout& layout_;
  Budget& budget_;
  std::vector<TextSpan>* tree_spans_;
  Program program_;
  const std::uint64_t* node_templates_;  // Null if all are 0.
  const std::uint64_t* tree_templates_;
  std::optional<Topology> topology_;
  std::vector<ColumnText> columns_;
  Listings listings_;
  std::vector<Visit> stack_;
  std::vector<Ancestor> ancestors_;
  TextOutput out_;
};

}  // namespace

std::string render(const Block& block, Budget& budget, std::vector<TextSpan>* tree_spans) {
  std::string text = render_unchecked(block, budget, tree_spans);
  require(text.size() == block.layout->text_size, "the text is shorter than its stated size");
  require(checksum(text) == block.layout->text_checksum, "the text does not match its checksum");
  return text;
}

std::string render_unchecked(const Block& block, Budget& budget,
                             std::vector<TextSpan>* tree_spans) {
  const Layout& layout = *block.layout;
  Budget::check(layout.text_size, "bytes of text", budget.limits().text_bytes);
  // Making UTF-16 takes up to twice as much again.
  budget.take_memory(layout.text_size, layout.encoding == TextEncoding::bytes ? 1 : 3);
  budget.take_memory(layout.templates.all_bytes().size(), Program::kBytesPerTemplateByte);
  budget.take_memory(layout.templates.size(), sizeof(Program::Template));
  budget.take_memory(block.forest.columns.size(), sizeof(ColumnText));
  budget.take_memory(block.forest.shapes.node_count(), Topology::kBytesPerNode);
  budget.take_memory(block.forest.shapes.tree_count(),
                     tree_spans != nullptr ? sizeof(TextSpan) : 0);
  return Renderer(block, budget, tree_spans).run();
}

}  // namespace treepack
