// Tables that are not one row for each node, with ids of their own.
#include "read/reading.h"

namespace treepack {

TEST_CASE("the root of an edge list has no row, and an edge's values are its child's") {
  CHECK(trees_of("parent,child,w\nb,c,2\na,b,1\na,d,3\n") ==
        "{'child':'a','children':[{'child':'b','w':1,'children':[{'child':'c','w':2}]},"
        "{'child':'d','w':3}]}");
  CHECK(trees_of("source\ttarget\n0\t1\n0\t2\n") ==
        "{'target':'0','children':[{'target':'1'},{'target':'2'}]}");
  CHECK(trees_of("child,parent\na,\nb,a\n") == "{'child':'a','children':[{'child':'b'}]}");
}

TEST_CASE("ids may restart in each tree") {
  const std::string named = "tree,id,parent\nx,1,\ny,1,2\nx,2,1\ny,2,\n";
  CHECK(converted_to("shape", named) == "(())\n(())\n");
  CHECK(warnings_of(named).empty());
  CHECK(warnings_of(replaced(named, "tree", "plot")).find("within each 'plot'") !=
        std::string::npos);
  const std::string unnamed = "id,parent\n1,\n2,1\n3,1\n1,\n2,1\n3,2\n";
  CHECK(converted_to("shape", unnamed) == "(()())\n((()))\n");
  CHECK(warnings_of(unnamed).find("each root is taken to start a tree") != std::string::npos);
}

TEST_CASE("the rules and counts of printed tables are no rows") {
  for (const std::string text :
       {"| id | parent |\n|:---|---:|\n| 1 | |\n| 2 | 1 |\n",
        " id | parent\n----+-------\n  1 |\n  2 |      1\n(2 rows)\n",
        "+----+--------+\n| id | parent |\n+----+--------+\n|  1 |   NULL |\n|  2 |      1 |\n"
        "+----+--------+\n2 rows in set (0.00 sec)\n"}) {
    CHECK(trees_of(text) == "{'id':'1','children':[{'id':'2'}]}");
    CHECK(warnings_of(text).empty());
  }
}

TEST_CASE("a column that only happens to make a forest is named as a guess") {
  const std::string text = "n,level\n1,0\n2,1\n3,2\n4,1\n";
  CHECK(warnings_of(text) == "1:1: it is a guess that 'level' holds parents, and 'n' their ids\n");
  PackOptions options;
  options.parent_column = "level";
  CHECK(warnings_of(text, options).empty());
}

TEST_CASE("a leading plus is part of a code, but not of an amount") {
  CHECK(trees_of("id,parent,dial,change\na,,+44,+2\nb,a,+1,-3\n") ==
        "{'id':'a','dial':'+44','change':2,'children':[{'id':'b','dial':'+1','change':-3}]}");
}

}  // namespace treepack
