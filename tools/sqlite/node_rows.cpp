#include "node_rows.h"

#include "block/block.h"
#include "convert/printer.h"

namespace treepack::sqlite {
namespace {

// Prints into rows, and nothing to its sink.
class RowPrinter final : public Printer {
 public:
  RowPrinter(Sink& unused, std::uint64_t first_id, std::vector<NodeRow>& rows)
      : Printer(unused, {}), first_id_(first_id), rows_(rows) {}

 private:
  void begin_block() override {
    for (const std::string& name : distinct_names(values().fields(), {})) {
      put_json_string(name, keys_.emplace_back());
    }
    budget().take_memory(shapes().node_count(), sizeof(NodeRow));
    rows_.reserve(shapes().node_count());
  }

  void print_tree(std::uint32_t tree, std::uint64_t number) override {
    const auto add_row = [&](const NodeVisit& visit) {
      rows_.push_back({first_id_ + visit.node,
                       visit.is_root() ? std::nullopt : std::optional(first_id_ + visit.parent),
                       number, static_cast<std::uint32_t>(ancestors().size()), visit.slot,
                       json_object(visit, tree)});
    };
    walk(tree, add_row, [](const NodeVisit&) {});
  }

  std::string json_object(const NodeVisit& visit, std::uint32_t tree) {
    std::string json = "{";
    for_each_value(visit, tree, [&](const FieldValue& value) {
      const std::size_t before = json.size();
      if (before > 1) json += ',';
      json.append(keys_[value.field]) += ':';
      put_value(value, kJsonList, json, [&](const ValueCell& cell) { put_cell(cell, json); });
      // A string can hold twice its length.
      budget().take_memory(json.size() - before, 2);
    });
    return json + '}';
  }

  // SQLite's JSON has no NaN or Infinity, and spells them as below.
  void put_cell(const ValueCell& cell, std::string& json) {
    const std::string_view text = text_of(cell);
    if (values().is_text(cell)) return put_json_string(text, json);
    json += text == "NaN"         ? "null"
            : text == "Infinity"  ? "9e999"
            : text == "-Infinity" ? "-9e999"
                                  : text;
  }

  std::uint64_t first_id_;
  std::vector<NodeRow>& rows_;
  std::vector<std::string> keys_;
};

}  // namespace

NodeRows::NodeRows(std::string_view packed) : packed_(packed) {
  MemorySource whole(packed_);
  for (FrameReader frames(whole, Limits{}); frames.next();) continue;
  load_block();
}

void NodeRows::advance() {
  if (++next_ == rows_.size()) load_block();
}

void NodeRows::load_block() {
  rows_.clear();
  next_ = 0;
  while (rows_.empty()) {
    const std::optional<Frame> frame = frames_.next();
    if (!frame) return;
    if (frame->header.trees == 0) continue;
    Budget budget(Limits{});
    const Block block = decode_block(*frame, budget);
    std::string nothing;
    StringSink sink(nothing);
    RowPrinter(sink, nodes_before_, rows_)
        .print(block,
               {.count = block.forest.shapes.tree_count(), .first_in_file = frame->first_tree},
               budget);
    nodes_before_ += rows_.size();
  }
}

}  // namespace treepack::sqlite
