// Tables that are not forests, and arrays that break Arrow's rules.
#include <cerrno>
#include <cmath>

#include "arrow/write_support.h"

namespace treepack::hand {
namespace {

// The tree follows one of two rows, and spans batches, so that rows are counted through the table.
std::string tree_refusal(Ids nodes, Ids parents, Ids slots = {}) {
  Ids trees(nodes.size(), 7);
  trees.insert(trees.begin(), {0, 0});
  nodes.insert(nodes.begin(), {0, 1});
  parents.insert(parents.begin(), {null, 0});
  Table table = table_of(trees, nodes, parents);
  if (!slots.empty()) {
    slots.insert(slots.begin(), {null, 0});
    table.fields.push_back({"slot", integers(slots)});
  }
  table.batch_rows = 3;
  return refusal(table);
}

bool says(const std::string& message, std::string_view place, std::string_view fault) {
  INFO(message);
  CHECK(message.starts_with(place));
  return message.find(fault) != std::string::npos;
}

template <class Number>
void overwrite(Buffer& buffer, std::size_t index, Number number) {
  std::memcpy(&buffer[index * sizeof(number)], &number, sizeof(number));
}

template <class Spoil>
std::string spoiled(const Parts& cells, Spoil spoil) {
  Table table = star_of(cells);
  spoil(table.fields.back().parts);
  return refusal(table);
}

TEST_CASE("a cycle is refused at a row that is on it") {
  CHECK(tree_refusal({0, 1, 2, 3}, {null, 2, 3, 2}) ==
        "row 4 of the table of nodes: node 2 of tree 7 is its own ancestor: the parents form a "
        "cycle");
  CHECK(says(tree_refusal({0, 1}, {null, 1}), "row 3 ", "cycle"));
}

TEST_CASE("a tree has one root") {
  CHECK(says(tree_refusal({0, 1}, {1, 1}), "row 3 ", "no root"));
  CHECK(says(tree_refusal({0, 1, 2}, {null, 0, -1}), "row 4 ", "second root, after that of row 2"));
}

TEST_CASE("a parent must be in its child's tree") {
  CHECK(says(tree_refusal({5, 6}, {null, 1}), "row 3 ", "the parent 1, which is missing"));
  CHECK(says(tree_refusal({5, 6}, {null, -2}), "row 3 ", "the parent -2, which is missing"));
}

TEST_CASE("a node has an id of its own") {
  CHECK(
      says(tree_refusal({4, 1, 4}, {null, 4, 1}), "row 4 ", "4 of tree 7 is repeated from row 2"));
  CHECK(says(tree_refusal({0, null}, {null, 0}), "row 3 ", "the node is null"));
  CHECK(says(refusal(table_of({0, null}, {0, 0}, {null, null})), "row 1 ", "the tree is null"));
}

TEST_CASE("slots are small, distinct among siblings, and on all of a tree's children or none") {
  const auto with = [](const Ids& slots) { return tree_refusal({0, 1, 2}, {null, 0, 0}, slots); };
  CHECK(says(with({null, 0, 255}), "row 4 ", "slot 255, which is not from 0 to 254"));
  CHECK(says(with({null, -1, 0}), "row 3 ", "slot -1,"));
  CHECK(says(with({null, 1, 1}), "row 4 ", "slot 1, as its sibling in row 3"));
  CHECK(says(with({null, null, 1}), "row 3 ", "no slot"));
  CHECK(says(with({null, 0, null}), "row 4 ", "no slot"));
}

TEST_CASE("a tree that comes back is refused as unsorted") {
  CHECK(says(refusal(table_of({0, 1, 0}, {1, 0, 0}, {0, null, null})), "row 2 ",
             "tree 0 comes back after another; sort the table by tree"));
  for (const std::int64_t batch_rows : {1, 2, 100}) {
    for (const std::int64_t again : {3, 4, 5, 9, 7, -1, 0}) {
      Table table = table_of({3, 4, 5, 9, 7, -1, 0, 8, again}, Ids(9, 0), Ids(9, null));
      table.batch_rows = batch_rows;
      CHECK(says(refusal(table), "row 8 ", "comes back"));
    }
  }
}

TEST_CASE("a float is a key only if it is surely the integer that was meant") {
  const auto with = [](const Parts& parents) {
    Table table = table_of({0, 0}, {0, 1}, {});
    table.fields[2].parts = parents;
    return refusal(table);
  };
  CHECK(says(with(numbers<double>("g", {NAN, 0.5})), "row 1 ", "'parent', a float is not a whole"));
  CHECK(says(with(numbers<double>("g", {NAN, 0x1p53})), "row 1 ", "too large"));
  CHECK(says(with(numbers<float>("f", {NAN, -0x1p24F})), "row 1 ", "too large"));
  CHECK(says(with(numbers<float>("f", {NAN, INFINITY})), "row 1 ", "too large"));
  CHECK(with(strings("u", {"", "0"})) ==
        "column 'parent' of the table of nodes must hold integers; cast it to int64");
}

TEST_CASE("the keys must be there, and no name twice") {
  Table table = star_of(integers({1}));
  table.fields[2].name = "father";
  CHECK(refusal(table) == "the table of nodes has no column 'parent'");
  table.fields[2].name = "x";
  CHECK(refusal(table) == "the table of nodes has two columns called 'x'");
  table.fields[2].name = "\xFF";
  CHECK(refusal(table) == "the table of nodes has a name that is not UTF-8, for column 2");
  CHECK(refusal(star_of(integers({1})), Table({{"x", integers({1})}})) ==
        "the table of trees has no column 'tree'");
}

TEST_CASE("a type that cannot be stored is named, with what to do") {
  const auto with = [](const char* format) {
    return refusal(star_of(lists("+l", {1}, numbers<std::int64_t>(format, {0}))));
  };
  CHECK(with("tsu:UTC") ==
        "column 'x' of the table of nodes: a timestamp (Arrow format 'tsu:UTC') cannot be stored; "
        "cast it to a string or to int64");
  CHECK(says(with("+s"), "column 'x'", "a struct"));
  for (const char* format : {"", "?", "w:", "w:-1", "w:8x", "+w:1,2", "d:5", "d:5,2,", "d:5,2,8",
                             "d:5,10000", "d:5,-2147483648"}) {
    CHECK(says(with(format), "column 'x'", "cannot be stored"));
  }
  const Parts indexes = integers({0});
  CHECK(says(refusal(star_of(dictionary(indexes, dictionary(indexes, indexes)))), "column 'x'",
             "a dictionary of a dictionary"));
  CHECK(
      says(refusal(star_of(dictionary(booleans({false}), indexes))), "column 'x'", "not integers"));
}

TEST_CASE("lists may be nested 16 deep, and no deeper") {
  Parts parts = integers({1});
  for (int depth = 0; depth < 16; ++depth) parts = lists("+l", {1}, parts);
  CHECK(refusal(star_of(parts)) == "accepted");
  CHECK(says(refusal(star_of(lists("+l", {1}, parts))), "column 'x'", "more than 16 deep"));
}

TEST_CASE("a name may not take more than 32,768 columns of a block") {
  constexpr std::size_t kLists = 32769;
  const Parts inner = lists("+l", Cells<std::size_t>(kLists, 1), integers(Ids(kLists, 0)));
  CHECK(says(refusal(star_of(lists("+l", {null, kLists}, inner))), "row 1 ",
             "column 'x', the lists need more than 32768 columns"));
}

TEST_CASE("text must be UTF-8") {
  for (const char* text : {"\xC3", "caf\xE9 au lait, long enough", "\xED\x9F\xBF\xED\xA0\x80"}) {
    for (const char* format : {"u", "U", "vu"}) {
      CHECK(says(refusal(star_of(strings(format, {"a", "a", text}))), "row 2 ",
                 "column 'x', text is not UTF-8; cast it to binary"));
    }
  }
  CHECK(refusal(star_of(strings("u", {"\xED\x9F\xBF"}))) == "accepted");
}

TEST_CASE("the tables must agree on their trees") {
  const auto with = [](const Ids& trees, const Ids& counts = {}) {
    Table table({{"tree", integers(trees)}});
    if (!counts.empty()) table.fields.push_back({"nodes", integers(counts)});
    return refusal(table_of({4, 4, 6}, {0, 1, 0}, {null, 0, null}), table);
  };
  CHECK(says(with({4}), "row 2 of the table of nodes", "the table of trees lacks tree 6"));
  CHECK(says(with({6, 4}), "row 2 of the table of nodes", "another order"));
  CHECK(says(with({6, 4}, {1, 2}), "row 0 of the table of trees", "has tree 4 next, at row 0"));
  CHECK(with({4, 6}, {2, 3}) ==
        "row 1 of the table of trees: 'nodes' is 3 for tree 6, but the table of nodes has 1");
  CHECK(says(with({4, 6, 7}, {2, 1, 1}), "row 2 of the table of trees", "nodes has 0"));
  CHECK(says(with({4, 4, 6}), "row 1 of the table of trees", "tree 4 has an earlier row"));
  CHECK(says(with({4, null}), "row 1 of the table of trees", "the tree is null"));
}

TEST_CASE("a callback that fails is an io error, with its reason") {
  Table table = star_of(integers({1, 2}));
  table.batch_rows = 1;
  table.on_batch = [](ArrowArray& batch) { return batch.offset == 1 ? EIO : 0; };
  table.last_error = "the disk is on fire";
  const Error in_batch = try_write(table).error();
  CHECK(in_batch.kind == ErrorKind::io);
  CHECK(in_batch.message == "cannot read the table of nodes: the disk is on fire");
  table.on_schema = [](ArrowSchema&) { return 22; };
  table.last_error = nullptr;
  CHECK(try_write(star_of(integers({1})), table).error().message ==
        "cannot read the table of trees: error 22");
}

TEST_CASE("a stream that is released, or given twice, is refused") {
  Table table = star_of(integers({1}));
  std::string file;
  StringSink sink(file);
  ArrowArrayStream& stream = table.stream();
  CHECK(says(write_table(stream, &stream, sink).error().message, "the tables", "one stream"));
  CHECK(table.unreleased == 0);
  CHECK(says(write_table(stream, nullptr, sink).error().message, "the table of nodes", "released"));
}

TEST_CASE("a schema must be a whole struct") {
  const auto with = [](void (*spoil)(ArrowSchema&)) {
    Table table = star_of(lists("+l", {1}, integers({1})));
    table.on_schema = [&](ArrowSchema& schema) {
      spoil(schema);
      return 0;
    };
    return refusal(table);
  };
  CHECK(says(with([](auto& top) { top.format = "l"; }), "the table of nodes", "structs"));
  CHECK(says(with([](auto& top) { top.children[1] = nullptr; }), "the table", "lacks column 1"));
  CHECK(says(with([](auto& top) { top.metadata = "\xFF\xFF\xFF\xFF"; }), "the table", "metadata"));
  CHECK(says(with([](auto& top) { top.children[3]->format = nullptr; }), "column 'x'", "format"));
  CHECK(says(with([](auto& top) { top.children[3]->n_children = 0; }), "column 'x'", "one child"));
  CHECK(says(with([](auto& top) { top.children[3]->format = "l"; }), "column 'x'", "no children"));
}

TEST_CASE("a batch must match its schema") {
  const auto with = [](void (*spoil)(ArrowArray&)) {
    Table table = star_of(dictionary(integers({0, 0}), lists("+l", {1}, integers({1}))));
    table.on_batch = [&](ArrowArray& batch) {
      spoil(batch);
      return 0;
    };
    return refusal(table);
  };
  CHECK(with([](auto& top) { top.n_children = 3; }) ==
        "the table of nodes, in the batch from row 0: an array has 3 children, but its type has 4");
  CHECK(says(with([](auto& top) { top.length = -1; }), "the table", "out of range"));
  CHECK(says(with([](auto& top) { top.children[0] = nullptr; }), "the table", "lacks a child"));
  CHECK(says(with([](auto& top) { top.offset = 1; }), "column 'tree'", "shorter than the batch"));
  CHECK(says(with([](auto& top) { top.children[3]->dictionary = nullptr; }), "column 'x'",
             "lacks its dictionary"));
  CHECK(says(with([](auto& top) { top.children[3]->dictionary->n_children = 0; }), "column 'x'",
             "0 children"));
  CHECK(says(with([](auto& top) {
               top.null_count = 1;
               top.buffers[0] = "\x01";
             }),
             "row 1 ", "the whole row is null"));
}

TEST_CASE("an array must have the buffers of its type") {
  const Parts text = strings("u", {"ab", null});
  const auto in_column = [](const std::string& message, std::string_view fault) {
    return says(message, "column 'x' of the table of nodes, in the batch from row 0", fault);
  };
  CHECK(in_column(spoiled(text, [](Parts& x) { x[0].buffers.pop_back(); }), "has 2 buffers"));
  CHECK(in_column(spoiled(text, [](Parts& x) { x[0].buffers.emplace_back(); }), "has 4 buffers"));
  CHECK(in_column(spoiled(text, [](Parts& x) { x[0].buffers[0].clear(); }), "no bitmap"));
  CHECK(in_column(spoiled(text, [](Parts& x) { x[0].buffers[1].clear(); }), "lacks a buffer"));
  CHECK(in_column(spoiled(text, [](Parts& x) { x[0].offset = -1; }), "out of range"));
  CHECK(says(spoiled(text, [](Parts& x) { x[0].buffers[2].clear(); }), "row 0 ", "lacks a buffer"));
  CHECK(in_column(refusal(star_of(lists("+w:2", {2, 2}, integers({1, 2, 3})))), "more items"));
}

TEST_CASE("offsets, views and indexes must stay within what they point into") {
  const auto with = [](const Parts& cells, std::size_t buffer, std::size_t at, std::int32_t value) {
    return spoiled(cells, [&](Parts& x) { overwrite(x[0].buffers[buffer], at, value); });
  };
  const Parts text = strings("u", {"ab", "c", "d"});
  CHECK(says(with(text, 1, 2, 1), "row 1 ", "offsets fall"));
  CHECK(says(with(text, 1, 1, 5), "row 0 ", "offsets fall"));
  CHECK(says(with(text, 1, 0, -1), "row 0 ", "offsets fall"));
  CHECK(says(with(lists("+l", {1, 1}, integers({1, 2})), 1, 2, 3), "row 1 ", "offsets fall"));
  const Parts list_views = lists("+vl", {1, 1}, integers({1, 2}));
  for (const std::int32_t value : {-1, 2}) {
    CHECK(says(with(list_views, 1, 1, value), "row 1 ", "outside its child"));
    CHECK(says(with(list_views, 2, 1, value), "row 1 ", "outside its child"));
    CHECK(says(refusal(star_of(dictionary(integers({1, value}), integers({5, 6})))), "row 1 ",
               "outside its dictionary"));
  }
  const Parts views = strings("vu", {"thirteen long"});
  CHECK(says(with(views, 1, 0, -1), "row 0 ", "negative"));
  CHECK(says(with(views, 1, 0, 14), "row 0 ", "outside its buffer"));
  CHECK(says(with(views, 1, 3, -1), "row 0 ", "outside its buffer"));
  for (const std::int32_t buffer : {-1, 1, 2}) {
    CHECK(says(with(views, 1, 2, buffer), "row 0 ", "a buffer that its array lacks"));
  }
}

}  // namespace
}  // namespace treepack::hand
