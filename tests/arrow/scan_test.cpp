// Choosing columns, trees and blocks.
#include <cmath>
#include <random>

#include "arrow/table_text.h"
#include "support.h"
#include "treepack/progress.h"

namespace treepack {
namespace {

using Names = std::vector<std::string>;

constexpr std::string_view kThreeTrees =
    "[&R]((a:1,b:2.5)x:3,c[&r={1,2}],d);\n(e);\n[&U](f,g:4);\n";

std::string random_newick(int trees) {
  std::mt19937 random(1);
  std::string text;
  for (int tree = 0; tree < trees; ++tree) {
    std::vector<std::string> parts(1 + random() % 20);
    for (std::string& part : parts) part = "t" + std::to_string(random() % 50);
    while (parts.size() > 1) {
      const std::size_t at = random() % (parts.size() - 1);
      parts[at] = "(" + parts[at] + ":0." + std::to_string(random() % 1000) + "," + parts[at + 1] +
                  "[&r={1," + std::to_string(random() % 9) + "}])";
      parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(at) + 1);
    }
    text += "(" + parts[0] + ");\n";
  }
  return text;
}

TEST_CASE("the tables of a forest") {
  const TableReader reader = open_tables(packed_text(kThreeTrees));
  CHECK(reader.tree_count() == 3);
  CHECK(show_table(reader) == Names{"0 0 0 0 0 0 1 1 2 2 2", "0 1 2 3 4 5 0 1 0 1 2",
                                    "_ 0 1 1 0 0 _ 0 _ 0 0",
                                    "_ 'x' 'a' 'b' 'c' 'd' _ 'e' _ 'f' 'g'",
                                    "_ 3 1 2.5 _ _ _ _ _ _ 4", "_ _ _ _ [1 2] _ _ _ _ _ _"});
  CHECK(show_column(reader, "depth") == "0 1 2 2 1 1 0 1 0 1 1");
  CHECK(show_column(reader, "subtree_size") == "6 3 1 1 1 1 2 1 3 1 1");
  CHECK(show_column(reader, "is_leaf").starts_with("false false true true true true false true"));
  CHECK(show_table(reader, {.table = Scope::tree}) == Names{"0 1 2", "6 2 3", "'R' _ 'U'"});
}

TEST_CASE("positions and empty trees") {
  const std::string binary = packed_text(R"({"left":null,"right":{"left":{},"right":null}} null)");
  const TableReader reader = open_tables(binary + packed_text("(,);"));
  CHECK(reader.schema().arity == kBinary);
  CHECK(show_table(reader) == Names{"0 0 0 2 2 2", "0 1 2 0 1 2", "_ 0 1 _ 0 0", "_ 1 0 _ _ _"});
  CHECK(show_column(reader, "nodes", Scope::tree) == "3 0 3");
  CHECK(show_table(reader, {.trees = {1, 2}}) == Names(4));
  CHECK(show_table(open_tables(packed_text(""))) == Names(3));
}

TEST_CASE("columns come in the order asked for, and a wrong name is explained") {
  const TableReader reader = open_tables(packed_text(kThreeTrees));
  const auto scan_of = [&](Names names) { return reader.scan({.columns = std::move(names)}); };
  CHECK(show_types(unwrap(scan_of({"r", "parent", "label", "r"})).columns()) ==
        "r:[int64] label:text");
  CHECK(unwrap(scan_of({})).columns().size() == 3);
  CHECK(scan_of({"lenght"}).error().message ==
        "there is no column 'lenght'; there are 'tree', 'node', 'parent', 'label', 'length', 'r'");
  CHECK(scan_of({"rooting"}).error().message ==
        "'rooting' is a column of the table of trees, not of nodes");
  CHECK(reader.scan({.trees = {.step = 0}}).error().kind == ErrorKind::misuse);
}

TEST_CASE("a slice gives the rows of its trees, whatever the blocks and the threads") {
  constexpr int kTrees = 30;
  const std::string text = random_newick(kTrees);
  const TableReader whole = open_tables(packed_text(text));
  const TableReader cut = open_tables(packed_text(text, {{.modelled = false, .block_size = 900}}));
  TableBlock block = unwrap(whole.block_of(0));
  const std::vector<std::pair<TreeSlice, std::vector<int>>> cases{{{3, 20, 7}, {3, 10, 17}},
                                                                  {{-2}, {28, 29}},
                                                                  {{9, 5, -1}, {9, 8, 7, 6}},
                                                                  {{.step = -13}, {29, 16, 3}},
                                                                  {{40}, {}}};
  for (const auto& [slice, trees] : cases) {
    Names expected;
    for (const TableColumn& column : whole.schema().nodes) {
      std::string& cells = expected.emplace_back();
      for (const int tree : trees) {
        cells += (cells.empty() ? "" : " ") +
                 show_cells(unwrap(block.column(tree, Scope::node, column.name)));
      }
    }
    CHECK(show_table(whole, {.trees = slice}) == expected);
    CHECK(show_table(cut, {.trees = slice}) == expected);
    CHECK(show_table(cut, {.trees = slice, .threads = 3}) == expected);
  }
}

TEST_CASE("byte ranges that cover a file give each tree once") {
  const std::string packed =
      packed_text(random_newick(40), {{.modelled = false, .block_size = 500}});
  const TableReader reader = open_tables(packed);
  std::string numbers;
  for (std::uint64_t begin = 0; begin < packed.size(); begin += 700) {
    const std::string part =
        show_table(reader, {.table = Scope::tree, .begin = begin, .end = begin + 700})[0];
    numbers += (numbers.empty() || part.empty() ? "" : " ") + part;
  }
  CHECK(numbers == show_column(reader, "tree", Scope::tree));
}

TEST_CASE("only the blocks of the chosen trees are read") {
  const auto file = std::make_shared<OwnedBytes>(
      packed_text(random_newick(3000), {{.modelled = false, .block_size = 100'000}}));
  const TableReader reader = unwrap(TableReader::open(file));
  CHECK(file->bytes_read < file->size() / 2);
  file->bytes_read = 0;
  show_table(reader, {.trees = {1500, 1501}});
  CHECK(file->bytes_read < file->size() / 4);
}

TEST_CASE("a column that is not asked for takes no memory") {
  std::string text = "(";
  for (int leaf = 0; leaf < 1000; ++leaf)
    text += std::string(2000, 'a') + std::to_string(leaf) + ":1,";
  TableOptions options;
  options.limits.memory = 500'000;
  const TableReader reader = open_tables(
      packed_text(text + ");", {{.modelled = false, .shape = ShapeCoding::natural}}), options);
  CHECK(show_column(reader, "length").starts_with("_ 1 1"));
  CHECK(failure_of([&] { show_column(reader, "label"); }) == ErrorKind::over_limit);
}

TEST_CASE("the batches before a damaged block are given, on any number of threads") {
  std::string packed = packed_text(random_newick(6), {{.modelled = false, .block_size = 1}});
  const TableSchema schema = open_tables(packed).schema();
  const MemorySource source(packed);
  const BlockInfo fifth = unwrap(unwrap(FileReader::open(source)).block_info(4));
  packed[fifth.offset + fifth.size - 6] ^= 1;
  for (const unsigned threads : {1, 3}) {
    TableScan scan = unwrap(open_tables(packed, {.schema = schema}).scan({.threads = threads}));
    for (int block = 0; block < 4; ++block) CHECK(unwrap(scan.next()).has_value());
    CHECK(scan.next().error().kind == ErrorKind::corrupt);
    CHECK(scan.next().error().offset == fifth.offset);
  }
}

TEST_CASE("an array outlives its reader, and has known values under its nulls") {
  const Batch batch = *unwrap(unwrap(open_tables(packed_text(kThreeTrees)).scan()).next());
  CHECK(batch[2].numbers<std::int32_t>()[0] == -1);
  CHECK(std::isnan(batch[4].numbers<double>()[0]));
  CHECK(batch[4].numbers<float>().empty());
  CHECK(batch[5].numbers<std::int64_t>().empty());
  CHECK(batch[4].null_count() == 7);
  CHECK(batch[4].slice(1, 5).null_count() == 1);
  CHECK(show_cells(batch[3].slice(9, 99)) == "'f' 'g'");
}

TEST_CASE("a block converts one tree as a conversion of the file would") {
  const std::string packed =
      packed_text(std::string(kThreeTrees) + "('a b':1.0E-2[&length=1],c:.5);");
  const MemorySource file(packed);
  TableBlock block = unwrap(open_tables(packed).block_of(2));
  CHECK(block.tree_count() == 4);
  for (const std::string_view format : format_names()) {
    for (const std::int64_t tree : {0, 1, 3}) {
      UnpackOptions options{.to = std::string(format), .trees = {tree, tree + 1}};
      if (tree == 0) options.columns = Names{"length", "rooting"};
      std::string expected;
      std::string found;
      StringSink expected_sink(expected);
      StringSink found_sink(found);
      unwrap(unpack_text_by_index(file, expected_sink, options));
      unwrap(block.convert(tree, found_sink, options));
      CHECK(found == expected);
    }
  }
  CHECK(block.column(4, Scope::node, "label").error().kind == ErrorKind::misuse);
  CHECK(show_cells(unwrap(block.column(2, Scope::tree, "rooting"))) == "'U'");
}

TEST_CASE("a scan reports its trees, and can be cancelled") {
  const TableReader reader = open_tables(packed_text(random_newick(6), {{.block_size = 1}}));
  std::uint64_t trees = 0;
  const ProgressScope scope([&](const Progress& done) { return (trees = done.trees) < 4; });
  CHECK(failure_of([&] { show_table(reader); }) == ErrorKind::cancelled);
  CHECK(trees == 4);
}

}  // namespace
}  // namespace treepack
