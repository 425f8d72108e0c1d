// Format: records.md, "The record".
// A record:  node count (a varint)  shape  columns  padding  [checksum]
#include "base/budget.h"
#include "base/checksum.h"
#include "record/columns.h"
#include "record/forest_bridge.h"
#include "record/shape_field.h"
#include "treepack/record.h"

namespace treepack {
namespace {

using record::Packer;
using record::Unpacker;
using record::Workspace;

constexpr std::size_t kRecordChecksumSize = sizeof(std::uint32_t);
// A schema of thousands of columns gets its room only when a record needs it.
constexpr std::uint64_t kMostRoomInAdvance = std::uint64_t{32} << 20;
// Beyond a step for each value. The largest index is the slowest shape.
constexpr std::uint64_t kShapeStepsPerNode = 20;

void put_count(Packer& out, std::uint32_t count) {
  for (; count >= 0x80; count >>= 7) out.put((count & 0x7F) | 0x80, 8);
  out.put(count, 8);
}

std::uint32_t get_count(Unpacker& in) {
  std::uint64_t count = 0;
  for (unsigned shift = 0;; shift += 7) {
    const std::uint64_t byte = in.get(8);
    count |= (byte & 0x7F) << shift;
    require(count <= kMaxNodes && (shift < 28 || byte < 0x80), "a node count is out of range");
    if (byte >= 0x80) continue;
    require(byte != 0 || shift == 0, "a varint is longer than it need be");
    return static_cast<std::uint32_t>(count);
  }
}

std::uint32_t schema_seed(const Schema& schema) {
  const std::string stored = unwrap(encode_schema(schema));
  return load<std::uint32_t>(&stored[stored.size() - kRecordChecksumSize]);
}

template <class State, class Work>
auto using_state(const std::unique_ptr<State>& state, Work work) noexcept {
  return caught([&] {
    if (!state) fail(ErrorKind::misuse, "the object has been moved from");
    return work(*state);
  });
}

}  // namespace

struct RecordCodec::State {
  State(const Schema& described, const Limits& allowed)
      : schema(described),
        limits(allowed),
        seed(schema_seed(schema)),
        bytes_per_node(Workspace::bytes_per_node(schema)),
        shape(schema.arity),
        room(schema, static_cast<std::uint32_t>(std::min<std::uint64_t>(
                         {kMaxIndexedNodes, limits.nodes,
                          std::min(limits.memory, kMostRoomInAdvance) / bytes_per_node}))),
        decoded(schema.columns.size()) {}

  Budget charge(std::uint64_t nodes) const {
    Budget budget(limits);
    Budget::check(nodes, "nodes", std::min<std::uint64_t>(limits.nodes, kMaxNodes));
    budget.take_memory(nodes, bytes_per_node);
    budget.take_work(nodes, kShapeStepsPerNode + schema.columns.size());
    return budget;
  }

  void make_room(std::uint64_t nodes) {
    charge(nodes);
    if (nodes > room.capacity) room = Workspace(schema, static_cast<std::uint32_t>(nodes));
  }

  std::size_t encode(const TreeArrays& tree, std::span<char> buffer) {
    make_room(tree.nodes);
    record::check_columns(schema, tree);
    Packer out(buffer);
    put_count(out, static_cast<std::uint32_t>(tree.nodes));
    shape.put(out, tree, room);
    for (std::size_t at = 0; at < schema.columns.size(); ++at) {
      record::put_column(out, schema.columns[at], tree.columns[at], tree, room);
    }
    out.pad();
    if (schema.checksum) {
      const std::uint32_t sum =
          checksum({buffer.data(), std::min(out.size(), buffer.size())}, seed);
      out.append(&sum, sizeof sum);
    }
    if (out.size() > buffer.size()) {
      fail_at(ErrorKind::buffer_too_small, out.size(),
              "the record needs " + std::to_string(out.size()) + " bytes");
    }
    return out.size();
  }

  Unpacker open(std::string_view bytes) const {
    if (!schema.checksum) return Unpacker(bytes);
    Unpacker(bytes).expect(8 * (kRecordChecksumSize + 1));
    const std::string_view body = bytes.substr(0, bytes.size() - kRecordChecksumSize);
    require(load<std::uint32_t>(&bytes[body.size()]) == checksum(body, seed),
            "the record fails its checksum: it is damaged, or has another schema");
    return Unpacker(body);
  }

  // A count is believed only if there are bits enough for a shape of that size.
  std::uint32_t read_count(Unpacker& in) {
    const std::uint32_t nodes = get_count(in);
    Budget::check(nodes, "nodes", limits.nodes);
    in.expect(shape.bits(nodes));
    return nodes;
  }

  TreeArrays read_shape(Unpacker& in) {
    const std::uint32_t nodes = read_count(in);
    make_room(nodes);
    shape.get(in, nodes, room);
    return {nodes, room.child_counts, schema.arity == kOrdered ? nullptr : room.slots};
  }

  TreeArrays skip_shape(Unpacker& in) {
    const std::uint32_t nodes = read_count(in);
    make_room(nodes);
    in.skip(shape.bits(nodes));
    return {nodes};
  }

  TreeArrays decode(std::string_view bytes) {
    Unpacker in = open(bytes);
    TreeArrays tree = read_shape(in);
    for (std::size_t at = 0; at < decoded.size(); ++at) {
      decoded[at] = record::get_column(in, schema.columns[at], room.columns[at], tree, room);
    }
    in.skip_padding();
    require(in.bits_left() == 0, "unused bytes follow the record");
    tree.columns = decoded;
    return tree;
  }

  ColumnArray decode_column(std::string_view bytes, std::size_t number) {
    if (number >= schema.columns.size()) fail(ErrorKind::misuse, "there is no such column");
    const RecordColumn& column = schema.columns[number];
    Unpacker in = open(bytes);
    const TreeArrays tree = column.sorted ? read_shape(in) : skip_shape(in);
    for (std::size_t at = 0; at < number; ++at) {
      record::skip_column(in, schema.columns[at], tree.nodes);
    }
    return record::get_column(in, column, room.columns[number], tree, room);
  }

  Schema schema;
  Limits limits;
  std::uint32_t seed;
  std::uint64_t bytes_per_node;
  record::ShapeField shape;
  Workspace room;
  std::vector<ColumnArray> decoded;
};

Result<RecordCodec> RecordCodec::create(const Schema& schema, const Limits& limits) noexcept {
  return guarded([&] {
    record::check_schema(schema);
    Budget::check(schema.columns.size(), "columns", limits.columns);
    return RecordCodec(std::make_unique<State>(schema, limits));
  });
}

RecordCodec::RecordCodec(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
RecordCodec::RecordCodec(RecordCodec&&) noexcept = default;
RecordCodec& RecordCodec::operator=(RecordCodec&&) noexcept = default;
RecordCodec::~RecordCodec() = default;

const Schema& RecordCodec::schema() const noexcept { return state_->schema; }
const Limits& RecordCodec::limits() const noexcept { return state_->limits; }

std::size_t RecordCodec::size_bound(std::size_t nodes, std::size_t value_bytes) noexcept {
  if (!state_) return 0;
  const auto count = static_cast<std::uint32_t>(std::min<std::size_t>(nodes, kMaxNodes));
  Wide bits = state_->shape.bits(count);
  for (const RecordColumn& column : schema().columns) {
    bits += record::column_bits_bound(column, count, value_bytes);
  }
  const Wide bytes = (bit_length(count | 1) + 6) / 7 + (bits + 7) / 8 + value_bytes +
                     (schema().checksum ? kRecordChecksumSize : 0);
  return static_cast<std::size_t>(std::min<Wide>(bytes, SIZE_MAX));
}

Result<std::size_t> RecordCodec::encode(const TreeArrays& tree, std::span<char> buffer) noexcept {
  return using_state(state_, [&](State& state) { return state.encode(tree, buffer); });
}

Result<std::size_t> RecordCodec::encode(const Forest& forest, std::size_t tree,
                                        std::span<char> buffer) noexcept {
  return using_state(state_, [&](State& state) {
    return state.encode(record::ForestTree(state.schema, forest, tree).arrays(), buffer);
  });
}

Result<TreeArrays> RecordCodec::decode(std::string_view record) noexcept {
  return using_state(state_, [&](State& state) { return state.decode(record); });
}

Result<Forest> RecordCodec::decode_forest(std::string_view record) noexcept {
  return using_state(state_, [&](State& state) {
    const TreeArrays tree = state.decode(record);
    Budget budget = state.charge(tree.nodes);
    return record::to_forest(state.schema, tree, budget);
  });
}

Result<std::size_t> RecordCodec::node_count(std::string_view record) noexcept {
  return using_state(state_, [&](State& state) -> std::size_t {
    Unpacker in = state.open(record);
    return state.read_count(in);
  });
}

Result<TreeArrays> RecordCodec::decode_shape(std::string_view record) noexcept {
  return using_state(state_, [&](State& state) {
    Unpacker in = state.open(record);
    return state.read_shape(in);
  });
}

Result<ColumnArray> RecordCodec::decode_column(std::string_view record,
                                               std::size_t column) noexcept {
  return using_state(state_, [&](State& state) { return state.decode_column(record, column); });
}

}  // namespace treepack
