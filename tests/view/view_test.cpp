// Every call of a view, on a navigable block and on an ordinary one, against the decoded forest.
#include <random>
#include <thread>

#include "arrow/table_text.h"
#include "block/block.h"
#include "file/stream_writer.h"
#include "forest/forest_state.h"
#include "random_forest.h"
#include "support.h"
#include "treepack/inspect.h"
#include "treepack/tree_view.h"

namespace treepack {
namespace {

using Nodes = std::vector<std::int32_t>;

std::string stored(const ForestData& forest, bool navigable) {
  std::string file;
  StringSink sink(file);
  StreamWriter writer(sink, {.modelled = false, .navigable = navigable});
  writer.write(forest);
  writer.finish();
  return file;
}

std::string navigable_text(std::string_view text) {
  return packed_text(text, {{.navigable = true}});
}

TreeView view_of(const std::string& file, std::uint64_t tree = 0) {
  return unwrap(TreeView::open(open_tables(file), tree));
}

// The links of one tree, by plain walking.
struct Expected {
  Expected(const Forest& forest, std::size_t tree) : root(forest.root(tree)), forest_(forest) {}

  Node node(std::int32_t number) const {
    return forest_.node(root.index() + static_cast<std::size_t>(number));
  }
  std::int32_t number(Node of) const {
    return of ? static_cast<std::int32_t>(of.index() - root.index()) : TreeView::kNone;
  }
  Nodes children(Node of) const {
    Nodes found;
    for (Node child = of.first_child(); child; child = child.next_sibling())
      found.push_back(number(child));
    return found;
  }
  Nodes lineage(Node of) const {
    Nodes found;
    for (; of; of = of.parent()) found.push_back(number(of));
    return found;
  }
  static bool holds(Node above, Node below) {
    return below.index() - above.index() < above.subtree_size();
  }

  Node root;

 private:
  const Forest& forest_;
};

void check_links(const TreeView& view, const Expected& expected, std::int32_t at,
                 std::int32_t other) {
  CAPTURE(at);
  const Node node = expected.node(at);
  REQUIRE(unwrap(view.parent(at)) == expected.number(node.parent()));
  REQUIRE(unwrap(view.first_child(at)) == expected.number(node.first_child()));
  const std::int32_t next = expected.number(node.next_sibling());
  REQUIRE(unwrap(view.next_sibling(at)) == next);
  if (next != TreeView::kNone) REQUIRE(unwrap(view.previous_sibling(next)) == at);
  if (node.first_child()) REQUIRE(unwrap(view.previous_sibling(at + 1)) == TreeView::kNone);
  REQUIRE(unwrap(view.subtree_size(at)) == node.subtree_size());
  REQUIRE(unwrap(view.slot(at)) == node.slot());
  REQUIRE(unwrap(view.children(at)) == expected.children(node));
  const Nodes lineage = expected.lineage(node);
  REQUIRE(unwrap(view.lineage(at)) == lineage);
  REQUIRE(unwrap(view.depth(at)) == lineage.size() - 1);
  Node common = node;
  while (!Expected::holds(common, expected.node(other))) common = common.parent();
  REQUIRE(unwrap(view.common_ancestor(at, other)) == expected.number(common));
  REQUIRE(unwrap(view.is_ancestor(at, other)) == (common == node));
}

void check_subtree(const Forest& part, Node root, std::size_t columns) {
  REQUIRE(part.node_count() == root.subtree_size());
  std::vector<std::pair<Node, Node>> pending{{part.root(0), root}};
  while (!pending.empty()) {
    const auto [copy, original] = pending.back();
    pending.pop_back();
    REQUIRE(copy.child_count() == original.child_count());
    for (std::size_t column = 0; column < columns; ++column) {
      for (std::size_t item = 0; item < 4; ++item) {
        const Value a = copy.value(column, item);
        const Value b = original.value(column, item);
        // A NaN is not equal to itself.
        const Value& same = b;
        REQUIRE((a == b || (a.index() == b.index() && b != same)));
      }
    }
    for (Node a = copy.first_child(), b = original.first_child(); a;
         a = a.next_sibling(), b = b.next_sibling()) {
      REQUIRE(a.slot() == b.slot());
      pending.emplace_back(a, b);
    }
  }
}

void check_values(const TreeView& view, TableBlock& block, std::uint64_t tree,
                  const TableSchema& schema, const Nodes& nodes) {
  for (const TableColumn& column : schema.nodes) {
    if (!column.stored_name) continue;
    const Array whole = unwrap(block.column(tree, Scope::node, column.name));
    const Array chosen = unwrap(view.values(column.name, nodes));
    REQUIRE(chosen.size() == nodes.size());
    for (std::size_t at = 0; at < nodes.size(); ++at) {
      const auto row = static_cast<std::size_t>(nodes[at]);
      REQUIRE(show_cells(chosen.slice(at, at + 1)) == show_cells(whole.slice(row, row + 1)));
      if (column.type != CellType::text || column.list_depth > 0 || whole.is_null(row)) continue;
      Nodes alike;
      for (std::size_t each = 0; each < whole.size(); ++each) {
        if (!whole.is_null(each) && whole.bytes(each) == whole.bytes(row))
          alike.push_back(static_cast<std::int32_t>(each));
      }
      REQUIRE(unwrap(view.find(whole.bytes(row), column.name)) == alike);
    }
  }
  for (const TableColumn& column : schema.trees) {
    if (!column.stored_name) continue;
    REQUIRE(show_cells(unwrap(view.tree_value(column.name))) ==
            show_cells(unwrap(block.column(tree, Scope::tree, column.name))));
  }
}

TEST_CASE("random forests answer as they do when decoded") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random(seed);
    ForestData data = random_forest(seed, seed % 6 == 0 ? 400 : 40);
    if (!data.columns.empty()) data.columns[0].name = "label";
    const Forest forest = ForestState::wrap(data);
    const TableReader reader = open_tables(stored(data, seed % 4 != 1));
    TableBlock block = unwrap(reader.block_of(0));
    TreeView view = unwrap(TreeView::open(reader, 0));
    for (std::size_t tree = 0; tree < forest.tree_count(); ++tree) {
      view = unwrap(view.other_tree(tree));
      const Expected expected(forest, tree);
      REQUIRE(view.node_count() == (expected.root ? expected.root.subtree_size() : 0));
      Nodes some;
      for (std::int32_t at = 0; at < view.node_count(); ++at) {
        const auto other = static_cast<std::int32_t>(random() % view.node_count());
        check_links(view, expected, at, other);
        if (at < 4) some.push_back(other);
      }
      check_values(view, block, tree, reader.schema(), some);
      if (!some.empty())
        check_subtree(unwrap(view.subtree(some[0])), expected.node(some[0]), data.columns.size());
    }
  }
}

// From child counts that `next` draws, given how many subtrees are awaited.
template <class Next>
ForestData one_tree(std::uint32_t nodes, const Next& next) {
  ForestData forest;
  std::uint32_t awaited = 1;
  for (std::uint32_t left = nodes; left-- > 0;) {
    --awaited;
    const std::uint32_t children =
        std::clamp<std::uint32_t>(next(left), awaited == 0 && left > 0 ? 1 : 0, left - awaited);
    forest.shapes.child_counts.push_back(children);
    awaited += children;
  }
  forest.shapes.end_tree();
  return forest;
}

TEST_CASE("searches cross every level of the index, in trees of any proportions") {
  // Enough for three levels, and a whole number of chunks.
  constexpr std::uint32_t kNodes = 256 * 300;
  std::mt19937_64 random(1);
  const std::vector<std::function<std::uint32_t(std::uint32_t)>> kinds{
      [&](std::uint32_t) { return static_cast<std::uint32_t>(random() % 2 * 2); },
      [&](std::uint32_t) { return static_cast<std::uint32_t>(random() % 700 == 0 ? 700 : 0); },
      [](std::uint32_t) { return 1U; },
      [](std::uint32_t) { return 2U; },
      [](std::uint32_t left) { return left % 2 * 2; },
      [](std::uint32_t left) { return left; }};
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    CAPTURE(kind);
    const ForestData data = one_tree(kNodes + kind % 2, kinds[kind]);
    const Forest forest = ForestState::wrap(data);
    const std::string file = stored(data, true);
    CHECK(8.0 * static_cast<double>(file.size()) / kNodes < 2.6);
    const TreeView view = view_of(file);
    const Expected expected(forest, 0);
    const auto any = [&] { return static_cast<std::int32_t>(random() % view.node_count()); };
    for (const std::int32_t at : {0, 1, 255, 256, view.node_count() - 1, any(), any(), any()}) {
      check_links(view, expected, at, any());
    }
    for (std::int32_t at = 0; at < view.node_count();
         at += 1 + static_cast<std::int32_t>(random() % 16)) {
      REQUIRE(unwrap(view.parent(at)) == expected.number(expected.node(at).parent()));
      REQUIRE(unwrap(view.subtree_size(at)) == expected.node(at).subtree_size());
      const std::int32_t other = any();
      const Node common = expected.node(unwrap(view.common_ancestor(at, other)));
      REQUIRE((Expected::holds(common, expected.node(at)) &&
               Expected::holds(common, expected.node(other))));
      if (common.child_count() > 2) continue;
      for (const std::int32_t child : expected.children(common)) {
        REQUIRE(!(Expected::holds(expected.node(child), expected.node(at)) &&
                  Expected::holds(expected.node(child), expected.node(other))));
      }
    }
  }
}

TEST_CASE("labels are found as they were written, with an index or without") {
  const std::string text = "((oak:1.50,'7')0.90,(oak,7)0.9)007;\n((elm)0.90,oak);\n";
  for (const std::string& file : {navigable_text(text), packed_text(text)}) {
    const TreeView view = view_of(file);
    CHECK(unwrap(view.find("oak")) == Nodes{2, 5});
    CHECK(unwrap(view.find("7")) == Nodes{3, 6});
    CHECK(unwrap(view.find("0.90")) == Nodes{1});
    CHECK(unwrap(view.find("1.50", "length")) == Nodes{2});
    for (const char* const absent : {"", "a", "elm", "oa", "oaks", "zz"})
      CHECK(unwrap(view.find(absent)).empty());
    CHECK(unwrap(unwrap(view.other_tree(1)).find("oak")) == Nodes{3});
  }
  const TreeView numbers = view_of(navigable_text("((a)0.90,(b)0.9,(c)9.0)90;"));
  CHECK(unwrap(numbers.find("0.9")) == Nodes{3});
  CHECK(unwrap(numbers.find("90")) == Nodes{0});
  const TreeView table = view_of(navigable_text("ID,parent,Name\n5,,fruit\n12,5,pear\n"));
  CHECK(unwrap(table.find("pear")) == Nodes{1});
  CHECK(unwrap(table.find("12", "ID")) == Nodes{1});
}

TEST_CASE("keys and positions that were kept as JSON text are values too") {
  std::string text = R"({"children":[{"v":[[7]],"children":[]}],"v":[[0,0.5])";
  for (int item = 1; item < 400; ++item) text += ",[" + std::to_string(item) + ",0.5]";
  const TableReader reader = open_tables(navigable_text(text + "]}"));
  TableBlock block = unwrap(reader.block_of(0));
  check_values(unwrap(TreeView::open(reader, 0)), block, 0, reader.schema(), {1, 0, 1});
}

TEST_CASE("a number or a name that the tree lacks is misuse") {
  const TreeView view = view_of(navigable_text("(:1,:2);\n(,);\n"));
  for (const std::int32_t node : {-1, 3}) {
    CHECK(view.parent(node).error().kind == ErrorKind::misuse);
    CHECK(view.common_ancestor(node, node).error().kind == ErrorKind::misuse);
    CHECK(view.common_ancestor(1, node).error().kind == ErrorKind::misuse);
    CHECK(view.values("length", Nodes{node}).error().kind == ErrorKind::misuse);
  }
  CHECK(view.values("depth", Nodes{0}).error().kind == ErrorKind::misuse);
  CHECK(view.find("a").error().kind == ErrorKind::misuse);
  CHECK(view.other_tree(2).error().kind == ErrorKind::misuse);
}

std::string star_of_names(int leaves) {
  std::mt19937_64 random(2);
  std::string text = "(";
  for (int leaf = 0; leaf < leaves; ++leaf)
    text += std::to_string(random()) + "x:0." + std::to_string(random() % 99999) + ",";
  return text + "wanted:0.25);";
}

TEST_CASE("a lookup reads a few pages, from any number of threads") {
  const auto file = std::make_shared<OwnedBytes>(navigable_text(star_of_names(40'000)));
  const TreeView view = unwrap(TreeView::open(unwrap(TableReader::open(file)), 0));
  CHECK(file->bytes_read < 16'000);
  std::string lengths[2];
  const auto look_up = [&](int turn) {
    lengths[turn] = show_cells(
        unwrap(view.values("length", unwrap(view.lineage(unwrap(view.find("wanted")).at(0))))));
  };
  std::thread other(look_up, 0);
  look_up(1);
  other.join();
  CHECK(lengths[0] == "0.25 _");
  CHECK(lengths[1] == lengths[0]);
  CHECK(file->bytes_read < file->size() / 8);
}

TEST_CASE("damage gives an error or the true answer, and only where it is met") {
  const std::string whole = navigable_text(star_of_names(3000));
  const auto answer = [](const std::string& file) {
    const TreeView view =
        unwrap(TreeView::open(unwrap(TableReader::open(std::make_shared<MemorySource>(file))), 0));
    const Nodes lineage = unwrap(view.lineage(unwrap(view.find("wanted")).at(0)));
    return show_cells(unwrap(view.values("label", lineage))) +
           show_cells(unwrap(view.values("length", lineage)));
  };
  const std::string expected = answer(whole);
  int answered = 0;
  int refused = 0;
  for (std::size_t at = 0; at < whole.size(); at += at < 200 || whole.size() - at < 200 ? 1 : 97) {
    CAPTURE(at);
    std::string damaged = whole;
    damaged[at] ^= 0x10;
    const Result<std::string> found = guarded([&] { return answer(damaged); });
    REQUIRE((found ? *found == expected : found.error().kind <= ErrorKind::corrupt));
    ++(found ? answered : refused);
    MemorySource source(damaged);
    REQUIRE(!verify_file(source));
  }
  CHECK(answered > 50);
  CHECK(refused > 200);
}

}  // namespace
}  // namespace treepack
