// A Graphviz digraph per tree. A node shows its label, then a line for each other value.
#include <utility>

#include "base/unicode.h"
#include "convert/printer.h"

namespace treepack {
namespace {

// Graphviz refuses a string of 16 KiB, and cannot lay out a very wide node.
constexpr std::size_t kLongestLine = 500;

class DotPrinter final : public Printer {
 public:
  using Printer::Printer;

 private:
  void begin_block() override {
    label_ = label_field();
    names_ = distinct_names(values().fields(), {});
  }

  void print_tree(std::uint32_t tree, std::uint64_t number) override {
    if (is_empty(tree)) {
      values().for_each(Scope::tree, tree, [&](const FieldValue&) {
        warn("an empty tree is drawn as an empty graph, without its values");
      });
    }
    put_decimal(number, out_ += "digraph tree");
    out_ += " {\n  ordering=out;\n  node [shape=box];\n";
    const std::uint32_t root = shapes().tree_starts[tree];
    walk(
        tree,
        [&](const NodeVisit& visit) {
          put_decimal(visit.node - root, out_ += "  n");
          put_label(visit, tree);
          if (!visit.is_root()) put_edge(visit, root);
        },
        [](const NodeVisit&) {});
    out_ += "}\n";
  }

  void put_label(const NodeVisit& visit, std::uint32_t tree) {
    out_ += " [label=\"";
    line_length_ = 0;
    piece_start_ = out_.size();
    const FieldValue label = values().find(label_, visit.node);
    put_text(plain_text(label));
    bool first = !label;
    for_each_value(visit, tree, [&](const FieldValue& value) {
      if (value.field == label_) return;
      if (!std::exchange(first, false)) break_line();
      put_text(names_[value.field]);
      out_ += '=';
      put_text(plain_text(value));
    });
    out_ += "\"];\n";
  }

  void put_edge(const NodeVisit& visit, std::uint32_t root) {
    put_decimal(visit.parent - root, out_ += "  n");
    put_decimal(visit.node - root, out_ += " -> n");
    if (shapes().arity == kBinary) {
      out_ += visit.slot == 0 ? " [label=\"left\"]" : " [label=\"right\"]";
    } else if (shapes().arity != kOrdered) {
      put_decimal(visit.slot, out_ += " [label=\"");
      out_ += "\"]";
    }
    out_ += ";\n";
  }

  void break_line() {
    out_ += "\\n";
    line_length_ = 0;
    if (out_.size() - piece_start_ < kLongestLine) return;
    out_ += "\" + \"";
    piece_start_ = out_.size();
  }

  void put_text(std::string_view text) {
    while (!text.empty()) {
      if (++line_length_ > kLongestLine) break_line();
      const char* const start = text.data();
      const char32_t code = take_utf8(text);
      if (code == '\n') {
        break_line();
      } else if (code == '"' || code == '\\') {
        (out_ += '\\') += *start;
      } else if (code == '&') {
        out_ += "&amp;";
      } else if (code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >> 11) == (0xD800 >> 11)) {
        out_ += "\\\\u";
        for (int shift = 12; shift >= 0; shift -= 4) out_ += "0123456789abcdef"[code >> shift & 15];
      } else {
        out_.append(start, static_cast<std::size_t>(text.data() - start));
      }
    }
  }

  std::uint32_t label_ = kAbsentField;
  std::vector<std::string> names_;
  std::size_t line_length_ = 0;  // In characters.
  std::size_t piece_start_ = 0;  // Where the open string began in the buffer.
};

}  // namespace

std::unique_ptr<Printer> make_dot_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<DotPrinter>(sink, std::move(options));
}

}  // namespace treepack
