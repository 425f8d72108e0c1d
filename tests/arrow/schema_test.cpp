// One column for each name, with one type.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "arrow/table_text.h"
#include "support.h"
#include "treepack/stream.h"

namespace treepack {
namespace {

std::string lone_nodes(const std::vector<std::string>& values) {
  std::string text;
  for (const std::string& value : values) text += "{\"v\":" + value + ",\"children\":[]}\n";
  return text;
}

// The type and the cells of `v`, which must not depend on how the values were split into blocks.
std::string column_of(const std::vector<std::string>& values) {
  const std::string text = lone_nodes(values);
  std::string joined;
  for (const std::string& value : values) joined += packed_text(lone_nodes({value}));
  MemorySource source(text);
  std::vector<std::string> found;
  for (const TableReader& reader :
       {open_tables(packed_text(text)), open_tables(packed_text(text, {{.block_size = 1}})),
        open_tables(joined), unwrap(TableReader::from_text(source))}) {
    found.push_back(show_types(reader.schema().nodes) + " " + show_column(reader, "v"));
    CHECK(found.back() == found.front());
  }
  return found.front();
}

std::string built(ForestBuilder& builder) {
  std::string packed;
  StringSink sink(packed);
  Writer writer = unwrap(Writer::create(sink));
  unwrap(writer.write(unwrap(builder.finish())));
  unwrap(writer.finish());
  return packed;
}

std::string built_node(Type type, const Value& value) {
  ForestBuilder builder;
  builder.add_column("v", type);
  builder.open_node();
  if (value.index() != 0) builder.set(0, value);
  builder.close_node();
  builder.end_tree();
  return built(builder);
}

TEST_CASE("values of one kind keep it") {
  CHECK(column_of({"1", "null", "-7"}) == "v:int64 1 _ -7");
  CHECK(column_of({"true", "false", "null"}) == "v:boolean true false _");
  CHECK(column_of({"\"a\"", "\"\"", "\"1\""}) == "v:text 'a' '' '1'");
  CHECK(column_of({"18446744073709551615", "3"}) == "v:uint64 18446744073709551615 3");
}

TEST_CASE("a decimal becomes the nearest float64") {
  CHECK(column_of({"0.1", "1e-30", "1.50", "-0.0", "0.0"}) == "v:float64 0.1 1e-30 1.5 -0 0");
  CHECK(column_of({"0.30000000000000004", "1e400", "-1e-400", "NaN"}) ==
        "v:float64 0.30000000000000004 inf -0 nan");
  // Just over midway between two doubles, which its first 18 digits are not.
  std::vector<std::string> values(40, "0.5");
  values[0] = "9007199254740993.0000000000000001";
  CHECK(column_of(values).starts_with("v:float64 9007199254740994 0.5"));
}

TEST_CASE("numbers that happen to be stored as float32 are as they were written") {
  std::vector<std::string> values;
  std::string expected = "v:float64";
  for (int at = 1; at < 200; ++at) {
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), "%.9g", 1 / std::sqrt(static_cast<float>(at) + 0.5F));
    expected += " " + values.emplace_back(text.data());
  }
  const std::string packed = packed_text(lone_nodes(values));
  const MemorySource source(packed);
  REQUIRE(unwrap(unwrap(FileReader::open(source)).read_block(0)).columns()[0].type ==
          Type::float32);
  CHECK(column_of(values) == expected);
}

TEST_CASE("integers join fractions if that is exact") {
  CHECK(column_of({"1", "0.5", "9007199254740992"}) == "v:float64 1 0.5 9007199254740992");
  const TableReader inexact = open_tables(packed_text(lone_nodes({"9007199254740993"})) +
                                          packed_text(lone_nodes({"0.50"})));
  CHECK(show_column(inexact, "v") == "'9007199254740993' '0.50'");
}

TEST_CASE("integers that no 64-bit type holds are text, and are never rounded") {
  CHECK(column_of({"18446744073709551615", "-1"}) == "v:text '18446744073709551615' '-1'");
  CHECK(column_of({"89014103211118510721", "7"}) == "v:text '89014103211118510721' '7'");
  std::string pairs = "[[89014103211118510721]";
  for (int item = 0; item < 400; ++item) pairs += ",[1,2]";
  CHECK(column_of({pairs + "]"}).starts_with("v:[[text]] [['89014103211118510721'] ['1' '2']"));
}

TEST_CASE("any other mix is text as it was spelled") {
  CHECK(column_of({"1.50", "\"x\"", "1E3", "true"}) == "v:text '1.50' 'x' '1E3' 'true'");
  CHECK(column_of({"1", "[2,\"a\"]", "[[3],null,[4]]"}) ==
        "v:text '1' '[2,\"a\"]' '[[3],null,[4]]'");
}

TEST_CASE("lists are lists, however they are stored") {
  std::string long_list;
  std::string cells;
  for (int item = 0; item < 40; ++item) {
    long_list += (item == 0 ? "[" : ",") + std::to_string(item);
    cells += (item == 0 ? "[" : " ") + std::to_string(item);
  }
  CHECK(column_of({"[1,2]", "null", long_list + "]", "[null,3]"}) ==
        "v:[int64] [1 2] _ " + cells + "] [_ 3]");
  CHECK(column_of({"[[1,2.5],[3]]", "[null,[4]]"}) == "v:[[float64]] [[1 2.5] [3]] [_ [4]]");
  CHECK(column_of({"[1,\"a\"]", "[true]"}) == "v:[text] ['1' 'a'] ['true']");
}

TEST_CASE("positions and keys that were kept as JSON text are columns too") {
  std::string pairs;
  std::string cells;
  std::string members;
  for (int item = 0; item < 400; ++item) {
    const std::string number = std::to_string(item);
    pairs += (item == 0 ? "[[" : ",[") + number + ",0.5]";
    cells += (item == 0 ? "[[" : " [") + number + " 0.5]";
    members += (item == 0 ? "{\"k" : ",\"k") + number + "\":" + number;
  }
  CHECK(column_of({"[[7]]", pairs + "]"}) == "v:[[float64]] [[7]] " + cells + "]");
  const TableReader map = open_tables(packed_text(lone_nodes({members + "}"})) +
                                      packed_text(lone_nodes({"{\"k7\":0.5}"})));
  CHECK(map.schema().nodes.size() == 403);
  CHECK(show_column(map, "v.k7") == "7 0.5");
  CHECK(show_column(map, "v.k399") == "399 _");
}

TEST_CASE("labels are text, though they are stored as numbers") {
  const TableReader reader = open_tables(packed_text("(1,2)0.950;") + packed_text("(a,7);"));
  CHECK(show_types(reader.schema().nodes) == "label:text");
  CHECK(show_column(reader, "label") == "'0.950' '1' '2' _ 'a' '7'");
}

TEST_CASE("text is always valid UTF-8") {
  CHECK(column_of({"\"a\\ud800b\"", "\"\\ud7ff\""}) ==
        "v:text 'a\xEF\xBF\xBD"
        "b' '\xED\x9F\xBF'");
  CHECK(show_column(open_tables(built_node(Type::bytes, std::string_view("caf\xE9"))), "v") ==
        "'caf\xC3\xA9'");
}

TEST_CASE("a name that is taken gets a number") {
  const TableReader reader = open_tables(packed_text(
      R"({"tree":1,"parent":2,"parent_2":3,"depth":4,"slot":5,"nodes":6,"children":[]})"));
  CHECK(show_types(reader.schema().nodes) ==
        "tree_2:int64 parent_3:int64 parent_2:int64 depth_2:int64 slot_2:int64 nodes:int64");
  CHECK(show_column(reader, "parent_3") == "2");
  CHECK(show_column(reader, "depth") == "0");

  TableBlock block = unwrap(reader.block_of(0));
  std::string json;
  StringSink sink(json);
  CHECK(block.convert(0, sink, {.to = "json", .columns = {{"depth"}}}).error().kind ==
        ErrorKind::misuse);
  unwrap(block.convert(0, sink, {.to = "json", .columns = {{"depth_2"}}}));
  CHECK(json == "{\"depth\":4,\"children\":[]}\n");

  const TableReader alike =
      open_tables(packed_text(R"({"a\u0000":1,"a ":2,"a _2":3,"a\u0000_2":4})"));
  CHECK(show_types(alike.schema().nodes) == "a :int64 a _3:int64 a _2:int64 a _2_2:int64");
}

TEST_CASE("a column with no values has its type, but makes no mix") {
  const std::string blank = built_node(Type::float32, {});
  CHECK(show_types(open_tables(blank).schema().nodes) == "v:float32");
  CHECK(show_column(open_tables(blank + built_node(Type::boolean, true)), "v") == "_ true");
  CHECK(show_column(open_tables(built_node(Type::float32, 0.1F) + built_node(Type::float64, 0.1)),
                    "v") == "0.10000000149011612 0.1");
}

TEST_CASE("the common schema of files is that of their join, and can be given to a reader") {
  const std::vector<std::string> files{packed_text("(a:1,b:2);"),
                                       packed_text("[&R](c:0.5[&k=x]);")};
  const TableSchema schema = unwrap(common_schema(2, [&](std::size_t number) {
    return Result<std::shared_ptr<const RandomSource>>(std::make_shared<OwnedBytes>(files[number]));
  }));
  CHECK(schema == open_tables(files[0] + files[1]).schema());
  const TableReader first = open_tables(files[0], {.schema = schema});
  CHECK(show_types(first.schema().nodes) == "label:text length:float64 k:text");
  CHECK(show_column(first, "k") == "_ _ _");

  const TableReader misfit = open_tables(files[1], {.schema = open_tables(files[0]).schema()});
  CHECK(failure_of([&] { show_column(misfit, "length"); }) == ErrorKind::misuse);
  CHECK(failure_of([&] { open_tables(files[0], {.schema = TableSchema{}}); }) == ErrorKind::misuse);
}

TEST_CASE("damage is reported, and never makes up a column") {
  const std::string packed =
      packed_text("(a:1,b:2);\n(c:0.5[&k=x]);\n", {{.modelled = false, .block_size = 1}});
  const TableSchema schema = open_tables(packed).schema();
  for (std::size_t at = 0; at < packed.size(); ++at) {
    std::string damaged = packed;
    damaged[at] ^= 1;
    CHECK(failure_of([&] {
      const TableReader reader = open_tables(damaged);
      for (const TableColumn& column : reader.schema().nodes) {
        CHECK(std::ranges::count(schema.nodes, column.name, &TableColumn::name) == 1);
      }
      show_table(reader);
    }));
  }
}

TEST_CASE("opening warns of trees that were kept as plain text") {
  PackOptions lenient;
  lenient.lenient = true;
  int warnings = 0;
  const TableOptions options{.on_warning = [&](std::string_view) { ++warnings; }};
  open_tables(packed_text("(a,b);\n", lenient), options);
  CHECK(warnings == 0);
  open_tables(packed_text("(a,b);\n(a,(b;\n(c,d);\n", lenient), options);
  CHECK(warnings == 1);
}

}  // namespace
}  // namespace treepack
