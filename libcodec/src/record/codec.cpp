// Format: records.md, "The record".
// A record:  node count (a varint)  shape  columns  padding  [checksum]
#include "base/budget.h"
#include "base/checksum.h"
#include "record/columns.h"
#include "record/dictionary/coded_column.h"
#include "record/evolution.h"
#include "record/forest_bridge.h"
#include "record/named_columns.h"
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
// The letters of a string are not counted, since each takes a bit of the record.
constexpr std::uint64_t kCodedStepsPerValue = 8;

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
  const std::string stored = record::stored_schema(schema);
  return load<std::uint32_t>(&stored[stored.size() - kRecordChecksumSize]);
}

record::Dictionaries ready_dictionaries(const Schema& schema, const Limits& limits) {
  Budget budget(limits);
  return record::read_dictionaries(schema, budget);
}

Schema with_made_columns(Schema schema, const std::optional<record::Evolution>& evolution) {
  if (evolution) {
    const std::vector<RecordColumn>& made = evolution->made_columns();
    schema.columns.insert(schema.columns.end(), made.begin(), made.end());
  }
  return schema;
}

std::uint64_t steps_for_node(const Schema& schema) {
  std::uint64_t steps = kShapeStepsPerNode;
  for (const RecordColumn& column : schema.columns)
    steps += column.dictionary.empty() ? 1 : kCodedStepsPerValue;
  return steps;
}

void check_for_codec(const Schema& schema, const Limits& limits) {
  record::check_schema(schema);
  Budget::check(schema.columns.size(), "columns", limits.columns);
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
  State(const Schema& written, std::optional<record::Evolution> changes, const Limits& allowed)
      : schema(written),
        evolution(std::move(changes)),
        limits(allowed),
        seed(schema_seed(schema)),
        dictionaries(ready_dictionaries(schema, limits)),
        bytes_per_node(Workspace::bytes_per_node(with_made_columns(schema, evolution))),
        steps_per_node(steps_for_node(with_made_columns(schema, evolution))),
        shape(schema),
        room(with_made_columns(schema, evolution),
             static_cast<std::uint32_t>(std::min<std::uint64_t>(
                 {kMaxIndexedNodes, limits.nodes,
                  std::min(limits.memory, kMostRoomInAdvance) / bytes_per_node}))),
        decoded(schema.columns.size()) {}

  const Schema& shown_schema() const { return evolution ? evolution->wanted() : schema; }

  record::CodedColumn coded(std::size_t number) const {
    return {schema.columns[number], *dictionaries[number], room.columns[number]};
  }

  Budget charge(std::uint64_t nodes) const {
    Budget budget(limits);
    Budget::check(nodes, "nodes", std::min<std::uint64_t>(limits.nodes, kMaxNodes));
    budget.take_memory(nodes, bytes_per_node);
    budget.take_work(nodes, steps_per_node);
    return budget;
  }

  // Returns the room that it replaces, if any.
  std::optional<Workspace> make_room(std::uint64_t nodes) {
    charge(nodes);
    if (nodes <= room.capacity) return std::nullopt;
    return std::exchange(
        room, Workspace(with_made_columns(schema, evolution), static_cast<std::uint32_t>(nodes)));
  }

  void check_can_encode() const {
    if (evolution) fail(ErrorKind::misuse, "a codec that was made for reading cannot encode");
  }

  std::size_t encode(const TreeArrays& tree, std::span<char> buffer) {
    // The tree may hold what was last decoded.
    const std::optional<Workspace> old_room = make_room(tree.nodes);
    record::check_columns(schema, tree);
    Packer out(buffer);
    put_count(out, static_cast<std::uint32_t>(tree.nodes));
    shape.put(out, tree, room);
    for (std::size_t at = 0; at < schema.columns.size(); ++at) {
      if (dictionaries[at]) {
        coded(at).put(out, tree.columns[at], tree, room);
      } else {
        record::put_column(out, schema.columns[at], tree.columns[at], tree, room);
      }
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

  ColumnArray read_column(Unpacker& in, std::size_t number, const TreeArrays& tree) {
    if (dictionaries[number]) return coded(number).get(in, tree, room);
    return record::get_column(in, schema.columns[number], room.columns[number], tree, room);
  }

  TreeArrays decode(std::string_view bytes) {
    Unpacker in = open(bytes);
    TreeArrays tree = read_shape(in);
    for (std::size_t at = 0; at < decoded.size(); ++at) decoded[at] = read_column(in, at, tree);
    in.skip_padding();
    require(in.bits_left() == 0, "unused bytes follow the record");
    tree.columns = decoded;
    return evolution ? evolution->convert(tree, room) : tree;
  }

  // A column with a dictionary can be passed only by decoding it, which needs the shape.
  std::pair<ColumnArray, std::size_t> read_one_column(Unpacker& in, std::size_t number) {
    const bool needs_shape = schema.columns[number].sorted ||
                             std::ranges::any_of(std::span(dictionaries).first(number + 1),
                                                 [](const auto& each) { return each != nullptr; });
    const TreeArrays tree = needs_shape ? read_shape(in) : skip_shape(in);
    for (std::size_t at = 0; at < number; ++at) {
      if (dictionaries[at]) {
        read_column(in, at, tree);
      } else {
        record::skip_column(in, schema.columns[at], tree.nodes);
      }
    }
    return {read_column(in, number, tree), tree.nodes};
  }

  ColumnArray decode_column(std::string_view bytes, std::size_t number) {
    if (number >= shown_schema().columns.size()) fail(ErrorKind::misuse, "there is no such column");
    Unpacker in = open(bytes);
    if (!evolution) return read_one_column(in, number).first;
    const std::size_t source = evolution->source(number);
    if (source == record::Evolution::kAdded)
      return evolution->convert(number, {}, skip_shape(in).nodes, room);
    const auto [array, nodes] = read_one_column(in, source);
    return evolution->convert(number, array, nodes, room);
  }

  Schema schema;  // Of the records.
  std::optional<record::Evolution> evolution;
  std::optional<record::ColumnNames> names;  // Made when first needed.
  Limits limits;
  std::uint32_t seed;
  record::Dictionaries dictionaries;
  std::uint64_t bytes_per_node;
  std::uint64_t steps_per_node;
  record::ShapeField shape;
  Workspace room;
  std::vector<ColumnArray> decoded;
};

Result<RecordCodec> RecordCodec::create(const Schema& schema, const Limits& limits) noexcept {
  return guarded([&] {
    check_for_codec(schema, limits);
    return RecordCodec(std::make_unique<State>(schema, std::nullopt, limits));
  });
}

Result<RecordCodec> RecordCodec::for_reading(const Schema& written, const Schema& wanted,
                                             const Limits& limits) noexcept {
  return guarded([&] {
    check_for_codec(written, limits);
    check_for_codec(wanted, limits);
    return RecordCodec(
        std::make_unique<State>(written, record::Evolution(written, wanted), limits));
  });
}

RecordCodec::RecordCodec(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
RecordCodec::RecordCodec(RecordCodec&&) noexcept = default;
RecordCodec& RecordCodec::operator=(RecordCodec&&) noexcept = default;
RecordCodec::~RecordCodec() = default;

const Schema& RecordCodec::schema() const noexcept { return state_->shown_schema(); }
const Limits& RecordCodec::limits() const noexcept { return state_->limits; }

std::size_t RecordCodec::size_bound(std::size_t nodes, std::size_t value_bytes) noexcept {
  if (!state_) return 0;
  const auto count = static_cast<std::uint32_t>(std::min<std::size_t>(nodes, kMaxNodes));
  Wide bits = state_->shape.bits(count);
  for (const RecordColumn& column : state_->schema.columns) {
    bits += column.dictionary.empty() ? record::column_bits_bound(column, count, value_bytes)
                                      : record::coded_bits_bound(column, count, value_bytes);
  }
  const Wide bytes = (bit_length(count | 1) + 6) / 7 + (bits + 7) / 8 + value_bytes +
                     (state_->schema.checksum ? kRecordChecksumSize : 0);
  return static_cast<std::size_t>(std::min<Wide>(bytes, SIZE_MAX));
}

Result<std::size_t> RecordCodec::encode(const TreeArrays& tree, std::span<char> buffer) noexcept {
  return using_state(state_, [&](State& state) {
    state.check_can_encode();
    return state.encode(tree, buffer);
  });
}

Result<std::size_t> RecordCodec::encode(const Forest& forest, std::size_t tree,
                                        std::span<char> buffer) noexcept {
  return using_state(state_, [&](State& state) {
    state.check_can_encode();
    return state.encode(record::ForestTree(state.schema, forest, tree).arrays(), buffer);
  });
}

Result<std::size_t> RecordCodec::encode_by_name(const Forest& forest, std::size_t tree,
                                                std::span<char> buffer) noexcept {
  const InLibrary in_library;
  return using_state(state_, [&](State& state) {
    state.check_can_encode();
    if (tree >= forest.tree_count()) fail(ErrorKind::misuse, "there is no such tree");
    if (!state.names) state.names.emplace(state.schema);
    const record::NamedColumns named(*state.names, forest);
    const ShapeView shape = named.shapes().tree(static_cast<std::uint32_t>(tree));
    state.charge(shape.node_count());
    const std::vector<record::OwnedColumn> owned = named.columns(static_cast<std::uint32_t>(tree));
    std::vector<ColumnArray> columns;
    columns.reserve(owned.size());
    for (const record::OwnedColumn& column : owned)
      columns.push_back({column.values.data(), column.present.data()});
    return state.encode(
        {shape.node_count(), shape.child_counts.data(), shape.slots.data(), columns}, buffer);
  });
}

Result<TreeArrays> RecordCodec::decode(std::string_view record) noexcept {
  return using_state(state_, [&](State& state) { return state.decode(record); });
}

Result<Forest> RecordCodec::decode_forest(std::string_view record) noexcept {
  return using_state(state_, [&](State& state) {
    const TreeArrays tree = state.decode(record);
    Budget budget = state.charge(tree.nodes);
    return record::to_forest(state.shown_schema(), tree, budget);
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
