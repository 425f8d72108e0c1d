// Newick and NEXUS as other programs stretch them.
#include "read/reading.h"

namespace treepack {

TEST_CASE("a tree's weight is read on either side of it, and written before it") {
  CHECK(converted_to("newick", "[&W 0.5] (a,b);\n[&R][&W 1/3] (b,a);\n") ==
        "[&W 0.5] (a,b);\n[&R] [&W 1/3] (b,a);\n");
  CHECK(trees_of("(a); 0.75\n(b);\t0.25\n") ==
        "{'W':0.75,'children':[{'label':'a'}]} {'W':0.25,'children':[{'label':'b'}]}");
}

TEST_CASE("colon fields and marks are written where they were read") {
  for (const std::string text :
       {"((a:1,(b:1)#H1:0.5::0.6):1,(#H1:0.25:90:0.4,c:::0.5));\n", "((a,b) #1,c $2:0.5);\n",
        "((a{Test}:0.1,b){Test}:0.2,c:0.3{7});\n", "(a:{0,0.4:1,0.6},b:{1,1});\n"}) {
    CHECK(converted_to("newick", text) == text);
  }
  CHECK(converted_to("newick", "(a:1[&length_2=5]);") == "(a[&length_2=5]:1);\n");
}

TEST_CASE("colons in NHX values and brackets in labels are text") {
  CHECK(trees_of("(a[&&NHX:go=GO:01:url=http://x:B=9]);") ==
        "{'children':[{'label':'a','go':'GO:01','url':'http://x','B':9}]}");
  CHECK(trees_of("(Zea[45].2:1,[Clostridium]_sp,b[note]:2);") ==
        "{'children':[{'label':'Zea[45].2','length':1},{'label':'[Clostridium]_sp'},"
        "{'label':'b','length':2,'comment':'note'}]}");
}

TEST_CASE("a tree is the same wherever its lines are wrapped") {
  const std::string tree = "((Quercus_robur:0.0567,Ulmus:1e-3)95:0.25,Taxus_baccata:12.5);";
  for (std::size_t width = 1; width < tree.size(); ++width) {
    for (const std::string_view line_end : {"\n", "\r\n"}) {
      std::string text;
      for (std::size_t at = 0; at < tree.size(); at += width)
        text.append(tree, at, width).append(line_end);
      CHECK(trees_of(text, from("newick")) == trees_of(tree));
    }
  }
  CHECK(warnings_of("(oa\nk,el\nm);") ==
        "1:4: lines that break inside a label or a length, as this does, were joined\n");
  CHECK(warnings_of("(oak,\nelm\n);").empty());
}

TEST_CASE("trees without semicolons end with their lines") {
  const std::string text = "(a,b)r:1\n(c,\nd)\n[&R] (e,f)\n";
  CHECK(trees_of(text) == trees_of("(a,b)r:1;(c,d);\n[&R] (e,f);"));
  CHECK(warnings_of(text) == "1:9: trees with no semicolon, such as this, end with their lines\n");
}

TEST_CASE("decimal commas are told from leaves with numbers for names") {
  CHECK(trees_of("(a:0,12,b:3,5);") == trees_of("(a:0.12,b:3.5);"));
  CHECK(warnings_of("(a:0,12,b:3,5);").find("decimal comma") != std::string::npos);
  for (const std::string text : {"(a:0, 12,b:3);", "(1:0,2:3,3:0);", "(a:1,12,b:0.5);"}) {
    CHECK(blocks_of(text).at(0).forest.shapes.node_count() == 4);
    CHECK(warnings_of(text).empty());
  }
}

TEST_CASE("numbers in NEXUS trees stand for the taxa that are meant") {
  const std::string tree = "{'name':'t','children':[{'label':'elm'},{'label':'oak'}]}";
  const std::string two_sets =
      "#NEXUS\nbegin taxa; title Wood; taxlabels oak elm; end;\n"
      "begin taxa; title Birds; taxlabels wren owl; end;\n";
  CHECK(trees_of(two_sets + "begin trees; link taxa = wood; tree t = (2,1); end;") == tree);
  CHECK(warnings_of(two_sets + "begin trees; link taxa = x; tree t = (2,1); end;") ==
        "4:19: no block of taxa has the title 'x', so numbers in these trees stay numbers\n");
  for (const std::string matrix :
       {"; matrix\noak ACGT\nelm AC\nGT\n", "; matrix oak A{CG}GT elm ACGT",
        "; format interleave; matrix\noak AC\nelm AC\n\noak GT\nelm GT\n"}) {
    CHECK(trees_of("#NEXUS\nbegin data; dimensions ntax=2 nchar=4" + matrix +
                   "; end;\nbegin trees; tree t = (2,1); end;") == tree);
  }
  CHECK(trees_of("#NEXUS\nbegin smptrees; translate 1 oak, 2 elm; tree t = (2,1); end;") == tree);
}

TEST_CASE("a taxon's annotations reach its leaves in every tree") {
  CHECK(trees_of("#NEXUS\nbegin taxa; taxlabels oak[&age=3] elm; end;\n"
                 "begin trees; translate 1 oak; tree t = (1,elm); tree u = (oak); end;") ==
        "{'name':'t','children':[{'label':'oak','age':3},{'label':'elm'}]} "
        "{'name':'u','children':[{'label':'oak','age':3}]}");
}

TEST_CASE("long lists of taxa and long alignments leave the block's template") {
  std::string taxa;
  std::string leaves;
  std::string rows;
  for (int taxon = 1; taxon <= 2000; ++taxon) {
    taxa += "\tplant" + std::to_string(taxon) + "\n";
    leaves += (taxon == 1 ? "(plant" : ",plant") + std::to_string(taxon);
    rows += "plant" + std::to_string(taxon) + " ACGT\n";
  }
  const auto blocks =
      blocks_of("#NEXUS\nbegin taxa; taxlabels\n" + taxa + "; end;\nbegin characters; matrix\n" +
                rows + "; end;\nbegin trees; tree t = " + leaves + "); end;\n");
  CHECK(blocks.at(0).layout->templates.all_bytes().size() < 1000);
}

}  // namespace treepack
