#include "read/reading.h"
#include "spelling/value_text.h"

namespace treepack {
namespace {

std::string json(std::string text) { return replaced(std::move(text), "'", "\""); }

}  // namespace

TEST_CASE("objects under children are nodes, and other objects are values") {
  CHECK(trees_of(json("{'Children': [{'n': 'a\\u00e9', 'data': {'size': 2, 'r': [1, [2, 'x']]}},"
                      " {'n': '7', 'ok': true, 'gone': null}], 'n': 'top'}")) ==
        "{'n':'top','children':[{'n':'a\u00e9','data.size':2,'data.r':[1,[2,'x']]},"
        "{'n':'7','ok':true}]}");
  CHECK(trees_of(json("{'tags':[{'k':1},{'k':2}],'children':[]}")) == "{'tags.k':[1,2]}");
}

TEST_CASE("lines and arrays of objects are forests, whichever tree first has children") {
  const std::string trees = "{'d.x':1} null {'children':[{}]}";
  CHECK(trees_of(json("{'d':{'x':1}}\nnull\n{'children':[{}]}\n")) == trees);
  CHECK(trees_of(json("[ {'d':{'x':1}}, null,\n {'children':[{}]} ]")) == trees);
  CHECK(trees_of("[]").empty());
  CHECK(trees_of("null\nnull\n") == "null null");
}

TEST_CASE("left and right make a binary tree, in either order") {
  const std::string tree = "{'k':2,'left':{'k':1},'right':{'k':4,'left':{'k':3},'right':null}}";
  CHECK(trees_of(json("{'k':2,'left':{'k':1},'right':{'k':4,'left':{'k':3},'right':null}}")) ==
        tree);
  CHECK(trees_of(json("{'right':{'right':null,'left':{'k':3},'k':4},'k':2,'left':{'k':1}}")) ==
        tree);
  CHECK(trees_of(json("{'right':{'right':{'k':1},'left':{'k':2}},\n 'left':{'right':{'k':3}}}")) ==
        "{'left':{'left':null,'right':{'k':3}},'right':{'left':{'k':2},'right':{'k':1}}}");
}

TEST_CASE("nulls among children give positions only if every node has as many") {
  const std::string ternary = "{'children':[null,{'children':[null,null,null]},null]}";
  CHECK(trees_of(json(ternary)) == ternary);
  CHECK(trees_of(json("{'children':[null,{},null]}")) == "{'children':[{}]}");
}

TEST_CASE("in other JSON every object is a node") {
  CHECK(trees_of(json("{'type':'If','test':{'v':1},'body':[{'member':2},[{}]],'range':[3,4]}")) ==
        "{'type':'If','range':[3,4],'children':[{'member':'test','v':1},"
        "{'member':'body','member_2':2},{'member':'body'}]}");
  CHECK(trees_of(json("['+',1,['-',null]]")) ==
        "{'children':[{'value':'+'},{'value':1},{'children':[{'value':'-'},{}]}]}");
}

TEST_CASE("a syntax tree with an operator at its root is not a binary tree") {
  CHECK(trees_of(json("{'type':'Set','left':{'type':'Id'},"
                      "'right':{'type':'Fn','body':{'type':'Block','body':[{'type':'Ret'}]}}}")) ==
        "{'type':'Set','children':[{'member':'left','type':'Id'},{'member':'right','type':'Fn',"
        "'children':[{'member':'body','type':'Block','children':["
        "{'member':'body','type':'Ret'}]}]}]}");
  const auto nodes = [](const std::string& text) {
    return pack_and_check(json(text)).summary.nodes;
  };
  const std::string sum = "{'left':{'kind':1},'right':{'kind':1},'kind':2}";
  CHECK(nodes("[" + sum + ",{'kind':3,'args':[{'kind':1}]}]") == 5);
  CHECK(trees_of(json(sum)) == "{'kind':2,'left':{'kind':1},'right':{'kind':1}}");
  CHECK(nodes("{'type':'a','at':{'line':1},'left':{'type':'b'}}") == 2);
  CHECK(nodes("{'type':'a','data':{'type':'x'},'left':{'type':'b'},'right':null}") == 2);
  CHECK(nodes("{'k':1,'data':{'type':'x'},'left':{'k':2}}") == 2);
}

TEST_CASE("JSON keys that repeat or collide are numbered") {
  CHECK(trees_of(json("{'a':1,'children':[{'a':2}],'a':3,'b.c':4,'b':{'c':5}}")) ==
        "{'a':1,'a_2':3,'b.c':4,'b.c_2':5,'children':[{'a':2}]}");
}

TEST_CASE("a long flat list is one column") {
  const std::string text = json("{'v':[" + repeated("1.5, ", 999) + "2],'children':[]}");
  CHECK(stored_values(text, "v") == 1000);
  CHECK(blocks_of(text).at(0).forest.columns.size() <= 2);
}

TEST_CASE("many keys, and values nested without end, stay in proportion") {
  std::string map = "{";
  for (int key = 0; key < 20000; ++key) map += json("'k" + std::to_string(key) + "':1,'same':2,");
  CHECK(blocks_of(map + json("'children':[]}")).at(0).forest.columns.size() < 10);
  CHECK(trees_of(map + json("'children':[]}")).ends_with("'k19999':1,'same_20000':2}"));
  for (const std::string_view level : {"{'b':1,'a':", "[1,"}) {
    const std::string text = json("{'children':[],'a':" + repeated(level, 20000) + "1" +
                                  repeated(level[0] == '{' ? "}" : "]", 20000) + "}");
    CHECK(blocks_of(text).at(0).forest.columns.size() < 200);
  }
}

TEST_CASE("a program finds long lists and maps as items of JSON text") {
  std::string map;
  for (int key = 0; key < 300; ++key) map += json(",'k" + std::to_string(key) + "':true");
  const std::string text =
      json("{'children':[],'v':[" + repeated("[1,2],", 99) + "[3]],'m':{" + map.substr(1) + "}}");
  const Forest forest = forest_for_users(blocks_of(text).at(0).forest, Budget());
  REQUIRE(forest.columns().size() == 2);
  const auto item = [&](std::string_view name, std::size_t index) {
    const std::size_t column = forest.find_column(name).value_or(SIZE_MAX);
    return std::string(std::get<std::string_view>(forest.root(0).value(column, index)));
  };
  CHECK(item("v[*]", 0) == "[1,2]");
  CHECK(item("v[*]", 99) == "[3]");
  CHECK(item("m.*", 299) == json("'k299':true"));
}

TEST_CASE("malformed JSON is placed") {
  CHECK(fault_of(json("{'a':1,}")) == "1:8: expected a key in double quotes, found '}'");
  CHECK(fault_of(json("{'a':1\n'b':2}")) == "2:1: expected ',' or '}', found '\"'");
  CHECK(fault_of(json("{'a':1.2.3}")) == "1:6: expected a value, found '1.2.3'");
  CHECK(fault_of(json("{'a':'b\n}")) == "1:6: this string is not closed on its line");
  CHECK(fault_of(json("[{},{}")) == "1:7: expected ',' or ']', found the end of the text");
  CHECK(fault_of(json("[{},]")) == "1:5: expected a value, found ']'");
  CHECK(fault_of(json("{'children':[{}}")) == "1:16: expected ',' or ']', found '}'");
}

TEST_CASE("lenient JSON keeps the whole trees") {
  CHECK(trees_of(json("{'a':1}\n{'a':[2\n{'a':3}\n{'a'"), lenient()) == "{'a':1} {'a':3}");
  CHECK(trees_of(json("[{'a':1},{'a':2},{'a'"), lenient()) == "{'a':1} {'a':2}");
}

}  // namespace treepack
