// Each notation says where the ones of a word are. If node i is step s(i) of the preorder word, its
// inversion table entry is K * i - s(i). In the level-order word, s(i) is the cipher vector,
// s(i) - i the Catalan combination and s(i) - s(i - 1) - 1 the codeword. So they all have one rule:
// s(0) = 0 and s(i - 1) < s(i) <= K * i.
#include "shape/notation.h"

#include <algorithm>
#include <charconv>
#include <vector>

#include "base/failure.h"
#include "shape/shape_text.h"
#include "shape/tree_coder.h"
#include "shape/word.h"

namespace treepack {
namespace {

bool is_by_level(Notation notation) { return notation >= Notation::cipher; }

std::int64_t steps_per_one(unsigned arity) { return arity == kOrdered ? kBinary : arity; }

void require_fit(Notation notation, unsigned arity) {
  if (!notation_fits(notation, arity)) {
    fail(ErrorKind::misuse, "this notation is for binary and ordered trees only");
  }
}

// Entry i of a sequence is base + sign * s(i).
struct EntryRule {
  EntryRule(Notation notation, std::int64_t arity, std::int64_t i, std::int64_t previous_step) {
    if (notation == Notation::inversion) {
      base = arity * i;
      sign = -1;
    } else if (notation == Notation::combination) {
      base = -i;
    } else if (notation == Notation::codeword) {
      base = -previous_step - 1;
    }
  }

  std::int64_t entry(std::int64_t step) const { return base + sign * step; }
  std::int64_t step(std::int64_t entry) const { return sign * (entry - base); }

  std::int64_t base = 0;
  std::int64_t sign = 1;
};

// The steps of the ones, in preorder or in level order.
std::vector<std::int64_t> steps_of(const ShapeView& tree, bool by_level) {
  const std::uint64_t length = word_steps(tree.arity, tree.node_count());
  std::vector<std::uint32_t> scratch(word_scratch_size(tree.node_count()));
  std::vector<Limb> word(limbs_for(length));
  shape_to_word(tree, word.data(), scratch.data());
  if (by_level) {
    const std::vector<Limb> preorder = word;
    preorder_to_level(preorder.data(), word_ones(tree.arity, tree.node_count()), word.data(),
                      scratch.data());
  }
  std::vector<std::int64_t> steps;
  for (std::uint64_t step = 0; step < length; ++step) {
    if (bit_at(word.data(), length - 1 - step)) steps.push_back(static_cast<std::int64_t>(step));
  }
  return steps;
}

void append_tree(const std::vector<std::int64_t>& steps, bool by_level, Shapes& out) {
  Budget::check(steps.size(), "nodes", kMaxNodes - 1);
  const auto ones = static_cast<std::uint32_t>(steps.size());
  const std::uint32_t nodes = ones + (out.arity == kOrdered ? 1 : 0);
  const std::uint64_t length = word_steps(out.arity, nodes);
  std::vector<std::uint32_t> scratch(word_scratch_size(nodes));
  std::vector<Limb> word(limbs_for(length));
  for (const std::int64_t step : steps) raise_bit(word.data(), length - 1 - step);
  if (by_level) {
    const std::vector<Limb> level = word;
    level_to_preorder(level.data(), ones, word.data(), scratch.data());
  }
  require(append_word(word.data(), nodes, scratch.data(), out), "the steps do not form a tree");
}

// A, B, ..., Z, AA, AB, ...
std::string node_name(std::size_t number) {
  std::string name;
  for (++number; number > 0; number = (number - 1) / 26) {
    name.insert(name.begin(), static_cast<char>('A' + (number - 1) % 26));
  }
  return name;
}

// A row for each node in level order: the node, its left child and its right child.
void print_tableau(const std::vector<std::int64_t>& steps, std::string& out) {
  const std::size_t width = node_name(steps.size() - 1).size() + 1;
  std::size_t next_child = 1;
  const auto child_at = [&](std::size_t step) {
    const bool present = next_child < steps.size() && std::cmp_equal(steps[next_child], step);
    return present ? node_name(next_child++) : ".";
  };
  for (std::size_t row = 0; row < steps.size(); ++row) {
    if (row > 0) out.push_back('\n');
    for (const std::string& cell : {node_name(row), child_at(2 * row + 1)}) {
      out.append(cell).append(width - cell.size(), ' ');
    }
    out += child_at(2 * row + 2);
  }
}

class SequenceReader {
 public:
  SequenceReader(std::string_view text, unsigned arity)
      : text_(text), arity_(steps_per_one(arity)) {
    skip_blanks();
    text_ = text_.substr(0, text_.find_last_not_of(kBlanks) + 1);
    if (at_end()) refuse("expected a shape");
    const std::size_t bracket = std::string_view("[{(").find(text_[offset_]);
    if (bracket == std::string_view::npos) return;
    if (text_.back() != "]})"[bracket]) refuse("this bracket is not closed at the end of the line");
    text_.remove_suffix(1);
    ++offset_;
    skip_blanks();
  }

  std::vector<std::int64_t> read_bits() {
    std::int64_t step = 0;
    for (; !at_end(); ++step, ++offset_, skip_blanks()) {
      if (text_[offset_] != '0' && text_[offset_] != '1') refuse("expected 0 or 1");
      if (text_[offset_] == '1') {
        steps_.push_back(step);
      } else if (step == last_step()) {
        refuse("this 0 would fill the tree's last position, which is never written");
      }
    }
    if (step < last_step()) {
      refuse("the bits end early: " + std::to_string(last_step()) + " are needed for these nodes");
    }
    return std::move(steps_);
  }

  std::vector<std::int64_t> read_numbers(Notation notation) {
    while (!at_end()) {
      if (!steps_.empty() && text_[offset_] == ',') {
        ++offset_;
        skip_blanks();
      }
      steps_.push_back(read_step(notation));
      skip_blanks();
    }
    return std::move(steps_);
  }

 private:
  static constexpr std::string_view kBlanks = " \t";

  bool at_end() const { return offset_ >= text_.size(); }
  void skip_blanks() {
    offset_ = std::min(text_.find_first_not_of(kBlanks, offset_), text_.size());
  }
  [[noreturn]] void refuse(std::string_view cause) const {
    fail_at(ErrorKind::syntax, offset_, cause);
  }

  // The latest step that the next node can be.
  std::int64_t last_step() const { return arity_ * std::ssize(steps_); }

  std::int64_t read_step(Notation notation) {
    std::uint64_t entry = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + offset_, text_.data() + text_.size(), entry);
    if (error == std::errc::invalid_argument) refuse("expected a whole number");
    const std::int64_t previous = steps_.empty() ? -1 : steps_.back();
    const EntryRule rule(notation, arity_, std::ssize(steps_), previous);
    const auto [least, most] = std::minmax({rule.entry(previous + 1), rule.entry(last_step())});
    if (error != std::errc{} || std::cmp_less(entry, least) || std::cmp_greater(entry, most)) {
      refuse("entry " + std::to_string(steps_.size() + 1) + " must be " +
             (least == most ? "" : "from " + std::to_string(least) + " to ") +
             std::to_string(most));
    }
    offset_ = static_cast<std::size_t>(end - text_.data());
    return rule.step(static_cast<std::int64_t>(entry));
  }

  std::string_view text_;
  std::int64_t arity_;
  std::size_t offset_ = 0;
  std::vector<std::int64_t> steps_;
};

}  // namespace

bool notation_fits(Notation notation, unsigned arity) {
  return !is_by_level(notation) || has_dyck_word(arity);
}

void print_notation(const ShapeView& tree, Notation notation, std::string& out) {
  require_fit(notation, tree.arity);
  if (notation == Notation::shape || tree.node_count() == 0) {
    print_shape(tree, out);
    return;
  }
  const std::vector<std::int64_t> steps = steps_of(tree, is_by_level(notation));
  if (steps.empty()) {
    out += "[]";
  } else if (notation == Notation::tableau) {
    print_tableau(steps, out);
  } else if (notation == Notation::bits) {
    const std::size_t start = out.size();
    out.append(word_steps(tree.arity, tree.node_count()), '0');
    for (const std::int64_t step : steps) out[start + step] = '1';
  } else {
    for (std::int64_t i = 0; i < std::ssize(steps); ++i) {
      const EntryRule rule(notation, steps_per_one(tree.arity), i, i == 0 ? -1 : steps[i - 1]);
      if (i > 0) out.push_back(' ');
      out += std::to_string(rule.entry(steps[i]));
    }
  }
}

void parse_notation(std::string_view text, Notation notation, Shapes& out, bool with_marks) {
  require_fit(notation, out.arity);
  if (notation == Notation::tableau) fail(ErrorKind::misuse, "a tableau is for display only");
  const std::size_t first = text.find_first_not_of(" \t");
  if (notation == Notation::shape || (first != std::string_view::npos && text[first] == '.')) {
    parse_shape(text, out, with_marks);
    return;
  }
  if (with_marks) fail(ErrorKind::misuse, "only shape text shows a tree's colours");
  SequenceReader reader(text, out.arity);
  append_tree(notation == Notation::bits ? reader.read_bits() : reader.read_numbers(notation),
              is_by_level(notation), out);
}

}  // namespace treepack
