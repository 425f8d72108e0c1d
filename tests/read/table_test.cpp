#include <algorithm>
#include <numeric>
#include <random>

#include "read/reading.h"

namespace treepack {
namespace {

const std::string kTable = "id,parent,name,size\n3,1,plum,2.5\n1,,fruit,1.5\n2,1,pear tree,4\n";
const std::string kTree =
    "{'id':'1','name':'fruit','size':1.5,'children':[{'id':'3','name':'plum','size':2.5},"
    "{'id':'2','name':'pear tree','size':4}]}";

PackOptions with_columns(std::string id, std::string parent) {
  PackOptions options;
  options.id_column = std::move(id);
  options.parent_column = std::move(parent);
  return options;
}

}  // namespace

TEST_CASE("children and trees keep the order of their rows, and links are not stored") {
  CHECK(trees_of(kTable) == kTree);
  CHECK(stored_values(kTable, "parent") == 0);
  CHECK(trees_of("id,parent\nb1,b\n7,\nb,\n007,7\n") ==
        "{'id':'7','children':[{'id':'007'}]} {'id':'b','children':[{'id':'b1'}]}");
}

TEST_CASE("a table reads the same however it was saved") {
  const std::string semicolons = replaced(kTable, ",", ";");
  const std::vector<std::string> saved = {
      semicolons,
      replaced(semicolons, ".", ","),
      replaced(kTable, ",", "\t"),
      replaced(kTable, ",", " | "),
      replaced(kTable, ",", ", "),
      replaced(kTable, "\n", ",\n") + ",,,,\n,,,,\n",
      replaced(kTable, "\n", "\n \n"),
      "```csv\n" + kTable + "```\n",
      "sep=;\n" + semicolons,
      "Fruit by parent, 2024\n\n" + kTable,
      "Fruit,,,\nExported,2024-01-02,,\n,,,\n" + kTable,
      "Keys,,Facts,\n" + kTable,
      "# made by hand\n" + kTable + "# the end",
      "\"" + replaced(replaced(kTable, ",", "\",\""), "\n", "\"\n\"") + "\"",
      replaced(replaced(kTable, ",1,", ",1.0,"), "plum", "\"plum\""),
  };
  for (const std::string& text : saved) {
    CHECK(trees_of(text) == kTree);
    CHECK(pack_and_check(text).warnings.empty());
  }
}

TEST_CASE("a root's parent is empty, itself, a mark for none, or has no row") {
  for (const std::string mark : {"1", "NULL", "0", "-1", "\u22121", "None", "\\N", "0.0", "NA"}) {
    const std::string text = replaced(kTable, "1,,", "1," + mark + ",");
    CHECK(trees_of(text) == kTree);
    CHECK(pack_and_check(text).warnings.empty());
  }
  CHECK(
      pack_and_check("id,parent\n1,8\n2,1\n3,9\n").warnings ==
      std::vector<std::string>{"2:3: no row has the id '8', so this row is a root; so is 1 more"});
  CHECK(pack_and_check(kTable + "the end\n").warnings ==
        std::vector<std::string>{"5:1: this line has no separator, but is taken for a row"});
  CHECK(trees_of("id,parent\n0,-1\n1,0\n") == "{'id':'0','children':[{'id':'1'}]}");
}

TEST_CASE("cells may hold anything in quotes, and quoted numbers are text") {
  CHECK(trees_of("id,parent,a,b\n\"x,\"\"y\",,\"two\nlines\",\"12\"\nz,\"x,\"\"y\",\"\",5\n") ==
        "{'id':'x,\\'y','a':'two\\nlines','b':'12','children':[{'id':'z','a':'','b':5}]}");
  CHECK(trees_of("id\tparent\ta\n1\t\t\"Big\" Joe\n2\t1\t\"open\n") ==
        "{'id':'1','a':'\\'Big\\' Joe','children':[{'id':'2','a':'\\'open'}]}");
  CHECK(trees_of("id,parent,town\n1,,Nan\n2,1,Rome\n3,1,Oslo\n4,1,1066\n").find("'1066'") !=
        std::string::npos);
}

TEST_CASE("stray quotes in TSV swallow no rows or cells") {
  const std::string rows = "1\t\troot\n2\t1\t\"Aus bus\n3\t1\tCus\n\n4\t1\tpipe 3\"\n";
  const std::string head = "id\tparent\tname\n";
  for (const char* line_end : {"\n", "\r\n", "\r"}) {
    const std::string text = replaced(head + rows, "\n", line_end);
    CHECK(trees_of(text) ==
          "{'id':'1','name':'root','children':[{'id':'2','name':'\\'Aus bus'},"
          "{'id':'3','name':'Cus'},{'id':'4','name':'pipe 3\\''}]}");
    CHECK(pack_and_check(text).warnings.empty());
  }
  CHECK(pack_and_check(rows).summary.nodes == 4);
  CHECK(trees_of("id\tparent\ta\tb\n1\t\t\"x\t3\"\n") == "{'id':'1','a':'\\'x','b':'3\\''}");
  const std::string quoted = head + "1\t\t\"a\tb\"\n2\t1\t\"c\nd\te\"\n";
  CHECK(trees_of(quoted) == "{'id':'1','name':'a\\tb','children':[{'id':'2','name':'c\\nd\\te'}]}");
  CHECK(pack_and_check(quoted).warnings.empty());
}

TEST_CASE("a quoted cell that may hold rows gets a warning") {
  for (const char* text :
       {"id,parent,name\n1,,\"a\n2,1,b\"\n", "id\tparent\tname\n1\t\t\"a\n2\t1\n3\t1\tb\"\n"}) {
    CHECK(pack_and_check(text).warnings ==
          std::vector<std::string>{"2:4: this quote makes one cell of lines that look like rows"});
  }
  CHECK(pack_and_check("id,parent,name\n1,,\"a, b\nc, d, e\"\n").warnings.empty());
}

TEST_CASE("taxonomy dumps have bars between tabs") {
  const auto barred = [](const std::string& text, std::string_view line_end) {
    return replaced(replaced(text, ",", "\t|\t"), "\n", line_end);
  };
  for (const char* line_end : {"\t|\n", "\t|\t\n", "\t|\r\n", "\n"}) {
    CHECK(trees_of(barred(kTable, line_end)) == kTree);
    // The last column would make a forest too.
    const std::string dump = barred("1,1,top,1\n2,3,a|b,1\n3,1,\"c\",1\n", line_end);
    CHECK(trees_of(dump) ==
          "{'column_1':'1','column_3':'top','column_4':1,'children':["
          "{'column_1':'3','column_3':'\\'c\\'','column_4':1,'children':["
          "{'column_1':'2','column_3':'a|b','column_4':1}]}]}");
    CHECK(pack_and_check(dump).warnings.empty());
    CHECK(stored_values(dump, "column_2") == 1);
    CHECK(trees_of(dump, with_columns("column_1", "column_4")).find("'column_2':3") !=
          std::string::npos);
  }
}

TEST_CASE("a column of numbers with thousands separators is text, with a warning") {
  const auto table = [](const std::string& cell) {
    return "id\tparent\tv\n1\t\t" + cell + "\n2\t1\t" + cell + "\n";
  };
  for (const std::string cell :
       {"12.000,50", "12,000.50", "1,234", "-1.234.567", "12 000", "1\u00a0200,5", "1,23,456"}) {
    CHECK(trees_of(table(cell)).starts_with("{'id':'1','v':'" + cell + "'"));
    CHECK(pack_and_check(table(cell)).warnings ==
          std::vector<std::string>{"2:4: '" + cell +
                                   "' is not a plain number, so its column is kept as text"});
  }
  CHECK(
      pack_and_check("id,parent,v\n1,,\"12,000.50\"\n2,1,\"1,000.25\"\n3,1,7\n").warnings.size() ==
      1);
  for (const char* cell : {"01.02.2024", "1.2.3", "10.0.0.1", "1,2,3", "555 1234"}) {
    CHECK(pack_and_check(table(cell)).warnings.empty());
  }
  CHECK(pack_and_check(table("word") + "3\t1\t1,000.5\n").warnings.empty());
}

TEST_CASE("the id and parent columns are found from headers and data") {
  const auto root_and_child = [](const std::string& text, const PackOptions& options = {}) {
    const PackSummary summary = pack_and_check(text, options).summary;
    return summary.trees == 1 && summary.nodes == 3;
  };
  CHECK(root_and_child(",Unique ID,Parent ID\n0,a,\n1,b,a\n2,c,a\n"));
  CHECK(root_and_child("id,code,parent\n1,a,\n2,b,a\n3,c,a\n"));
  CHECK(root_and_child("PARENT,depth,ID\n,0,1\n1,1,2\n1,1,3\n"));
  CHECK(root_and_child("wer,chef,rolle\nAda,,Manager\nBo,Ada,Manager\nCy,Bo,Koch\n"));
  CHECK(root_and_child("1,,fruit\n2,1,pear\n3,1,plum\n"));
  CHECK(root_and_child("id,parent\nr1,a,\nr2,b,a\nr3,c,a\n"));
  const std::string two_ways = "n,up1,up2\na,,\nb,a,\nc,a,b\n";
  CHECK(fault_of(two_ways) ==
        "1:1: more than one pair of the table's columns could be ids and parents; the columns are "
        "'n', 'up1', 'up2'");
  CHECK(root_and_child(two_ways, with_columns("", "UP1")));
  CHECK(fault_of(kTable, with_columns("key", "parent"))
            .starts_with("1:1: the table has no column 'key'"));
  CHECK(fault_of("a,b\nx,1\ny,2\n")
            .starts_with("1:1: no column of the table seems to hold the parents"));
  CHECK(trees_of("id,parent\n").empty());
}

TEST_CASE("a table that is not a forest is refused by row") {
  CHECK(
      fault_of("id,parent\n1,\n5,2\n2,3\n3,4\n4,2\n") ==
      "4:1: this row is its own ancestor: it and its parent, on line 5, are in a cycle of 3 rows");
  CHECK(fault_of("id,parent\n1,\n2,1\n2,1\n3,2\n") ==
        "4:1: this row repeats the id '2' of line 3, and the row on line 5 could be the child of "
        "either");
  CHECK(pack_and_check("id,parent\n1,\n2,1\n2,1\n").summary.nodes == 3);
  const std::string wide = "id,parent,name\n1,,a\n2,1,b, c\n3,1,d\n";
  CHECK(fault_of(wide) == "3:8: this row has 4 cells, but the table has 3 columns");
  CHECK(pack_and_check(wide, lenient()).summary.nodes == 2);
  CHECK(fault_of("id,parent,name\n1,,\"a\n2,1,b\n") == "2:4: this quote is never closed");
}

TEST_CASE("a table that was converted from a binary tree keeps its sides") {
  CHECK(trees_of("tree,id,parent,slot\n0,1,,\n0,2,1,1\n") ==
        "{'tree':0,'id':'1','left':null,'right':{'tree':0,'id':'2'}}");
}

TEST_CASE("shuffled rows make the forest that their links describe") {
  std::mt19937 random(6);
  constexpr std::uint32_t kRows = 3000;
  std::vector<std::uint32_t> child_counts(kRows);
  std::vector<std::string> rows{"0,\n"};
  for (std::uint32_t id = 1; id < kRows; ++id) {
    const std::uint32_t parent = random() % id;
    ++child_counts[parent];
    rows.push_back(std::to_string(id) + "," + std::to_string(parent) + "\n");
  }
  std::shuffle(rows.begin(), rows.end(), random);
  const auto blocks =
      blocks_of(std::accumulate(rows.begin(), rows.end(), std::string("id,parent\n")));
  const ForestData& forest = blocks.at(0).forest;
  std::vector<std::uint32_t> expected;
  for (const std::uint64_t id : forest.columns.at(0).words) expected.push_back(child_counts.at(id));
  CHECK(forest.shapes.tree_count() == 1);
  CHECK(forest.shapes.child_counts == expected);
}

}  // namespace treepack
