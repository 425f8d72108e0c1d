#include "shape/shape_text.h"

#include <cstdint>
#include <vector>

#include "base/failure.h"

namespace treepack {
namespace {

class ShapeParser {
 public:
  ShapeParser(Shapes& out, bool with_marks) : out_(out), with_marks_(with_marks) {}

  void parse(std::string_view text) {
    for (; offset_ < text.size(); ++offset_) {
      const char symbol = text[offset_];
      if (symbol == ' ' || symbol == '\t') continue;
      if (started_ && open_.empty()) refuse("expected the end of the shape");
      started_ = true;
      if (symbol == '(' || (symbol == '[' && with_marks_)) {
        open_node(symbol == '[');
      } else if (symbol == ')' || (symbol == ']' && with_marks_)) {
        close_node(symbol == ']');
      } else if (symbol == '.') {
        if (out_.arity == kOrdered && !open_.empty()) refuse("an ordered tree has no empty child");
        take_position();
      } else {
        refuse(with_marks_ ? "expected '(', ')', '[', ']' or '.'" : "expected '(', ')' or '.'");
      }
    }
    if (!started_) refuse("expected a shape");
    if (!open_.empty()) refuse("the shape ends inside a node");
    out_.end_tree();
  }

 private:
  struct OpenNode {
    std::uint32_t node = 0;
    std::uint8_t positions = 0;  // Those read so far.
    bool marked = false;
  };

  [[noreturn]] void refuse(std::string_view cause) const {
    fail_at(ErrorKind::syntax, offset_, cause);
  }

  std::uint8_t take_position() {
    if (open_.empty() || out_.arity == kOrdered) return 0;
    if (open_.back().positions == out_.arity) {
      refuse("a node has more than " + std::to_string(out_.arity) + " positions");
    }
    return open_.back().positions++;
  }

  void open_node(bool marked) {
    const std::uint8_t slot = take_position();
    if (out_.node_count() == kMaxNodes) fail_at(ErrorKind::over_limit, offset_, "too many nodes");
    if (!open_.empty()) ++out_.child_counts[open_.back().node];
    open_.push_back({out_.node_count(), 0, marked});
    out_.child_counts.push_back(0);
    if (out_.arity != kOrdered) out_.slots.push_back(slot);
    if (with_marks_) out_.marks.push_back(marked ? 1 : 0);
  }

  void close_node(bool marked) {
    if (open_.empty()) refuse("a closing bracket has no opening one");
    if (open_.back().marked != marked) refuse("the bracket does not match the one it closes");
    if (open_.back().positions != out_.arity) {
      refuse("a node has " + std::to_string(open_.back().positions) + " of its " +
             std::to_string(out_.arity) + " positions; write '.' for an empty one");
    }
    open_.pop_back();
  }

  Shapes& out_;
  bool with_marks_;
  std::size_t offset_ = 0;
  bool started_ = false;
  std::vector<OpenNode> open_;
};

}  // namespace

void print_shape(const ShapeView& tree, std::string& out) {
  struct OpenNode {
    std::uint32_t children_left;
    std::uint8_t positions;  // Those printed so far.
    char closer;
  };
  std::vector<OpenNode> open;
  if (tree.node_count() == 0) out.push_back('.');
  for (std::uint32_t node = 0; node < tree.node_count(); ++node) {
    if (!open.empty()) {
      OpenNode& parent = open.back();
      --parent.children_left;
      if (tree.arity != kOrdered) {
        while (parent.positions++ < tree.slots[node]) out.push_back('.');
      }
    }
    const bool marked = !tree.marks.empty() && tree.marks[node] != 0;
    out.push_back(marked ? '[' : '(');
    open.push_back({tree.child_counts[node], 0, marked ? ']' : ')'});
    for (; !open.empty() && open.back().children_left == 0; open.pop_back()) {
      for (unsigned slot = open.back().positions; slot < tree.arity; ++slot) out.push_back('.');
      out.push_back(open.back().closer);
    }
  }
}

void parse_shape(std::string_view text, Shapes& out, bool with_marks) {
  const std::uint32_t nodes = out.node_count();
  try {
    ShapeParser(out, with_marks).parse(text);
  } catch (...) {
    out.child_counts.resize(nodes);
    if (out.arity != kOrdered) out.slots.resize(nodes);
    if (with_marks) out.marks.resize(nodes);
    throw;
  }
}

}  // namespace treepack
