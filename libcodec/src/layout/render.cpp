// Format: layout.md, "Templates".
// The one renderer, which restores the text of every dialect: a stack of the templates being shown.
// Its functions take the position in the text, `at`, and return or advance it.
#include "base/checksum.h"
#include "layout/layout.h"
#include "layout/simple_trees.h"
#include "layout/whitespace.h"

namespace treepack {
namespace {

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

  bool is_of_block() const { return place.tree == kNoNode; }
  bool is_of_node() const { return place.node != kNoNode; }
};

// What became of a child that was to be shown.
enum class Showing {
  done,
  begun,  // It has a visit of its own, which is now the innermost.
};

class Renderer {
 public:
  Renderer(const Block& block, Budget& budget, std::vector<TextSpan>* tree_spans)
      : shapes_(block.forest.shapes),
        budget_(budget),
        tree_spans_(tree_spans),
        flat_(block, budget),
        simple_trees_(shapes_, flat_, budget) {}

  std::string run() && {
    char* at = flat_.out().begin();
    push(flat_.block_template(), {}, 0, shapes_.tree_count(), at);
    while (!stack_.empty()) at = advance(at);
    return std::move(flat_.out()).finish(at);
  }

 private:
  std::uint32_t offset_of(const char* at) {
    return static_cast<std::uint32_t>(flat_.out().offset_of(at));
  }

  void push(const Program::Template& shown, Place place, std::uint32_t first_child,
            std::uint32_t children, const char* at) {
    if (stack_.size() == stack_.capacity())
      budget_.take_memory(stack_.size() + 1, 2 * sizeof(Visit));
    Visit& visit = stack_.emplace_back();
    visit.next = shown.steps.data();
    visit.end = visit.next + shown.steps.size();
    visit.place = place;
    visit.next_child = first_child;
    visit.children_left = children;
    visit.text_begin = offset_of(at);
  }

  void pop(const char* at) {
    const Visit& visit = stack_.back();
    if (visit.is_of_node()) {
      // The next sibling comes after the last descendant, which showing them all in order has
      // found.
      const bool went_in_order = visit.children_left == 0 && !visit.is_mirrored;
      Visit& parent = stack_.end()[-2];
      parent.next_child = went_in_order ? visit.next_child : after_subtree(visit.place.node);
    } else if (tree_spans_ != nullptr && !visit.is_of_block()) {
      tree_spans_->push_back({visit.text_begin, offset_of(at)});
    }
    stack_.pop_back();
  }

  std::uint32_t after_subtree(std::uint32_t node) { return node + flat_.topology().sizes[node]; }

  // Runs the innermost template until it descends into a child or ends.
  char* advance(char* at) {
    Visit& visit = stack_.back();
    while (visit.next != visit.end) {
      const Step& step = *visit.next;
      if (step.is_flat()) {
        at = flat_.put(step, visit.place, at);
        ++visit.next;
      } else if (step.kind != Step::Kind::children) {
        at = put_rare(step, visit, at);
        visit.next += 1 + step.body_size;
      } else if (continue_run(step, visit, at) == Showing::begun) {
        return at;
      }
    }
    pop(at);
    return at;
  }

  // A `children` step is carried out once for each child of its run, and passed with the last.
  Showing continue_run(const Step& children, Visit& visit, char*& at) {
    if (visit.run_left > 0) {
      at = put_separator(children, visit, at);
    } else {
      start_run(children, visit, at);
    }
    if (visit.run_left <= 1) visit.next += 1 + children.body_size;
    if (visit.run_left == 0) return Showing::done;

    --visit.run_left;
    --visit.children_left;
    const std::uint32_t child = visit.next_child++;
    if (visit.is_of_block()) return show_tree(child, at);
    if (!visit.is_of_node()) return show_root({visit.place.tree, child}, at);
    return show_node({visit.place.tree, visit.is_mirrored ? mirrored_child(visit) : child}, at);
  }

  void start_run(const Step& step, Visit& visit, const char* at) {
    require(step.number <= visit.children_left, "a template shows more children than there are");
    visit.run_left = step.number == 0 ? visit.children_left : step.number;
    if (visit.has_shown_child || visit.run_left == 0) return;
    visit.has_shown_child = true;
    visit.first_child_begin = offset_of(at);
  }

  // The second child while one is still left to show, and then the first.
  std::uint32_t mirrored_child(const Visit& visit) {
    const std::uint32_t first = visit.place.node + 1;
    return visit.children_left == 1 ? after_subtree(first) : first;
  }

  Showing show_tree(std::uint32_t tree, const char* at) {
    const std::uint32_t root = shapes_.tree_starts[tree];
    const bool is_empty = root == shapes_.tree_starts[tree + 1];
    push(flat_.tree_template(tree), {tree}, root, is_empty ? 0 : 1, at);
    return Showing::begun;
  }

  Showing show_root(Place root, char*& at) {
    if (!simple_trees_.is_simple(root.tree)) return show_node(root, at);
    at = simple_trees_.put(root, at);
    return Showing::done;
  }

  [[gnu::always_inline]] Showing show_node(Place place, char*& at) {
    const Program::Template& shown = flat_.node_template(place.node);
    const std::uint32_t children = shapes_.child_counts[place.node];
    if (!shown.is_flat || children > 0) {
      push(shown, place, place.node + 1, children, at);
      return Showing::begun;
    }
    at = flat_.put(shown.steps, place, at);
    return Showing::done;
  }

  char* put_separator(const Step& children, const Visit& visit, char* at) {
    budget_.take_work(children.body_size);
    for (const Step& step : children.body()) {
      at = step.kind == Step::Kind::literal ? flat_.out().put_padded(at, step.text)
                                            : put_whitespace(step, visit, at);
    }
    return at;
  }

  char* put_rare(const Step& step, Visit& visit, char* at) {
    if (step.kind == Step::Kind::whitespace) return put_whitespace(step, visit, at);
    if (step.kind == Step::Kind::each) return flat_.put_each(step, visit.place, at);
    // That leaves `mirror`, which does nothing unless just two children are to come.
    visit.is_mirrored |= visit.is_of_node() && visit.children_left == 2 && !visit.has_shown_child;
    return at;
  }

  char* put_whitespace(const Step& step, const Visit& visit, char* at) {
    const auto kind = static_cast<Whitespace>(step.option);
    const bool indents = kind == Whitespace::indent;
    require(indents || visit.has_shown_child, "a template aligns with a child not yet shown");
    const std::string_view line =
        last_line(flat_.out().first(indents ? visit.text_begin : visit.first_child_begin));
    budget_.take_work(line.size());
    if (indents) return flat_.out().put_padded(at, leading_blanks(line));
    const ScopedMemory blanks(budget_, line.size(), 8);
    return flat_.out().put(at, blanks_as_wide_as(line, kind == Whitespace::align_tabs));
  }

  const Shapes& shapes_;
  Budget& budget_;
  std::vector<TextSpan>* tree_spans_;
  FlatRenderer flat_;
  SimpleTrees simple_trees_;
  std::vector<Visit> stack_;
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
