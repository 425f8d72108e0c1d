// Through the C interface: any record is refused, or is the one spelling of the tree that it holds.
//
// An input is two bytes for a size, a stored schema of that size without its checksum, and a
// record, also without one.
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

// Gives null if the schema's names are ambiguous, or training would be slow.
Owned<treepack_schema> trained_on(treepack_context* context, const treepack_schema* schema,
                                  const treepack_tree& tree) {
  if (tree.nodes > 100 || treepack_schema_column_count(schema) > 4)
    return {nullptr, treepack_schema_free};
  treepack_forest* forest = nullptr;
  expect(treepack_forest_new(context, schema, &tree, &forest) == TREEPACK_OK,
         "a sound tree makes a forest");
  const Owned<treepack_forest> owner(forest, treepack_forest_free);
  const treepack_forest* const samples[] = {forest, forest, forest, forest};
  treepack_schema* trained = nullptr;
  const treepack_status status =
      treepack_schema_train(context, schema, samples, 1 + tree.nodes % 4, 2000, &trained);
  expect(status == TREEPACK_OK || status == TREEPACK_MISUSE, "a schema can be trained");
  return {trained, treepack_schema_free};
}

// Reads the record with the columns reversed, one added, and each widened if it can be.
void check_evolution(treepack_context* context, const treepack_schema* schema,
                     std::string_view record) {
  std::vector<treepack_column_spec> specs(treepack_schema_column_count(schema));
  for (std::size_t at = 0; at < specs.size(); ++at) {
    treepack_column_spec& spec = specs[specs.size() - 1 - at];
    treepack_schema_column(context, schema, at, &spec);
    const auto wider = static_cast<int>((record.size() + at) % 7);
    if (spec.type == TREEPACK_FLOAT32) spec.type = TREEPACK_FLOAT64;
    if (spec.type == TREEPACK_BOOL || spec.width != 0)
      spec = {spec.name, wider, spec.flags & TREEPACK_PER_TREE, 0};
    if ((spec.flags & TREEPACK_SORTED) == 0) spec.flags |= TREEPACK_NULLABLE;
  }
  specs.push_back({"added", TREEPACK_BYTES, TREEPACK_NULLABLE, 0});
  treepack_schema* wanted = nullptr;
  treepack_schema_new(context, treepack_schema_arity(schema), specs.data(), specs.size(), 0,
                      &wanted);
  const Owned<treepack_schema> owner(wanted, treepack_schema_free);
  treepack_codec* reader = nullptr;
  if (treepack_codec_for_reading(context, schema, wanted, &reader) != TREEPACK_OK) return;
  const Owned<treepack_codec> reader_owner(reader, treepack_codec_free);
  treepack_tree tree{};
  const treepack_status status =
      treepack_record_decode(context, reader, record.data(), record.size(), &tree);
  if (status == TREEPACK_OVER_LIMIT) return;
  expect(status == TREEPACK_OK, "a pair of schemas that was accepted reads every record");
  std::size_t size = 0;
  expect(treepack_record_encode(context, codec_for(context, wanted).get(), &tree, nullptr, 0,
                                &size) != TREEPACK_MISUSE,
         "a tree that is read as a schema fits it");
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
  check_evolution(context, schema, bytes);
  const Owned<treepack_schema> trained = trained_on(context, schema, tree);
  if (!trained) return;
  const Owned<treepack_codec> other = codec_for(context, trained.get());
  const std::string recoded = encode(context, other.get(), tree);
  expect(treepack_record_decode(context, other.get(), recoded.data(), recoded.size(), &tree) ==
                 TREEPACK_OK &&
             encode(context, codec.get(), tree) == bytes,
         "dictionaries change no tree");
}

void check(std::string_view input) {
  Choices choices(input);
  std::string stored(choices.bytes(choices.number(2)));
  const std::uint32_t sum = checksum(stored);
  put_word(stored, sum);
  const Owned<treepack_context> context = limited_context();
  treepack_schema* schema = nullptr;
  if (!was_decoded(treepack_schema_decode(context.get(), stored.data(), stored.size(), &schema))) {
    return;
  }
  const Owned<treepack_schema> owner(schema, treepack_schema_free);
  std::string record(choices.rest());
  if ((treepack_schema_flags(schema) & TREEPACK_CHECKSUM) != 0)
    put_word(record, checksum(record, sum));
  check_record(context.get(), schema, record);
}

// Arrays that suit a column of any type, and one whose keys are sorted.
struct AnyValues {
  AnyValues(std::size_t rows, std::mt19937_64& random) : equal(rows, random() % 9) {
    const std::uint64_t base = random() % 2 * 5000;
    for (std::size_t row = 0; row < rows; ++row) {
      words.push_back(base + random() % 100);
      decimals.push_back({static_cast<std::int64_t>(random() % 999), -2});
      strings.push_back({"stem-abc", random() % 9});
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

constexpr std::uint32_t kPlainSeeds = 60;

std::string seed_input(std::uint32_t number) {
  constexpr unsigned kArities[] = {kOrdered, kBinary, kBinary, 5};
  std::mt19937_64 random(number);
  Shapes shape{kArities[number % 4]};
  add_random_tree(shape, number % 13 == 12 ? 2100 : number * number % 71, random);
  const AnyValues values(shape.node_count() + 1, random);
  std::vector<treepack_column_spec> specs;
  std::vector<treepack_column> columns;
  for (auto left = shape.node_count() > 100 ? 0 : random() % 4; left > 0; --left) {
    treepack_column_spec spec{&"abc"[left - 1], static_cast<int>(random() % 7), number % 7 % 4};
    if (shape.arity == kBinary && random() % 3 == 0) spec = {"k", TREEPACK_INT64, TREEPACK_SORTED};
    if (spec.type == TREEPACK_INT64 && random() % 2 == 0) spec.width = 20;
    specs.push_back(spec);
    columns.push_back(values.for_column(spec));
  }
  const Owned<treepack_context> context = limited_context();
  const bool has_checksum = number % 5 == 0;
  const unsigned flags =
      (has_checksum ? TREEPACK_CHECKSUM : 0) | (number % 7 < 2 ? TREEPACK_NATURAL_SHAPES : 0);
  treepack_schema* made = nullptr;
  treepack_schema_new(context.get(), shape.arity, specs.data(), specs.size(), flags, &made);
  Owned<treepack_schema> schema(made, treepack_schema_free);
  const treepack_tree tree{shape.node_count(), shape.child_counts.data(), shape.slots.data(),
                           columns.data()};
  if (number >= kPlainSeeds) {
    if (Owned<treepack_schema> trained = trained_on(context.get(), made, tree))
      schema = std::move(trained);
  }
  const std::string record =
      encode(context.get(), codec_for(context.get(), schema.get()).get(), tree);
  std::string stored(UINT16_MAX, '\0');
  std::size_t size = 0;
  treepack_schema_encode(context.get(), schema.get(), stored.data(), stored.size(), &size);
  stored.resize(size - sizeof(std::uint32_t));
  std::string input;
  put_word(input, static_cast<std::uint16_t>(stored.size()));
  return input + stored +
         record.substr(0, record.size() - (has_checksum ? sizeof(std::uint32_t) : 0));
}

Inputs seeds() {
  Inputs inputs;
  for (std::uint32_t number = 0; number < 2 * kPlainSeeds; ++number)
    inputs.push_back(seed_input(number));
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
