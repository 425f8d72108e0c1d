#include "treepack/node_json.h"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/failure.h"
#include "base/io.h"
#include "block/block.h"
#include "convert/printer.h"
#include "file/frame.h"
#include "forest/forest_state.h"

namespace treepack {

namespace {

Frame read_described_frame(const RandomSource& source, const BlockInfo& block,
                           const Limits& limits) {
  const std::uint64_t size = size_of(source);
  if (block.offset > size || block.size > size - block.offset) {
    fail(ErrorKind::misuse, "there is no such block");
  }
  std::string bytes(std::min<std::uint64_t>(block.size, kMaxFrameHeaderSize), '\0');
  read_at(source, block.offset, bytes);
  const std::optional<FrameHeader> header = parse_frame_header(bytes);
  require(header && header->kind == FrameKind::block && header->trees == block.trees &&
              header->payload_size < block.size && header->frame_size() == block.size,
          "a frame does not match the index");
  Budget::check(header->payload_size, "bytes of memory", limits.memory);
  bytes.resize(block.size - header->size);
  read_at(source, block.offset + header->size, bytes);
  return make_frame(*header, std::move(bytes), block.offset);
}

}  // namespace

class NoOutput final : public Sink {
  Status write(std::string_view /*bytes*/) override { return {}; }
};

// Prints into strings, and nothing to its sink.
class ObjectPrinter final : public Printer {
 public:
  ObjectPrinter(Sink& unused, const ForestState& forest, std::span<const Column> columns,
                const Limits& limits)
      : Printer(unused, {}), forest_(forest), limits_(limits), spending_(limits) {
    take_values(forest.data.shapes, columns, spending_);
    for (const std::string& name : distinct_names(values().fields(), {})) {
      put_json_string(name, keys_.emplace_back());
    }
  }

  std::string object_of(std::uint32_t node, std::size_t max_size) {
    // A list is stopped midway only by the limit on memory, of which its text may take a third.
    Limits tightened = limits_;
    if (max_size < limits_.memory / 3) tightened.memory = std::uint64_t{3} * max_size;
    spending_ = Budget(tightened);
    std::string json = "{";
    try {
      put_members(node, max_size, json);
    } catch (const Failure& failure) {
      if (failure.error.kind != ErrorKind::over_limit || json.size() < max_size) throw;
    }
    json += '}';
    if (json.size() > max_size) fail(ErrorKind::buffer_too_small, "the values are too long");
    return json;
  }

 private:
  void print_tree(std::uint32_t /*tree*/, std::uint64_t /*number*/) override {}

  void put_members(std::uint32_t node, std::size_t max_size, std::string& json) {
    const NodeVisit visit{.node = node, .parent = forest_.topology.parents[node]};
    const std::uint32_t tree = visit.is_root() ? tree_of(forest_.data.shapes, node) : 0;
    for_each_value(visit, tree, [&](const FieldValue& value) {
      const std::size_t before = json.size();
      if (before > max_size) return;
      if (before > 1) json += ',';
      json.append(keys_[value.field]) += ':';
      put_json(value, json);
      // A string can hold twice its length.
      spending_.take_memory(json.size() - before, 2);
      spending_.take_work(json.size() - before);
    });
  }

  const ForestState& forest_;
  Limits limits_;
  Budget spending_;
  std::vector<std::string> keys_;
};

struct NodeJson::State {
  State(Forest forest, std::vector<Column> stored, const Limits& allowed)
      : shapes(std::move(forest)), columns(std::move(stored)), limits(allowed) {}

  Forest shapes;
  // As they were stored. A Forest drops the hidden ones, which say how to read others.
  std::vector<Column> columns;
  Limits limits;
  NoOutput sink;
  std::optional<ObjectPrinter> printer;
};

Result<NodeJson> NodeJson::read(const RandomSource& source, const BlockInfo& block,
                                const Limits& limits) noexcept {
  return guarded([&] {
    Budget budget(limits);
    ForestData forest = locating_at(block.offset, [&] {
      return decode_block(read_described_frame(source, block, limits), budget).forest;
    });
    report_progress({block.trees, block.size});
    std::vector<Column> columns = std::exchange(forest.columns, {});
    return NodeJson(std::make_unique<State>(ForestState::wrap(std::move(forest), budget),
                                            std::move(columns), limits));
  });
}

NodeJson::NodeJson(std::unique_ptr<State> state) : state_(std::move(state)) {}
NodeJson::NodeJson(NodeJson&&) noexcept = default;
NodeJson& NodeJson::operator=(NodeJson&&) noexcept = default;
NodeJson::~NodeJson() = default;

const Forest& NodeJson::shapes() const noexcept { return state_->shapes; }

Result<std::string> NodeJson::values(std::size_t node, std::size_t max_size) noexcept {
  Result<std::string> json = guarded([&] {
    if (!state_ || node >= shapes().node_count()) fail(ErrorKind::misuse, "there is no such node");
    auto& [forest, columns, limits, sink, printer] = *state_;
    if (!printer) printer.emplace(sink, ForestState::of(forest), columns, limits);
    return printer->object_of(static_cast<std::uint32_t>(node), max_size);
  });
  // A printer that was stopped inside a list cannot go on.
  if (!json && state_) state_->printer.reset();
  return json;
}

}  // namespace treepack
