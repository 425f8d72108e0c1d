#include "record/record_checks.h"

namespace treepack {
namespace {

std::optional<ErrorKind> refusal(const RecordColumn& written, const RecordColumn& wanted) {
  return kind_of(RecordCodec::for_reading({kBinary, {written}}, {kBinary, {wanted}}));
}

// Exactly, for any integer or float.
long double number_in(const Value& value) {
  return std::visit(
      []<class T>(const T& held) -> long double {
        if constexpr (std::is_arithmetic_v<T>) return held;
        if constexpr (std::is_same_v<T, Decimal>) return held.exponent == 0 ? held.digits : 0.5L;
        return 0.25L;
      },
      value);
}

TEST_CASE("columns are added, dropped and moved by name") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 400; ++round) {
    CAPTURE(round);
    Schema written = random_schema(random);
    if (round % 2 == 0) written = with_random_dictionaries(written, random, 10);
    written.checksum = round % 3 == 0;
    const SampleTree tree(written, round % 50 == 0 ? 2100 : random() % 20, random, 10);
    RecordCodec writer = codec_for(written);
    const std::string record = record_of(writer, tree.arrays(), tree.value_bytes);

    Schema wanted{written.arity};
    std::vector<ColumnArray> columns;
    const std::vector<std::uint64_t> zeros(2 * tree.arrays().nodes + 2);
    const auto insert = [&](const RecordColumn& column, ColumnArray array) {
      const auto at = static_cast<std::ptrdiff_t>(random() % (columns.size() + 1));
      wanted.columns.insert(wanted.columns.begin() + at, column);
      columns.insert(columns.begin() + at, array);
    };
    for (std::size_t number = 0; number < written.columns.size(); ++number) {
      if (random() % 4 != 0) insert(written.columns[number], tree.columns[number]);
    }
    insert({"new", static_cast<Type>(random() % 7), static_cast<Scope>(random() % 2), true},
           {zeros.data(), reinterpret_cast<const std::uint8_t*>(zeros.data())});
    TreeArrays expected = tree.arrays();
    expected.columns = columns;
    const ForestData whole = contents(wanted, expected);

    RecordCodec reader = unwrap(RecordCodec::for_reading(written, wanted));
    CHECK(reader.schema() == wanted);
    REQUIRE(contents(wanted, unwrap(reader.decode(record))) == whole);
    CHECK(ForestState::of(unwrap(reader.decode_forest(record))).data == whole);
    const std::size_t chosen = random() % columns.size();
    RecordCodec fresh = unwrap(RecordCodec::for_reading(written, wanted));
    columns[chosen] = unwrap(fresh.decode_column(record, chosen));
    CHECK(contents(wanted, expected) == whole);
  }
}

TEST_CASE("a number is widened just when every value that it could have is kept") {
  std::vector<RecordColumn> numbers{
      {"n", Type::boolean}, {"n", Type::float32}, {"n", Type::float64}, {"n", Type::decimal}};
  for (const unsigned width : {0, 1, 2, 24, 25, 26, 53, 54, 55, 63, 64}) {
    for (const Type type : {Type::int64, Type::uint64})
      numbers.push_back({.name = "n", .type = type, .width = width});
  }
  const std::uint32_t counts[] = {1, 1, 0};
  int widened = 0;
  for (const RecordColumn& from : numbers) {
    if (from.type > Type::uint64) continue;
    const unsigned bits = from.width != 0 ? from.width : 64;
    const std::uint64_t most = low_mask(bits - (from.type == Type::int64));
    const std::uint64_t ends[] = {most, from.type == Type::int64 ? ~most : 0, 0};
    const std::uint8_t flags[] = {1, 0, 0};
    const ColumnArray column{from.type == Type::boolean ? static_cast<const void*>(flags) : ends};
    const Schema written{kOrdered, {from}};
    RecordCodec writer = codec_for(written);
    const std::string record = record_of(writer, {3, counts, nullptr, {&column, 1}});
    const Forest original = unwrap(writer.decode_forest(record));
    const long double high = number_in(original.node(0).value(0));
    const long double low = number_in(original.node(1).value(0));
    for (const RecordColumn& to : numbers) {
      const int to_bits = to.width != 0 ? static_cast<int>(to.width) : 64;
      const bool fits = to.type == Type::boolean   ? from.type == Type::boolean
                        : to.type == Type::float32 ? static_cast<float>(high) == high
                        : to.type == Type::float64 ? static_cast<double>(high) == high
                        : to.type == Type::uint64  ? low >= 0 && high < std::ldexp(1.0L, to_bits)
                                                   : high < std::ldexp(1.0L, to_bits - 1);
      Result<RecordCodec> reader = RecordCodec::for_reading(written, {kOrdered, {to}});
      REQUIRE(reader.ok() == fits);
      if (!fits) continue;
      ++widened;
      const Forest forest = unwrap(reader->decode_forest(record));
      CHECK(number_in(forest.node(0).value(0)) == high);
      CHECK(number_in(forest.node(1).value(0)) == low);
      CHECK(forest.node(0).value(0).index() == static_cast<std::size_t>(to.type) + 1);
    }
  }
  CHECK(widened > 200);
}

TEST_CASE("a float32 becomes a float64, and a binary tree a wider one") {
  const Schema written{kBinary, {{"x", Type::float32, Scope::node, true}}};
  const std::uint32_t counts[] = {1, 0};
  const std::uint8_t slots[] = {0, 1};
  const float values[] = {0, 1e-42F};
  const ColumnArray column{values, slots};
  RecordCodec writer = codec_for(written);
  const std::string record = record_of(writer, {2, counts, slots, {&column, 1}});
  RecordCodec reader =
      unwrap(RecordCodec::for_reading(written, {4, {{"x", Type::float64, Scope::node, true}}}));
  const Forest forest = unwrap(reader.decode_forest(record));
  CHECK(forest.arity() == 4);
  CHECK(forest.root(0).value(0) == Value());
  CHECK(forest.root(0).child(1).value(0) == Value(double{1e-42F}));
  char buffer[32];
  CHECK(kind_of(reader.encode(forest, 0, buffer)) == ErrorKind::misuse);
}

TEST_CASE("an impossible pair is refused when the codec is made") {
  const RecordColumn plain{"a"};
  CHECK(refusal(plain, plain) == std::nullopt);
  CHECK(refusal({.name = "a", .sorted = true}, {.name = "a", .nullable = true}) == std::nullopt);
  for (const RecordColumn& wanted :
       {RecordColumn{"b"}, RecordColumn{"a", Type::bytes},
        RecordColumn{"a", Type::int64, Scope::tree, true},
        RecordColumn{.name = "a", .sorted = true}, RecordColumn{.name = "a", .width = 65}}) {
    CHECK(refusal(plain, wanted) == ErrorKind::misuse);
  }
  CHECK(refusal({.name = "a", .nullable = true}, plain) == ErrorKind::misuse);
  CHECK(refusal({"a", Type::float64}, {"a", Type::float32}) == ErrorKind::misuse);
  CHECK(refusal({"a", Type::decimal}, {"a", Type::float64}) == ErrorKind::misuse);
  for (const auto& [from, to] : {std::pair{kOrdered, kBinary}, {kBinary, kOrdered}, {3, kBinary}}) {
    CHECK(kind_of(RecordCodec::for_reading({from}, {to})) == ErrorKind::misuse);
  }
}

TEST_CASE("columns that share a name are paired by type") {
  const Schema written{kOrdered, {{"v", Type::boolean}, {"v", Type::int64}}};
  const std::uint32_t count = 0;
  const std::uint8_t flag = 1;
  const std::int64_t number = -5;
  const ColumnArray columns[] = {{&flag}, {&number}};
  RecordCodec writer = codec_for(written);
  const std::string record = record_of(writer, {1, &count, nullptr, columns});
  RecordCodec reader = unwrap(
      RecordCodec::for_reading(written, {kOrdered, {{"v", Type::float64}, {"v", Type::int64}}}));
  const Forest forest = unwrap(reader.decode_forest(record));
  CHECK(forest.root(0).value(0) == Value(1.0));
  CHECK(forest.root(0).value(1) == Value(number));
}

TEST_CASE("columns of one name that all change type stay in order") {
  const Schema written{
      kOrdered, {{.name = "v", .type = Type::uint64, .width = 8}, {.name = "v", .width = 8}}};
  const std::uint32_t count = 0;
  const std::int64_t numbers[] = {1, -2};
  const ColumnArray columns[] = {{&numbers[0]}, {&numbers[1]}};
  RecordCodec writer = codec_for(written);
  RecordCodec reader = unwrap(
      RecordCodec::for_reading(written, {kOrdered, {{"v", Type::float64}, {"v", Type::float64}}}));
  const Forest forest =
      unwrap(reader.decode_forest(record_of(writer, {1, &count, nullptr, columns})));
  CHECK(forest.root(0).value(1) == Value(-2.0));
}

TEST_CASE("an adapter makes today's nodes from an old record") {
  const Schema written{kOrdered,
                       {{"flag", Type::boolean},
                        {"gone", Type::boolean},
                        {.name = "key", .type = Type::uint64, .width = 8}}};
  const std::uint32_t counts[] = {1, 0};
  const std::uint8_t flags[] = {0, 1};
  const std::uint64_t keys[] = {7, 255};
  const ColumnArray columns[] = {{flags}, {flags}, {keys}};
  RecordCodec writer = codec_for(written);
  using Access = LinkedAccess<kOrdered>;
  auto adapter = unwrap(NodeAdapter<Access>::for_reading(written, Access::schema()));
  LinkedNode* root = nullptr;
  unwrap(adapter.decode(record_of(writer, {2, counts, nullptr, columns}), root));
  CHECK(root->children.at(0)->key == 255);
  CHECK(root->children.at(0)->flag);
  CHECK_FALSE(root->name);
}

}  // namespace
}  // namespace treepack
