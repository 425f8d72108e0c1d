#include "record/record_checks.h"
#include "treepack/pack_text.h"

namespace treepack {
namespace {

using namespace std::string_view_literals;

std::vector<Forest> parsed(std::initializer_list<std::string_view> texts) {
  std::vector<Forest> forests;
  for (const std::string_view text : texts) {
    MemorySource source(text);
    unwrap(read_forests(source, [&](const Forest& forest) {
      forests.push_back(forest);
      return true;
    }));
  }
  return forests;
}

Result<Forest> through_record(const Schema& schema, const Forest& forest, std::size_t tree = 0) {
  RecordCodec codec = codec_for(schema);
  std::string record(1000, '\0');
  const Result<std::size_t> size = codec.encode_by_name(forest, tree, record);
  if (!size) return size.error();
  return codec.decode_forest({record.data(), *size});
}

// A forest of one node for each value, under one name.
std::vector<Forest> forests_with(std::initializer_list<Value> values) {
  std::vector<Forest> forests;
  for (const Value& value : values) {
    ForestBuilder builder;
    const std::size_t column = builder.add_column("v", static_cast<Type>(value.index() - 1));
    builder.open_node();
    builder.set(column, value);
    builder.close_node();
    builder.end_tree();
    forests.push_back(unwrap(builder.finish()));
  }
  return forests;
}

TEST_CASE("trees from different texts go into one schema") {
  const std::vector<Forest> forests =
      parsed({"(oak:1,elm:2);\n(ash:3,yew:4);\n",
              "[&R] ((oak:0.25[&range={1.5,2.5},host=bat],7:1e-3[&host=5]):1.50,ash);\n"});
  const Schema schema = unwrap(infer_schema(forests));
  const Forest first = unwrap(through_record(schema, forests[0], 1));
  CHECK(first.node(2).value("label") == Value("yew"sv));
  CHECK(first.node(2).value("length") == Value(Decimal{4, 0}));
  CHECK(first.node(2).value("host") == Value());
  const Forest second =
      unwrap(through_record(unwrap(train_dictionaries(schema, forests)), forests[1]));
  CHECK(second.node_count() == 5);
  CHECK(second.node(1).value("length") == Value(Decimal{150, -2}));
  CHECK(second.node(2).value("range[1]") == Value(Decimal{25, -1}));
  CHECK(second.node(2).value("host") == Value("bat"sv));
  CHECK(second.node(3).value("host") == Value("5"sv));
  CHECK(second.node(3).value("label") == Value("7"sv));
  CHECK(second.root(0).value("rooting") == forests[1].root(0).value("rooting"));
}

TEST_CASE("each item of a long list has a column") {
  std::string text = "(a[&set={0";
  for (int item = 1; item < 100; ++item) text += "," + std::to_string(item * 3);
  const std::vector<Forest> forests = parsed({text + "}],b[&set={5,6}]);\n"});
  REQUIRE(std::ranges::any_of(forests[0].columns(), &ColumnSpec::list));
  const Schema schema = unwrap(train_dictionaries(unwrap(infer_schema(forests)), forests));
  const Forest forest = unwrap(through_record(schema, forests[0]));
  CHECK(forest.node(1).value("set[99]") == Value(std::int64_t{297}));
  CHECK(forest.node(2).value("set[1]") == Value(std::int64_t{6}));
  CHECK(forest.node(2).value("set[2]") == Value());
  const Result<Forest> longer = through_record(schema, parsed({text + ",1}],b);\n"})[0]);
  REQUIRE(kind_of(longer) == ErrorKind::misuse);
  CHECK(longer.error().message.find("'set[100]'") != std::string::npos);
}

TEST_CASE("a name that is also a place in a list has no schema") {
  CHECK(kind_of(infer_schema(parsed({R"({"a":[1,2],"a[0]":7,"children":[]})"}))) ==
        ErrorKind::misuse);
}

TEST_CASE("labels that were stored as numbers and as text share a column") {
  const std::vector<Forest> forests = parsed({"((ash,yew)95,fir);\n"});
  const Schema schema = unwrap(infer_schema(forests));
  REQUIRE(schema.columns.size() == 1);
  CHECK(unwrap(through_record(schema, forests[0])).node(1).value(0) == Value("95"sv));
}

TEST_CASE("lists of one name and type stay apart") {
  const std::uint32_t count = 0;
  const std::int64_t numbers[] = {1, 2};
  const ColumnArray columns[] = {{&numbers[0]}, {&numbers[1]}};
  ForestData data = contents({kOrdered, {{"v"}, {"v"}}}, {1, &count, nullptr, columns});
  for (Column& column : data.columns) column.list = true;
  const Forest forests[] = {ForestState::wrap(data)};
  const Forest forest = unwrap(through_record(unwrap(infer_schema(forests)), forests[0]));
  CHECK(forest.root(0).value("v[0]") == Value(numbers[0]));
  CHECK(forest.root(0).value("v_2[0]") == Value(numbers[1]));
}

TEST_CASE("a later item of a list is trained on its own values") {
  std::string tree = "(a[&set={first";
  for (int item = 1; item < 100; ++item) tree += ",item" + std::to_string(item);
  tree += "}],b[&set={first}]);\n";
  const std::vector<Forest> forests = parsed({tree + tree + tree + tree});
  REQUIRE(std::ranges::any_of(forests[0].columns(), &ColumnSpec::list));
  const Schema schema = unwrap(
      train_dictionaries({kOrdered, {{"set[57]", Type::bytes, Scope::node, true}}}, forests));
  CHECK(schema.columns[0].dictionary.find("item57") != std::string::npos);
  CHECK(schema.columns[0].dictionary.find("first") == std::string::npos);
}

TEST_CASE("a name's type is the first that holds all its values exactly") {
  const auto check_mix = [](std::initializer_list<Value> values,
                            std::initializer_list<Value> back) {
    const std::vector<Forest> forests = forests_with(values);
    const Schema schema = unwrap(infer_schema(forests));
    REQUIRE(schema.columns.size() == 1);
    for (std::size_t at = 0; at < forests.size(); ++at) {
      CHECK(unwrap(through_record(schema, forests[at])).root(0).value(0) == back.begin()[at]);
    }
  };
  constexpr std::int64_t kOdd = (std::int64_t{1} << 53) + 1;
  check_mix({std::int64_t{3}, UINT64_MAX}, {std::uint64_t{3}, UINT64_MAX});
  check_mix({std::int64_t{-3}, std::uint64_t{4}}, {Decimal{-3}, Decimal{4}});
  check_mix({std::int64_t{-3}, UINT64_MAX}, {"-3"sv, "18446744073709551615"sv});
  check_mix({Decimal{1, -1}, 0.5F, std::int64_t{0}}, {0.1F, 0.5F, 0.0F});
  check_mix({Decimal{123456789012, -12}, 0.5F}, {0.123456789012, 0.5});
  check_mix({0.5F, 0.1}, {0.5, 0.1});
  check_mix({kOdd, 0.5}, {"9007199254740993"sv, "0.5"sv});
  check_mix({true, std::int64_t{1}}, {"true"sv, "1"sv});
  CHECK(unwrap(infer_schema(forests_with({Decimal{1, 400}, 0.5}))).columns[0].type == Type::bytes);
}

TEST_CASE("a value that would be lost is refused, and a column with no value in the tree is not") {
  const auto into = [](Type type, const Value& value) {
    return kind_of(through_record({kOrdered, {{"v", type}}}, forests_with({value})[0]));
  };
  CHECK(into(Type::float32, 0.5) == std::nullopt);
  CHECK(into(Type::decimal, 0.25) == std::nullopt);
  CHECK(into(Type::int64, std::uint64_t{7}) == std::nullopt);
  CHECK(into(Type::float32, 0.1) == ErrorKind::misuse);
  CHECK(into(Type::float32, 1e300) == ErrorKind::misuse);
  CHECK(into(Type::decimal, -0.0) == ErrorKind::misuse);
  CHECK(into(Type::int64, Decimal{15, -1}) == ErrorKind::misuse);
  CHECK(into(Type::uint64, std::int64_t{-1}) == ErrorKind::misuse);
  CHECK(into(Type::int64, "7"sv) == ErrorKind::misuse);

  const Forest forest = parsed({"(a,b);\n(a:1,b:2);\n"})[0];
  const Schema labels{kOrdered, {{"label", Type::bytes, Scope::node, true}}};
  CHECK(through_record(labels, forest, 0));
  CHECK(kind_of(through_record(labels, forest, 1)) == ErrorKind::misuse);
  CHECK(kind_of(through_record(labels, forest, 2)) == ErrorKind::misuse);
  CHECK(kind_of(through_record({kOrdered, {{"label", Type::bytes}}}, forest)) == ErrorKind::misuse);
  CHECK(kind_of(through_record({kBinary, labels.columns}, forest)) == ErrorKind::misuse);
  const Forest mixed[] = {forest, unwrap(make_forest({kBinary}, {}))};
  CHECK(kind_of(infer_schema(mixed)) == ErrorKind::misuse);
}

}  // namespace
}  // namespace treepack
