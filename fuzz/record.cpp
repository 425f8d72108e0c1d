// Through the C interface: any record is refused, or is the one spelling of the tree that it holds.
//
// An input is a byte for a size, a stored schema of that size without its checksum, and a record,
// also without one.
#include <random>

#include "base/bytes.h"
#include "base/checksum.h"
#include "c_context.h"
#include "random_forest.h"
#include "samples.h"

namespace treepack::fuzz {
namespace {

Owned<treepack_codec> codec_for(treepack_context* context, const treepack_schema* schema) {
  treepack_codec* codec = nullptr;
  expect(treepack_codec_new(context, schema, &codec) == TREEPACK_OK, "a schema has a codec");
  return {codec, treepack_codec_free};
}

// Asks for the size first, so that the buffer has no byte to spare.
std::string encode(treepack_context* context, treepack_codec* codec, const treepack_tree& tree) {
  std::size_t size = 0;
  treepack_record_encode(context, codec, &tree, nullptr, 0, &size);
  std::vector<char> record(size);
  expect(treepack_record_encode(context, codec, &tree, record.data(), size, &size) == TREEPACK_OK,
         "a sound tree can be encoded");
  return {record.data(), size};
}

void check_record(treepack_context* context, const treepack_schema* schema,
                  std::string_view bytes) {
  const std::vector<char> record(bytes.begin(), bytes.end());
  const char* const data = record.empty() ? "" : record.data();
  const Owned<treepack_codec> codec = codec_for(context, schema);
  std::size_t nodes = 0;
  treepack_tree tree{};
  bool has_parts =
      was_decoded(treepack_record_nodes(context, codec.get(), data, record.size(), &nodes));
  has_parts &= was_decoded(treepack_record_shape(context, codec.get(), data, record.size(), &tree));
  for (std::size_t column = 0; column < treepack_schema_column_count(schema); ++column) {
    treepack_column values{};
    has_parts &= was_decoded(
        treepack_record_column(context, codec.get(), data, record.size(), column, &values));
  }
  if (!was_decoded(treepack_record_decode(context, codec.get(), data, record.size(), &tree)))
    return;
  expect(has_parts && nodes == tree.nodes, "each part of a sound record can be read alone");
  expect(encode(context, codec_for(context, schema).get(), tree) == bytes, "a tree has one record");
}

void check(std::string_view input) {
  Choices choices(input);
  std::string stored(choices.bytes(choices.below(256)));
  const std::uint32_t sum = checksum(stored);
  put_word(stored, sum);
  const Owned<treepack_context> context = limited_context();
  treepack_schema* schema = nullptr;
  if (!was_decoded(treepack_schema_decode(context.get(), stored.data(), stored.size(), &schema))) {
    return;
  }
  const Owned<treepack_schema> owner(schema, treepack_schema_free);
  std::string record(choices.rest());
  if (treepack_schema_flags(schema) == TREEPACK_CHECKSUM) put_word(record, checksum(record, sum));
  check_record(context.get(), schema, record);
}

// Arrays that suit a column of any type, and one whose keys are sorted.
struct AnyValues {
  AnyValues(std::size_t rows, std::mt19937_64& random) : equal(rows, random() % 9) {
    const std::uint64_t base = random() % 2 * 5000;
    for (std::size_t row = 0; row < rows; ++row) {
      words.push_back(base + random() % 100);
      decimals.push_back({static_cast<std::int64_t>(random() % 999), -2});
      strings.push_back({"abc", random() % 4});
      flags.push_back(random() % 2);
    }
  }

  treepack_column for_column(const treepack_column_spec& spec) const {
    const void* values = (spec.flags & TREEPACK_SORTED) != 0 ? equal.data() : words.data();
    if (spec.type == TREEPACK_DECIMAL) values = decimals.data();
    if (spec.type == TREEPACK_BYTES) values = strings.data();
    return {values, (spec.flags & TREEPACK_NULLABLE) != 0 ? flags.data() : nullptr};
  }

  std::vector<std::uint64_t> equal;
  std::vector<std::uint64_t> words;
  std::vector<treepack_decimal> decimals;
  std::vector<treepack_bytes> strings;
  std::vector<std::uint8_t> flags;
};

std::string seed_input(std::uint32_t number) {
  constexpr unsigned kArities[] = {kOrdered, kBinary, kBinary, 5};
  std::mt19937_64 random(number);
  Shapes shape{kArities[number % 4]};
  add_random_tree(shape, number % 13 == 12 ? 2100 : number * number % 71, random);
  const AnyValues values(shape.node_count() + 1, random);
  std::vector<treepack_column_spec> specs;
  std::vector<treepack_column> columns;
  for (auto left = shape.node_count() > 100 ? 0 : random() % 4; left > 0; --left) {
    treepack_column_spec spec{"c", static_cast<int>(random() % 7), number % 7 % 4};
    if (shape.arity == kBinary && random() % 3 == 0) spec = {"k", TREEPACK_INT64, TREEPACK_SORTED};
    if (spec.type == TREEPACK_INT64 && random() % 2 == 0) spec.width = 20;
    specs.push_back(spec);
    columns.push_back(values.for_column(spec));
  }
  const Owned<treepack_context> context = limited_context();
  const unsigned flags = number % 5 == 0 ? TREEPACK_CHECKSUM : 0;
  treepack_schema* schema = nullptr;
  treepack_schema_new(context.get(), shape.arity, specs.data(), specs.size(), flags, &schema);
  const Owned<treepack_schema> owner(schema, treepack_schema_free);
  const std::string record =
      encode(context.get(), codec_for(context.get(), schema).get(),
             {shape.node_count(), shape.child_counts.data(), shape.slots.data(), columns.data()});
  std::string stored(255, '\0');
  std::size_t size = 0;
  treepack_schema_encode(context.get(), schema, stored.data(), stored.size(), &size);
  stored.resize(size - sizeof(std::uint32_t));
  return static_cast<char>(stored.size()) + stored +
         record.substr(0, record.size() - (flags == 0 ? 0 : sizeof(std::uint32_t)));
}

Inputs seeds() {
  Inputs inputs;
  for (std::uint32_t number = 0; number < 60; ++number) inputs.push_back(seed_input(number));
  return inputs;
}

// Node counts at the edges of the indexes, the limits and the format.
Inputs dictionary() {
  Inputs words;
  for (const std::uint64_t nodes : {2048U, 2049U, 1U << 14, kMaxNodes}) {
    put_varint(words.emplace_back(), nodes);
  }
  return words;
}

}  // namespace

Harness record_harness() { return {"record", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
