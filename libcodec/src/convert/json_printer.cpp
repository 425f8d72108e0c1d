// A tree per line: each node's values, then `children`, or `left` and `right`.
#include <utility>

#include "convert/printer.h"

namespace treepack {
namespace {

class JsonPrinter final : public Printer {
 public:
  using Printer::Printer;

 private:
  bool is_binary() const { return shapes().arity == kBinary; }

  void begin_block() override {
    keys_.clear();
    if (values().fields().empty()) return;
    // All three are kept for the structure, so that a reader never has to guess the arity.
    for (const std::string& name :
         distinct_names(values().fields(), {"children", "left", "right"})) {
      put_json_string(name, keys_.emplace_back());
      keys_.back() += ':';
    }
  }

  void print_tree(std::uint32_t tree, std::uint64_t /*number*/) override {
    if (is_empty(tree)) {
      out_ += "null";
      values().for_each(Scope::tree, tree, [&](const FieldValue&) {
        warn("an empty tree is written as null, without its values");
      });
    }
    walk(
        tree, [&](const NodeVisit& visit) { open_node(visit, tree); },
        [&](const NodeVisit& visit) {
          put_empty_positions(visit.next_slot, shapes().arity);
          out_ += is_binary() ? "}" : "]}";
        });
    out_ += '\n';
  }

  void open_node(const NodeVisit& visit, std::uint32_t tree) {
    if (!visit.is_root()) {
      put_empty_positions(ancestors().back().next_slot, visit.slot);
      begin_position(visit.slot);
    }
    out_ += '{';
    for_each_value(visit, tree, [&](const FieldValue& value) {
      out_ += keys_[value.field];
      put_json(value, out_);
      out_ += ',';
    });
    if (!is_binary()) out_ += "\"children\":[";
  }

  void begin_position(std::uint32_t slot) {
    if (slot > 0) out_ += ',';
    if (is_binary()) out_ += slot == 0 ? "\"left\":" : "\"right\":";
  }

  void put_empty_positions(std::uint32_t from, std::uint32_t to) {
    for (std::uint32_t slot = from; slot < to; ++slot) {
      begin_position(slot);
      out_ += "null";
    }
  }

  std::vector<std::string> keys_;
};

}  // namespace

std::unique_ptr<Printer> make_json_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<JsonPrinter>(sink, std::move(options));
}

}  // namespace treepack
