// How the rows of written tables become trees and blocks.
#include <cfenv>
#include <cmath>
#include <random>

#include "arrow/write_support.h"
#include "treepack/progress.h"

namespace treepack::hand {
namespace {

Field labels(std::string_view letters) {
  Cells<std::string> cells;
  for (const char letter : letters) cells.emplace_back(std::string(1, letter));
  return {"label", strings("u", cells)};
}

std::string newick_of(Table table) { return converted(written(std::move(table)), "newick"); }

// For each block, its arity and then the slot of each node.
std::string slots_of(std::string_view file) {
  std::string text;
  for (const Forest& block : blocks_of(file)) {
    text += (text.empty() ? "" : " ") + std::to_string(block.arity()) + ":";
    for (std::size_t node = 0; node < block.node_count(); ++node) {
      text += std::to_string(block.node(node).slot());
    }
  }
  return text;
}

Table lone_roots(const Ids& trees) {
  return table_of(trees, Ids(trees.size(), 0), Ids(trees.size(), null));
}

TEST_CASE("rows may come in any order, and children are ordered by their ids") {
  CHECK(newick_of(table_of({0, 0, 0, 0, 0}, {70, -3, 12, 5, 40}, {5, 12, null, 12, 5},
                           {labels("darbc")})) == "(a,(c,d)b)r;\n");
}

TEST_CASE("trees are written in the order met, whatever their numbers") {
  CHECK(newick_of(table_of({9, 9, -4, 2}, {0, 1, 0, 7}, {null, 0, null, null}, {labels("abcd")})) ==
        "(b)a;\nc;\nd;\n");
}

TEST_CASE("the keys may be anywhere among the columns, and of any types that hold integers") {
  CHECK(newick_of(Table({{"parent", numbers<double>("g", {NAN, 200, null})},
                         labels("abc"),
                         {"node", numbers<std::uint8_t>("C", {200, 1, 0})},
                         {"tree", dictionary(numbers<std::int8_t>("c", {1, 1, 0}),
                                             numbers<std::int16_t>("s", {-5, 8}))}})) ==
        "(b)a;\nc;\n");
  CHECK(newick_of(Table({{"tree", integers({0, 1})},
                         {"node", numbers<float>("f", {3, 3})},
                         {"parent", nulls(2)},
                         labels("ab")})) == "a;\nb;\n");
}

TEST_CASE("a parent of -1 marks the root, unless a node has that id") {
  CHECK(newick_of(table_of({0, 0}, {0, 1}, {-1, 0}, {labels("ab")})) == "(b)a;\n");
  CHECK(newick_of(table_of({0, 0}, {0, -1}, {-1, null}, {labels("ab")})) == "(a)b;\n");
}

TEST_CASE("the largest uint64 is not taken for -1") {
  Table table = table_of({0, 0, 0}, {}, {-1, 5, 5}, {labels("rba")});
  table.fields[1].parts = numbers<std::uint64_t>("L", {5, UINT64_MAX, 6});
  CHECK(newick_of(table) == "(a,b)r;\n");
}

TEST_CASE("the file depends neither on the order of a tree's rows nor on the batches") {
  struct Row {
    std::int64_t tree;
    std::int64_t node;
    std::optional<std::int64_t> parent;
  };
  const auto write = [](const std::vector<Row>& rows, std::int64_t batch_rows, unsigned threads) {
    Ids trees, nodes, parents;
    Cells<std::string> names;
    for (const Row& row : rows) {
      trees.emplace_back(row.tree);
      nodes.emplace_back(row.node);
      parents.push_back(row.parent);
      names.emplace_back(std::to_string(row.node % 7));
    }
    Table table = table_of(trees, nodes, parents, {{"label", strings("u", names)}});
    table.batch_rows = batch_rows;
    WriteTableOptions options = with_block_size(400);
    options.threads = threads;
    return written(table, {}, options);
  };
  std::mt19937 random(1);
  std::vector<Row> sorted, shuffled;
  for (std::int64_t tree = 0; tree < 20; ++tree) {
    const std::int64_t size = 1 + static_cast<std::int64_t>(random() % 40);
    const std::int64_t stride = 1 + tree % 2;
    sorted.push_back({tree, 0, null});
    for (std::int64_t node = 1; node < size; ++node) {
      sorted.push_back({tree, stride * node, stride * static_cast<std::int64_t>(random() % node)});
    }
    shuffled.insert(shuffled.end(), sorted.end() - size, sorted.end());
    std::shuffle(shuffled.end() - size, shuffled.end(), random);
  }
  const std::string file = write(sorted, 1000, 1);
  CHECK(blocks_of(file).size() > 2);
  for (const std::int64_t batch_rows : {1, 7, 1000}) CHECK(write(shuffled, batch_rows, 2) == file);
}

TEST_CASE("a chain of any depth is written") {
  constexpr std::int64_t kDepth = 200000;
  Ids nodes(kDepth), parents(kDepth);
  std::iota(nodes.begin(), nodes.end(), 0);
  std::iota(parents.begin(), parents.end() - 1, 1);
  WriteTableOptions options;
  options.modelled = false;
  const Forest forest =
      blocks_of(written(table_of(Ids(kDepth, 0), nodes, parents), {}, options))[0];
  CHECK(forest.node(kDepth - 1).parent().index() == kDepth - 2);
}

TEST_CASE("slots order the children, and the largest gives the arity") {
  const auto with = [](const Ids& slots) {
    return table_of({0, 0, 0}, {0, 1, 2}, {null, 0, 0}, {{"slot", integers(slots)}, labels("rab")});
  };
  CHECK(slots_of(written(with({null, 4, 1}))) == "5:014");
  CHECK(blocks_of(written(with({null, 4, 1})))[0].node(1).value("label") == Value("b"));
  CHECK(slots_of(written(with({9, 0, 1}))) == "2:001");
  CHECK(blocks_of(written(with({null, 0, 254})))[0].arity() == 255);
}

TEST_CASE("an arity in the metadata is used if it is large enough") {
  const auto with = [](const std::string& arity) {
    Table table = table_of({0, 0}, {0, 1}, {null, 0}, {{"slot", integers({null, 2})}});
    table.metadata = metadata_of({{"pandas", "{}"}, {"treepack.arity", arity}});
    return slots_of(written(table));
  };
  CHECK(with("8") == "8:02");
  for (const char* arity : {"2", "256", "8x", ""}) CHECK(with(arity) == "3:02");
  Table no_slots = table_of({0, 0}, {0, 1}, {null, 0});
  no_slots.metadata = metadata_of({{"treepack.arity", "8"}});
  CHECK(slots_of(written(no_slots)) == "0:00");
}

TEST_CASE("ordered trees and those with slots go in different blocks, and lone roots in either") {
  CHECK(slots_of(written(
            table_of({0, 1, 1, 2, 3, 3, 4, 5, 5}, {0, 0, 1, 0, 0, 1, 0, 0, 1},
                     {null, null, 0, null, null, 0, null, null, 0},
                     {{"slot", integers({null, null, 1, null, null, null, null, null, 0})}}))) ==
        "2:0010 0:000 2:00");
}

TEST_CASE("blocks end where a Writer's would") {
  ForestBuilder builder;
  builder.add_column("label", Type::bytes);
  Ids trees(50);
  std::iota(trees.begin(), trees.end(), 0);
  for (std::size_t tree = 0; tree < trees.size(); ++tree) {
    builder.open_node();
    builder.set(0, "a");
    builder.close_node();
    builder.end_tree();
  }
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink, with_block_size(60)));
  unwrap(writer.write(unwrap(builder.finish())));
  unwrap(writer.finish());
  Table table = lone_roots(trees);
  table.fields.push_back(labels(std::string(50, 'a')));
  CHECK(blocks_of(file).size() == 5);
  CHECK(written(table, {}, with_block_size(60)) == file);
}

TEST_CASE("a table with no rows is a file with no trees") {
  CHECK(blocks_of(written(table_of({}, {}, {}))).empty());
}

TEST_CASE("the table of trees gives values, and empty trees") {
  Table trees({{"weight", integers({10, 11, null, 13, 14})},
               {"tree", numbers<std::uint8_t>("C", {1, 7, 3, 4, 0})},
               {"nodes", integers({0, 2, null, 1, 0})}});
  trees.batch_rows = 2;
  const Forest forest =
      blocks_of(written(table_of({7, 7, 4}, {0, 1, 0}, {null, 0, null}), trees))[0];
  REQUIRE(forest.tree_count() == 5);
  CHECK(std::ranges::equal(forest.columns(),
                           std::vector<ColumnSpec>{{"weight", Type::int64, Scope::tree}}));
  for (const std::int64_t tree : {0, 1, 2, 3, 4}) {
    CHECK(static_cast<bool>(forest.root(tree)) == (tree % 2 == 1));
    CHECK(forest.tree_value(tree, 0) == (tree == 2 ? Value() : Value(10 + tree)));
  }
}

TEST_CASE("the summary counts what was written, and says whether readers will take it") {
  Table table = table_of({0, 0, 1}, {0, 1, 0}, {null, 0, null});
  std::string file;
  StringSink sink(file);
  WriteTableOptions options;
  const WriteTableSummary summary = unwrap(write_table(table.stream(), nullptr, sink, options));
  CHECK(summary.trees == 2);
  CHECK(summary.nodes == 3);
  CHECK(summary.readable.ok());
  options.reader_limits.nodes = 2;
  CHECK_FALSE(unwrap(write_table(table.stream(), nullptr, sink, options)).readable.ok());
}

TEST_CASE("batches are released as their trees are taken") {
  Table table = lone_roots({0, 1, 2, 3, 4, 5, 6, 7});
  table.batch_rows = 1;
  int most_held = 0;
  table.on_batch = [&](ArrowArray& batch) {
    most_held = std::max(most_held, static_cast<Table*>(batch.private_data)->unreleased);
    return 0;
  };
  written(table);
  // The stream, and the batch whose tree might go on.
  CHECK(most_held == 2);
}

TEST_CASE("writing can be cancelled between batches") {
  Table table = lone_roots({0, 1, 2, 3, 4, 5, 6, 7});
  table.batch_rows = 1;
  int batches = 0;
  table.on_batch = [&](ArrowArray&) {
    ++batches;
    return 0;
  };
  const ProgressScope scope([&](const Progress&) { return batches < 3; });
  CHECK(try_write(table).error().kind == ErrorKind::cancelled);
  CHECK(batches == 3);
}

TEST_CASE("a producer runs in its own floating-point state") {
  static int calls_in_own_state = 0;
  static void (*release_batch)(ArrowArray*) = nullptr;
  static constexpr auto count = [] { calls_in_own_state += std::fegetround() == FE_UPWARD; };
  Table table = lone_roots({0});
  table.on_batch = [](ArrowArray& batch) {
    count();
    release_batch = std::exchange(batch.release, [](ArrowArray* released) {
      count();
      release_batch(released);
    });
    return 0;
  };
  std::fesetround(FE_UPWARD);
  const bool is_written = try_write(table).ok();
  std::fesetround(FE_TONEAREST);
  CHECK(is_written);
  CHECK(calls_in_own_state == 2);
}

}  // namespace
}  // namespace treepack::hand
