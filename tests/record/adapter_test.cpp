#include "record/sample_tree.h"
#include "support.h"

namespace treepack {
namespace {

template <class Access>
NodeAdapter<Access> adapter_for(const Limits& limits = {}) {
  return unwrap(NodeAdapter<Access>::create(Access::schema(), {}, limits));
}

template <class Access>
void check_round_trip(const TreeArrays& tree, std::size_t value_bytes) {
  auto decoder = adapter_for<Access>();
  const std::string record = record_of(decoder.codec(), tree, value_bytes);
  LinkedNode* root = nullptr;
  unwrap(decoder.decode(record, root));
  REQUIRE(decoder.access().pool.size() == tree.nodes);
  std::size_t row = 0;
  bool keys_match = true;
  for (const LinkedNode& node : decoder.access().pool) {
    keys_match &= node.key == record::element_at<std::int64_t>(tree.columns[0].values, row++);
  }
  CHECK(keys_match);
  std::string again(record.size(), '\0');
  CHECK(unwrap(adapter_for<Access>().encode(root, again)) == record.size());
  CHECK(again == record);
}

TEST_CASE_TEMPLATE("a host's nodes give the record that arrays do", Access, LinkedAccess<kOrdered>,
                   LinkedAccess<kBinary>, LinkedAccess<5>) {
  std::mt19937_64 random(1);
  for (const std::uint32_t nodes : {0, 1, 2, 3, 17, 300, 2047, 2048, 2049, 9000}) {
    CAPTURE(nodes);
    const SampleTree tree(Access::schema(), nodes, random);
    check_round_trip<Access>(tree.arrays(), tree.value_bytes);
  }
}

TEST_CASE("a very deep tree and a very wide one need no stack") {
  constexpr std::uint32_t kNodes = 200'000;
  std::mt19937_64 random(2);
  SampleTree tree(LinkedAccess<kOrdered>::schema(), kNodes, random);
  std::vector<std::uint32_t>& counts = tree.shapes.child_counts;
  std::fill(counts.begin(), counts.end() - 1, 1);
  check_round_trip<LinkedAccess<kOrdered>>(tree.arrays(), tree.value_bytes);
  std::fill(counts.begin(), counts.end(), 0);
  counts[0] = kNodes - 1;
  check_round_trip<LinkedAccess<kOrdered>>(tree.arrays(), tree.value_bytes);
}

// Nodes are numbers from 1, and each has a first child and a next sibling.
struct SiblingAccess {
  using Node = int;
  using Values = std::tuple<>;
  static constexpr unsigned kArity = kOrdered;
  static Schema schema() { return {}; }

  Node child(Node node, std::size_t position) const { return position == 0 ? first[node] : 0; }
  Node next_sibling(Node node) const { return next[node]; }
  static Values values(Node) { return {}; }

  int first[5] = {0, 2, 3, 0, 0};
  int next[5] = {0, 0, 4, 0, 0};
};

TEST_CASE("siblings can be linked, and a cycle of them is over the limit") {
  auto adapter = adapter_for<SiblingAccess>({.nodes = 10'000});
  char buffer[8];
  const std::uint32_t counts[] = {2, 1, 0, 0};
  const std::size_t size = unwrap(adapter.encode(1, buffer));
  CHECK(std::string(buffer, size) == record_of(adapter.codec(), {4, counts}));
  adapter.access().next[4] = 2;
  CHECK(adapter.encode(1, buffer).error().kind == ErrorKind::over_limit);
}

TEST_CASE("a cycle of children is over the limit") {
  LinkedNode node;
  node.children = {&node, &node};
  CHECK(adapter_for<LinkedAccess<kBinary>>({.nodes = 10'000}).encode(&node, {}).error().kind ==
        ErrorKind::over_limit);
}

TEST_CASE("a bad record makes no node, and a failing host keeps those it made") {
  using Access = LinkedAccess<kBinary>;
  std::mt19937_64 random(3);
  auto adapter = adapter_for<Access>();
  const SampleTree tree(Access::schema(), 20, random);
  const std::string record = record_of(adapter.codec(), tree.arrays(), tree.value_bytes);
  LinkedNode* root = nullptr;
  CHECK(adapter.decode(record + "x", root).error().kind == ErrorKind::corrupt);
  CHECK(adapter.access().pool.empty());

  adapter.access().most_nodes = 7;
  CHECK(adapter.decode(record, root).error().kind == ErrorKind::no_memory);
  std::string partial(record.size(), '\0');
  partial.resize(unwrap(adapter.encode(root, partial)));
  CHECK(unwrap(adapter.codec().node_count(partial)) == 7);
}

TEST_CASE("a schema must suit the accessors") {
  using Access = LinkedAccess<kBinary>;
  std::vector<Schema> schemas(5, Access::schema());
  schemas[0].arity = 3;
  schemas[1].columns.pop_back();
  schemas[2].columns[0].type = Type::uint64;
  schemas[3].columns[0].nullable = true;
  schemas[4].columns[0].scope = Scope::tree;
  for (const Schema& schema : schemas) {
    CHECK(NodeAdapter<Access>::create(schema).error().kind == ErrorKind::misuse);
  }
}

}  // namespace
}  // namespace treepack
