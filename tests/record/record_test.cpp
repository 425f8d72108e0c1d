#include "record/record_checks.h"
#include "treepack/shape.h"

namespace treepack {
namespace {

using namespace std::string_literals;

TEST_CASE("the specification's example has its bytes") {
  const Schema schema{kBinary,
                      {{.name = "key", .type = Type::uint64, .sorted = true},
                       {.name = "tag", .type = Type::bytes, .nullable = true}}};
  const std::uint32_t counts[] = {2, 0, 0};
  const std::uint8_t slots[] = {0, 0, 1};
  const std::uint64_t keys[] = {20, 10, 35};
  const Bytes tags[] = {{}, {"ab", 2}, {"c", 1}};
  const std::uint8_t present[] = {0, 1, 1};
  const ColumnArray columns[] = {{keys}, {tags, present}};
  RecordCodec codec = codec_for(schema);
  CHECK(record_of(codec, {3, counts, slots, columns}, 3) ==
        "\x03\x22\x28\x41\x57\x2D\x30"
        "abc"s);
  CHECK(unwrap(encode_schema(schema)) ==
        resealed("\x89TPS\x01\x00\x02\x02\x02\x04\x00\x03key\x06\x02\x00\x03tag...."s));
}

TEST_CASE("trees come back whole, by part, and through a forest") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 1500; ++round) {
    CAPTURE(round);
    Schema schema = random_schema(random);
    schema.checksum = round % 3 == 0;
    schema.natural_shapes = round % 7 < 2;
    if (round % 5 < 2) schema = with_random_dictionaries(schema, random, 1 + random() % 64);
    REQUIRE(unwrap(decode_schema(unwrap(encode_schema(schema)))) == schema);
    const auto nodes = round % 100 == 0 ? 2040 + random() % 20 : random() % (round % 2 ? 5 : 90);
    const SampleTree tree(schema, static_cast<std::uint32_t>(nodes), random);
    const ForestData expected = contents(schema, tree.arrays());
    RecordCodec codec = codec_for(schema);
    const std::string record = record_of(codec, tree.arrays(), tree.value_bytes);

    REQUIRE(contents(schema, unwrap(codec.decode(record))) == expected);
    CHECK(unwrap(codec.node_count(record)) == nodes);
    CHECK(contents({schema.arity}, unwrap(codec.decode_shape(record))).shapes == expected.shapes);
    for (std::size_t number = 0; number < schema.columns.size(); ++number) {
      std::vector<ColumnArray> columns = tree.columns;
      RecordCodec fresh = codec_for(schema);
      columns[number] = unwrap(fresh.decode_column(record, number));
      TreeArrays mixed = tree.arrays();
      mixed.columns = columns;
      CHECK(contents(schema, mixed) == expected);
    }
    std::string again(record.size(), '\0');
    CHECK(unwrap(codec.encode(unwrap(codec.decode_forest(record)), 0, again)) == record.size());
    CHECK(again == record);
  }
}

TEST_CASE("a record is within three bytes of its index and its values") {
  std::mt19937_64 random(2);
  for (std::uint32_t nodes = 1; nodes <= 2048; nodes += nodes < 140 ? 1 : 53) {
    for (int variant = 0; variant < 8; ++variant) {
      const unsigned bits = 2 + random() % 63;
      const Schema schema{variant < 2 ? kOrdered : kBinary,
                          {{.type = random() % 2 == 0 ? Type::int64 : Type::uint64,
                            .width = variant % 2 == 0 ? bits : 0,
                            .sorted = variant >= 4}}};
      const SampleTree tree(schema, nodes, random, bits);
      const std::uint64_t index_bits =
          unwrap(rank_shape(unwrap(make_forest(schema, tree.arrays())), 0)).width;
      RecordCodec codec = codec_for(schema);
      CAPTURE(nodes);
      CAPTURE(variant);
      CHECK(record_of(codec, tree.arrays()).size() <= (index_bits + nodes * bits + 7) / 8 + 3);
    }
  }
}

TEST_CASE("sorted keys cost about two bits more than their mean gap") {
  std::mt19937_64 random(3);
  const Schema schema{kBinary, {{.type = Type::uint64, .sorted = true}}};
  RecordCodec codec = codec_for(schema);
  for (int round = 0; round < 20; ++round) {
    const SampleTree tree(schema, 1025, random, 32);
    CHECK(record_of(codec, tree.arrays()).size() * 8 < 1025 * (2 + (32 - 10) + 2) + 64);
  }
}

TEST_CASE("whatever decodes is the one spelling of its tree") {
  std::mt19937_64 random(4);
  int accepted = 0;
  for (int round = 0; round < 400; ++round) {
    Schema schema = random_schema(random);
    schema.natural_shapes = round % 3 == 0;
    const unsigned bits = 1 + random() % 12;
    if (round % 2 == 0) schema = with_random_dictionaries(schema, random, bits);
    const SampleTree tree(schema, random() % 7, random, bits);
    RecordCodec codec = codec_for(schema);
    const std::string record = record_of(codec, tree.arrays(), tree.value_bytes);
    CHECK_FALSE(codec.decode(record + '\0'));
    CHECK_FALSE(codec.decode(std::string_view(record).substr(0, random() % record.size())));
    for (int change = 0; change < 100; ++change) {
      // Of exactly its size, so that a sanitizer sees a read past the end.
      std::vector<char> bytes(record.begin(), record.end());
      for (auto flips = 1 + random() % 2; flips > 0; --flips) {
        char& byte = bytes[random() % bytes.size()];
        byte = static_cast<char>(byte ^ (1 << random() % 8));
      }
      const std::string_view changed(bytes.data(), bytes.size());
      const bool last_column =
          schema.columns.empty() || codec.decode_column(changed, schema.columns.size() - 1).ok();
      const Result<TreeArrays> decoded = codec.decode(changed);
      if (!decoded) continue;
      ++accepted;
      REQUIRE(last_column);
      REQUIRE(record_of(codec, *decoded, changed.size()) == changed);
    }
  }
  CHECK(accepted > 1000);
}

TEST_CASE("a checksum catches every flipped bit, every cut, and another schema") {
  std::mt19937_64 random(5);
  Schema schema{kOrdered, {{"weight", Type::float32}}, true};
  RecordCodec codec = codec_for(schema);
  const std::string record = record_of(codec, SampleTree(schema, 9, random).arrays());
  for (std::size_t bit = 0; bit < record.size() * 8; ++bit) {
    std::string damaged = record;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ (1 << bit % 8));
    CHECK(kind_of(codec.decode(damaged)) == ErrorKind::corrupt);
    CHECK(kind_of(codec.decode_shape(damaged)) == ErrorKind::corrupt);
    CHECK_FALSE(codec.node_count(record.substr(0, bit / 8)));
  }
  schema.columns[0].name = "height";
  CHECK(kind_of(codec_for(schema).decode(record)) == ErrorKind::corrupt);
}

TEST_CASE("a short buffer gives the size needed, and is not overrun") {
  std::mt19937_64 random(6);
  const Schema schema{kBinary, {{"a", Type::bytes}, {"b", Type::int64}}, true};
  const SampleTree tree(schema, 12, random);
  RecordCodec codec = codec_for(schema);
  const std::size_t size = record_of(codec, tree.arrays(), tree.value_bytes).size();
  for (std::size_t room = 0; room < size; ++room) {
    std::string buffer(size, '#');
    const Result<std::size_t> result = codec.encode(tree.arrays(), {buffer.data(), room});
    REQUIRE(kind_of(result) == ErrorKind::buffer_too_small);
    CHECK(result.error().offset == size);
    CHECK(buffer.substr(room) == std::string(size - room, '#'));
  }
}

TEST_CASE("of all small arrays, exactly the trees are taken") {
  const std::pair<unsigned, int> trees_of_four[] = {{kOrdered, 5 * 256}, {kBinary, 14}, {3, 55}};
  for (const auto& [arity, expected] : trees_of_four) {
    RecordCodec codec = codec_for({arity});
    int taken = 0;
    for (unsigned code = 0; code < 1U << 16; ++code) {
      std::uint32_t counts[4];
      std::uint8_t slots[4];
      for (unsigned node = 0; node < 4; ++node) {
        counts[node] = code >> 4 * node & 3;
        slots[node] = code >> (4 * node + 2) & 3;
      }
      // Most sums are wrong, and a sample of those is enough.
      if (counts[0] + counts[1] + counts[2] + counts[3] != 3 && code % 61 != 0) continue;
      char buffer[8];
      taken += codec.encode({4, counts, slots}, buffer).ok();
    }
    CHECK(taken == expected);
  }
}

TEST_CASE("long turns to the left survive, at each size around a machine word") {
  RecordCodec codec = codec_for({kBinary});
  for (std::uint32_t nodes = 3; nodes < 70; ++nodes) {
    std::vector<std::uint32_t> counts(nodes, 1);
    std::vector<std::uint8_t> slots(nodes, 0);
    counts[0] = 2;
    counts[nodes - 2] = counts[nodes - 1] = 0;
    slots[nodes - 1] = 1;
    const TreeArrays tree{nodes, counts.data(), slots.data()};
    CHECK(contents({kBinary}, unwrap(codec.decode(record_of(codec, tree)))) ==
          contents({kBinary}, tree));
  }
}

TEST_CASE("values that break the schema are misuse") {
  const std::uint32_t counts[] = {1, 0};
  const std::uint8_t slots[] = {0, 0};
  const auto outcome = [&](const RecordColumn& column, const ColumnArray& array) {
    char buffer[64];
    return kind_of(codec_for({kBinary, {column}}).encode({2, counts, slots, {&array, 1}}, buffer));
  };
  const std::int64_t rising[] = {-8, 7};
  const std::int64_t falling[] = {7, -8};
  const std::uint8_t one_absent[] = {1, 0};
  const Decimal huge[] = {{1, 10000}, {}};
  const Bytes dangling[] = {{nullptr, 1}, {}};
  CHECK(outcome({.width = 4}, {rising}) == std::nullopt);
  CHECK(outcome({.width = 3}, {rising}) == ErrorKind::misuse);
  CHECK(outcome({.width = 4, .sorted = true}, {falling}) == std::nullopt);
  CHECK(outcome({.width = 3, .sorted = true}, {falling}) == ErrorKind::misuse);
  CHECK(outcome({.sorted = true}, {rising}) == ErrorKind::misuse);
  CHECK(outcome({}, {rising, one_absent}) == ErrorKind::misuse);
  CHECK(outcome({}, {nullptr}) == ErrorKind::misuse);
  CHECK(outcome({.type = Type::decimal}, {huge}) == ErrorKind::misuse);
  CHECK(outcome({.type = Type::bytes}, {dangling}) == ErrorKind::misuse);
}

TEST_CASE("claimed sizes meet the limits and the record's own length") {
  CHECK(kind_of(codec_for({}).decode("\xFF\xFF\xFF\xFF\x07")) == ErrorKind::over_limit);
  CHECK(kind_of(codec_for({}, no_limits()).decode("\xFF\xFF\xFF\xFF\x07")) == ErrorKind::truncated);
  CHECK(kind_of(codec_for({}).decode("\x80\x80\x80\x80\x80\x01")) == ErrorKind::corrupt);
  CHECK(kind_of(codec_for({}).decode("\x81\x00"s)) == ErrorKind::corrupt);

  std::mt19937_64 random(7);
  const SampleTree tree({}, 100, random);
  RecordCodec codec = codec_for({});
  const std::string record = record_of(codec, tree.arrays());
  for (const Limits& limits : {Limits{.nodes = 99}, Limits{.memory = 999}, Limits{.work = 99}}) {
    CHECK(kind_of(codec_for({}, limits).decode(record)) == ErrorKind::over_limit);
    CHECK(kind_of(codec_for({}, limits).encode(tree.arrays(), {})) == ErrorKind::over_limit);
  }
}

TEST_CASE("a schema is checked when given and when read") {
  for (const Schema& bad : {Schema{1}, Schema{256}, Schema{kBinary, {{.width = 65}}},
                            Schema{kBinary, {{.type = Type::float32, .width = 8}}},
                            Schema{kOrdered, {{.sorted = true}}},
                            Schema{kBinary, {{.nullable = true, .sorted = true}}}}) {
    CHECK(kind_of(RecordCodec::create(bad)) == ErrorKind::misuse);
  }
  const std::string stored = unwrap(encode_schema({kBinary, {{"key"}}}));
  const auto with_byte = [&](std::size_t at, char byte) {
    return kind_of(decode_schema(resealed(std::string(stored).replace(at, 1, 1, byte))));
  };
  CHECK(with_byte(0, 'x') == ErrorKind::not_treepack);
  CHECK(with_byte(4, 2) == ErrorKind::unsupported);
  CHECK(with_byte(6, 1) == ErrorKind::corrupt);
  CHECK(with_byte(7, 100) == ErrorKind::corrupt);
  CHECK(with_byte(8, 7) == ErrorKind::unsupported);
  CHECK(kind_of(decode_schema(stored, {.columns = 0})) == ErrorKind::over_limit);
  for (std::size_t size = 0; size < stored.size(); ++size) {
    CHECK_FALSE(decode_schema(stored.substr(0, size)));
  }
}

}  // namespace
}  // namespace treepack
