#include "read/reading.h"

namespace treepack {

TEST_CASE("XML has a node for each element") {
  CHECK(trees_of("<?xml version='1.0'?>\n<!-- <x> -->\n<a n='1' s=\"(&lt;\"> hi <b/>"
                 "<c\n><![CDATA[<d>]]>&#233;</c > bye </a>\n") ==
        "{'tag':'a','n':1,'s':'(<','text':'hi','children':[{'tag':'b'},"
        "{'tag':'c','text':'<d>\xC3\xA9','tail':'bye'}]}");
  CHECK(trees_of("<a tag='x'/>\n<?xml version='1.0'?><b/>", lenient(1)) ==
        "{'tag':'a','tag_2':'x'} {'tag':'b'}");
  CHECK(trees_of("<?xml version='1.0' encoding='ISO-8859-1'?><a>caf\xE9</a>") ==
        "{'tag':'a','text':'caf\xC3\xA9'}");
  CHECK(blocks_of(repeated("<a>", 50'000) + repeated("</a>", 50'000)).size() == 1);
}

TEST_CASE("bad XML is refused by its place, or kept") {
  CHECK(fault_of("<a>\n<b></c></a>") == "2:6: the XML cannot be read: mismatched tag");
  CHECK(fault_of("<a><b>") == "1:7: the text ends inside an element");
  CHECK(trees_of("<a/><b></c>", lenient()) == "{'tag':'a'}");
}

TEST_CASE("entities are expanded within bounds, and never from other files") {
  CHECK(trees_of("<!DOCTYPE a [<!ENTITY e 'elm'>]><a>&e;s</a>") == "{'tag':'a','text':'elms'}");
  const std::string external =
      "<!DOCTYPE a [<!ENTITY e SYSTEM '" TREEPACK_SOURCE_DIR "/LICENSE'>]><a>&e;</a>";
  CHECK(trees_of(external) == "{'tag':'a','text':'&e;'}");
  CHECK(warnings_of(external).find("other files are never read") != std::string::npos);
  std::string nested = "<!DOCTYPE a [<!ENTITY e0 '" + std::string(1000, 'x') + "'>";
  for (int level = 1; level <= 9; ++level) {
    nested += "<!ENTITY e" + std::to_string(level) + " '" +
              repeated("&e" + std::to_string(level - 1) + ";", 10) + "'>";
  }
  CHECK(fault_of(nested + "]><a>&e9;</a>").find("amplification") != std::string::npos);
}

TEST_CASE("phyloXML and NeXML give the tree that Newick does") {
  const std::string newick = "[&R] (('a & b':0.1,c:0.2):0.5,d:1);\n";
  CHECK(converted_to("newick",
                     "<p:phyloxml xmlns:p='x'><p:phylogeny rooted='true'><p:clade>"
                     "<p:clade branch_length='0.5'>"
                     "<p:clade><p:name>a &amp; b</p:name><p:branch_length>0.1</p:branch_length>"
                     "</p:clade><p:clade branch_length='0.2'><p:name>c</p:name></p:clade></p:clade>"
                     "<p:clade branch_length='1'><p:name>d</p:name></p:clade>"
                     "</p:clade></p:phylogeny></p:phyloxml>") == newick);
  const std::string nexml =
      "<nexml><otus><otu id='o' label='a &amp; b'/></otus><trees><tree id='t'>"
      "<node id='A' otu='o'/><node id='B' label='c'><meta property='p' content='3'/></node>"
      "<node id='R' root='true'/><edge source='R' target='B' length='0.2'/>"
      "<edge length='0.1' target='A' source='R'/></tree></trees></nexml>";
  CHECK(trees_of(nexml) ==
        "{'id':'R','name':'t','rooting':'R','children':[{'label':'c','length':0.2,'id':'B','p':3},"
        "{'label':'a & b','length':0.1,'id':'A'}]}");
  CHECK(fault_of(replaced(nexml, "target='A'", "target='B'")).find("parent") != std::string::npos);
  CHECK(fault_of(replaced(nexml, "<node id='R'", "<node id='S'/><node id='R'"))
            .find("a second root") != std::string::npos);
}

TEST_CASE("other elements of a clade are its values") {
  CHECK(trees_of("<phyloxml><phylogeny><name>t</name><clade><confidence>9</confidence>"
                 "<taxonomy><code>X</code></taxonomy></clade></phylogeny><phylogeny><clade/>"
                 "</phylogeny></phyloxml>") ==
        "{'confidence':9,'taxonomy.code':'X','name':'t'} {}");
}

}  // namespace treepack
