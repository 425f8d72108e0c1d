// A table that is written is read back the same.
#include "arrow/table_text.h"
#include "arrow/write_support.h"

namespace treepack::hand {
namespace {

std::string read_back(const Parts& cells) {
  Table table = star_of(cells);
  table.batch_rows = 2;
  return show_column(open_tables(written(table)), "x");
}

TEST_CASE("empty lists and nulls come back wherever they were") {
  CHECK(read_back(lists("+l", {4, 0, null, 1, 2, 2},
                        lists("+l", {2, 0, null, 2, null, null, 3, 1, null},
                              integers({1, 2, 1, null, null, 5, 6, null})))) ==
        "[[1 2] [] _ [1 _]] [] _ [_] [_ [_ 5 6]] [[_] _]");
  CHECK(read_back(lists("+l", {2, 0}, nulls(2))) == "[_ _] []");
}

TEST_CASE("every form of list is read from its offset, and its items from theirs") {
  for (const char* format : {"+l", "+L", "+vl", "+vL", "+w:2"}) {
    const Parts items = after(1, strings("u", {"-", "a", "b", "c", "d", null, "f"}));
    CHECK(read_back(after(1, lists(format, {2, 2, 2}, items))) == "['c' 'd'] [_ 'f']");
  }
  CHECK(read_back(lists("+w:0", {0, null}, integers({}))) == "[] _");
}

TEST_CASE("lists and their items may both be dictionaries") {
  const Parts items = dictionary(integers({1, 0, 1}), booleans({false, true}));
  CHECK(read_back(dictionary(integers({1, 0, 1}), lists("+l", {1, 2}, items))) ==
        "[false true] [true] [false true]");
}

TEST_CASE("a column keeps its type though it has no values") {
  const Table table = table_of({0}, {0}, {null},
                               {{"raw", lists("+l", {0}, lists("+l", {}, strings("z", {})))},
                                {"count", numbers<std::uint64_t>("L", {null})}});
  const std::string file = written(table, Table({{"tree", integers({0})}, {"raw", nulls(1)}}));
  const TableSchema schema = open_tables(file).schema();
  REQUIRE(schema.nodes.size() == 5);
  CHECK(schema.nodes[3] == TableColumn{"raw", CellType::binary, 2, "raw"});
  CHECK(schema.nodes[4] == TableColumn{"count", CellType::uint64, 0, "count"});
  CHECK(schema.trees.back() == TableColumn{"raw", CellType::text, 0, "raw"});
}

TEST_CASE("the tables that a file exports are written as the same tables") {
  const std::string first = written(table_of({1, 1, 2, 2}, {0, 1, 0, 1}, {null, 0, null, 0},
                                             {{"slot", integers({null, 1, null, null})},
                                              {"x", strings("z", {"", "\xFF", null, "a"})}}),
                                    Table({{"tree", integers({0, 1, 2})},
                                           {"y", lists("+l", {0, 2, null}, integers({1, null}))}}));
  const TableReader reader = open_tables(first);
  ArrowArrayStream nodes, trees;
  unwrap(export_stream(unwrap(reader.scan()), nodes));
  unwrap(export_stream(unwrap(reader.scan({.table = Scope::tree})), trees));
  std::string second;
  StringSink sink(second);
  unwrap(write_table(nodes, &trees, sink));
  CHECK(second == first);
  CHECK(show_column(reader, "y", Scope::tree) == "[] [1 _] _");
}

}  // namespace
}  // namespace treepack::hand
