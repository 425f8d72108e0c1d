#include <string>
#include <string_view>

#include "support.h"
#include "treepack/arrow_abi.h"
#include "treepack/treepack.h"

namespace {

// 0 root, 1 the clade 95, 2 oak, 3 elm, 4 ash, 5 oak.
constexpr std::string_view kTwoTrees =
    "((oak:1.5,elm[&range={1,2},old=true,rings=7]:2)95,ash,oak);\n(fir,yew);\n";

struct Viewing {
  explicit Viewing(unsigned flags = TREEPACK_NAVIGABLE) {
    REQUIRE(pack(flags) == TREEPACK_OK);
    treepack_reader* reader = nullptr;
    REQUIRE(treepack_reader_open_memory(context, file.data(), file.size(), 0, &reader) ==
            TREEPACK_OK);
    REQUIRE(treepack_view_open(context, reader, 0, &view) == TREEPACK_OK);
    treepack_reader_free(reader);
  }
  ~Viewing() {
    treepack_view_free(view);
    treepack_context_free(context);
  }

  treepack_status pack(unsigned flags) {
    const auto keep = [](void* kept, const void* bytes, std::size_t size) {
      static_cast<std::string*>(kept)->append(static_cast<const char*>(bytes), size);
      return 0;
    };
    return treepack_pack_text(context, kTwoTrees.data(), kTwoTrees.size(), nullptr, flags, keep,
                              &file);
  }
  std::size_t step(decltype(&treepack_view_parent) call, std::size_t node) const {
    std::size_t answer = 99;
    REQUIRE(call(context, view, node, &answer) == TREEPACK_OK);
    return answer;
  }
  treepack_value value(const char* column, std::size_t node) const {
    treepack_value found{};
    REQUIRE(treepack_view_value(context, view, column, node, &found) == TREEPACK_OK);
    return found;
  }

  treepack_context* context = treepack_context_new();
  std::string file;
  treepack_view* view = nullptr;
};

TEST_CASE("a view walks a tree at every level") {
  for (const unsigned flags :
       {0U, unsigned{TREEPACK_MODELLED}, unsigned{TREEPACK_BEST | TREEPACK_COMPATIBLE_0_1},
        unsigned{TREEPACK_NAVIGABLE}}) {
    const Viewing at(flags);
    CHECK(treepack_view_node_count(at.view) == 6);
    CHECK(at.step(treepack_view_parent, 3) == 1);
    CHECK(at.step(treepack_view_parent, 0) == TREEPACK_NO_NODE);
    CHECK(at.step(treepack_view_first_child, 1) == 2);
    CHECK(at.step(treepack_view_next_sibling, 1) == 4);
    CHECK(at.step(treepack_view_previous_sibling, 4) == 1);
    CHECK(at.step(treepack_view_depth, 3) == 2);
    CHECK(at.step(treepack_view_subtree_size, 1) == 3);
    CHECK(at.step(treepack_view_slot, 3) == 0);
    std::size_t common = 0;
    CHECK(treepack_view_common_ancestor(at.context, at.view, 3, 2, &common) == TREEPACK_OK);
    CHECK(common == 1);
    for (const std::size_t node : {3U, 4U}) {
      int answer = -1;
      CHECK(treepack_view_is_ancestor(at.context, at.view, 1, node, &answer) == TREEPACK_OK);
      CHECK(answer == (node == 3 ? 1 : 0));
    }
  }
}

TEST_CASE_FIXTURE(Viewing, "a view finds labels, and gives as many nodes as fit") {
  std::size_t nodes[2] = {};
  std::size_t count = 0;
  CHECK(treepack_view_find(context, view, nullptr, "oak", 3, nodes, 1, &count) ==
        TREEPACK_BUFFER_TOO_SMALL);
  CHECK((count == 2 && nodes[0] == 2 && nodes[1] == 0));
  CHECK(treepack_view_find(context, view, "label", "oak", 3, nodes, 2, &count) == TREEPACK_OK);
  CHECK(nodes[1] == 5);
  CHECK(treepack_view_find(context, view, nullptr, "fir", 3, nullptr, 0, &count) == TREEPACK_OK);
  CHECK(count == 0);

  treepack_view* other = nullptr;
  CHECK(treepack_view_other_tree(context, view, 2, &other) == TREEPACK_MISUSE);
  REQUIRE(treepack_view_other_tree(context, view, 1, &other) == TREEPACK_OK);
  CHECK(treepack_view_find(context, other, nullptr, "fir", 3, nodes, 2, &count) == TREEPACK_OK);
  CHECK((count == 1 && nodes[0] == 1));
  treepack_view_free(other);
}

TEST_CASE_FIXTURE(Viewing, "a view gives values one by one, as arrays, and in a subtree") {
  const treepack_value label = value("label", 1);
  CHECK(label.type == TREEPACK_BYTES);
  CHECK(std::string_view(label.as.bytes.data, label.as.bytes.size) == "95");
  CHECK(value("length", 2).as.float64 == 1.5);
  CHECK(value("length", 4).present == 0);
  CHECK(value("rings", 3).as.int64 == 7);
  CHECK(value("old", 3).as.boolean == 1);

  const std::size_t nodes[] = {3, 0};
  ArrowSchema type;
  ArrowArray values;
  REQUIRE(treepack_view_values(context, view, "range", nodes, 2, &type, &values) == TREEPACK_OK);
  CHECK((values.length == 2 && values.null_count == 1 && values.children[0]->length == 2));
  type.release(&type);
  values.release(&values);

  treepack_forest* clade = nullptr;
  REQUIRE(treepack_view_subtree(context, view, 1, &clade) == TREEPACK_OK);
  CHECK(treepack_forest_node_count(clade) == 3);
  treepack_forest_free(clade);
}

TEST_CASE_FIXTURE(Viewing, "a view refuses what it does not have") {
  std::size_t answer = 0;
  for (const std::size_t node : {std::size_t{6}, (std::size_t{1} << 32) + 1, TREEPACK_NO_NODE}) {
    CHECK(treepack_view_parent(context, view, node, &answer) == TREEPACK_MISUSE);
  }
  CHECK(treepack_view_parent(context, nullptr, 0, &answer) == TREEPACK_MISUSE);
  CHECK(treepack_view_parent(context, view, 0, nullptr) == TREEPACK_MISUSE);
  treepack_value found;
  for (const char* const column : {"range", "colour", static_cast<const char*>(nullptr)}) {
    CHECK(treepack_view_value(context, view, column, 3, &found) == TREEPACK_MISUSE);
  }
  CHECK(pack(TREEPACK_MODELLED | TREEPACK_NAVIGABLE) == TREEPACK_MISUSE);
  CHECK(pack(TREEPACK_BEST | TREEPACK_NAVIGABLE) == TREEPACK_MISUSE);
  CHECK(pack(TREEPACK_COMPATIBLE_0_1 | TREEPACK_NAVIGABLE) == TREEPACK_MISUSE);
}

}  // namespace
