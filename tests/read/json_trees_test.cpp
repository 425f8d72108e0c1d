// JSON whose trees are inside a wrapper, under another key, or in rows.
#include <algorithm>
#include <numeric>
#include <random>

#include "read/reading.h"

namespace treepack {
namespace {

PackOptions rooted_at(std::string path, std::string children = "") {
  PackOptions options;
  options.root_path = std::move(path);
  options.children_key = std::move(children);
  return options;
}

std::string json(std::string text) { return replaced(std::move(text), "'", "\""); }

}  // namespace

TEST_CASE("a path finds the trees in a wrapper") {
  const std::string text = json("{'v':{'n':0},'d':{'ts':[{'r':{'n':1}},{'r':{'n':2}}]}}");
  for (const std::string path : {"d.ts.r", "$.d.ts[*].r", "/d/ts/*/r", "*.ts.r"})
    CHECK(trees_of(text, rooted_at(path)) == "{'n':1} {'n':2}");
  for (const std::string path : {"d.ts[1].r", "/d/ts/1/r"})
    CHECK(trees_of(text, rooted_at(path)) == "{'n':2}");
  CHECK(trees_of(text + "\n" + text, rooted_at("v")) == "{'n':0} {'n':0}");
  CHECK(fault_of(text, rooted_at("d.x")) == "1:1: the text has no object at 'd.x'");
}

TEST_CASE("children may hang under any key, and a text that seems so gets a hint") {
  const std::string text = json("{'t':{'at':{'l':1},'kids':[{'kids':[{'n':1},{'n':2}]}]}}");
  CHECK(trees_of(text, rooted_at("t", "kids")) ==
        "{'at.l':1,'children':[{'children':[{'n':1},{'n':2}]}]}");
  CHECK(warnings_of(text).find("a tree at 't', with children under 'kids'") != std::string::npos);
  CHECK(warnings_of(text, from("json")).empty());
  CHECK(warnings_of(text, rooted_at("t", "kid")) ==
        "1:1: no root has an array of objects named 'kid'\n");
}

TEST_CASE("well-known wrappers need no options, and the dialect json ignores them") {
  const std::string auspice =
      json("{'meta':{},'tree':{'node_attrs':{'div':0},'children':[{'name':'a'}]}}");
  CHECK(trees_of(auspice) == "{'node_attrs.div':0,'children':[{'name':'a'}]}");
  CHECK(trees_of(auspice, from("json")).starts_with("{'children':[{'member':'meta'}"));
  CHECK(trees_of(json("{'placements':[],'tree':'(a:1{0},b:2[1]){2};'}")) ==
        "{'edge_num':2,'children':[{'label':'a','length':1,'edge_num':0},"
        "{'label':'b','length':2,'edge_num':1}]}");
  CHECK(trees_of(json("{'tree_info':[{'tree_structure':{'internal_value':0,"
                      "'right_child':{'leaf_value':2},'left_child':{'leaf_value':1}}}]}")) ==
        "{'value':0,'left':{'value':1},'right':{'value':2}}");
  CHECK(trees_of(json("{'nodes':[{'id':1,'callFrame':{'f':'m'},'children':[3,2]},{'id':2},"
                      "{'id':3}]}")) ==
        "{'id':1,'callFrame.f':'m','children':[{'id':3},{'id':2}]}");
}

TEST_CASE("rows in any order make the same forest, linked in either direction") {
  std::mt19937_64 random(5);
  for (std::size_t count = 2; count < 30; ++count) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, random);
    std::vector<std::string> parents(count);
    std::vector<std::string> children(count);
    std::string table = "id,parent\n";
    for (const std::size_t node : order) {
      const std::string id = "'n" + std::to_string(node) + "'";
      if (node > 0) {
        const std::size_t parent = random() % node;
        parents[node] = "n" + std::to_string(parent);
        children[parent] += (children[parent].empty() ? "" : ", ") + id;
      }
      table += "n" + std::to_string(node) + "," + parents[node] + "\n";
    }
    std::string upward;
    std::string downward;
    for (const std::size_t node : order) {
      const std::string id = "'id':'n" + std::to_string(node) + "'";
      upward += "{'parent':" + (node == 0 ? "null" : "'" + parents[node] + "'") + "," + id + "}\n";
      downward += (downward.empty() ? "[{" : ",{") + id + ",'children':[" + children[node] + "]}";
    }
    CHECK(trees_of(json(upward)) == trees_of(table));
    CHECK(trees_of(json(downward + "]")) == trees_of(table));
  }
}

TEST_CASE("rows that make no forest are plain JSON, unless they are asked for") {
  const std::string cycle = json("[{'id':1,'parent':2},{'id':2,'parent':1}]");
  CHECK(trees_of(cycle) == "{'id':1,'parent':2} {'id':2,'parent':1}");
  CHECK(warnings_of(cycle).find("linked by 'parent', but are not read so") != std::string::npos);
  CHECK(fault_of(cycle, from("json-rows")).find("cycle") != std::string::npos);
  PackOptions options;
  options.id_column = "k";
  options.parent_column = "up";
  CHECK(trees_of(json("[{'k':1},{'k':2,'up':1}]"), options) == "{'k':1,'children':[{'k':2}]}");
}

}  // namespace treepack
