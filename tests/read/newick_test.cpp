#include <array>

#include "read/reading.h"

namespace treepack {

TEST_CASE("Newick labels are text, however they are quoted") {
  CHECK(trees_of("('a,(b);':1,\"c:[d]\",Ross's_gull,x=1/2|3,Homo sapiens,007,'',)'in ''it''';") ==
        "{'label':'in 'it'','children':[{'label':'a,(b);','length':1},{'label':'c:[d]'},"
        "{'label':'Ross's_gull'},{'label':'x=1/2|3'},{'label':'Homo sapiens'},{'label':'007'},"
        "{'label':''},{}]}");
  CHECK(trees_of("((10,7)0.90,x)100;") ==
        "{'label':'100','children':[{'label':'0.90','children':[{'label':'10'},{'label':'7'}]},"
        "{'label':'x'}]}");
  CHECK(trees_of("a;\n'b c':2;\n;\n") == "{'label':'a'} {'label':'b c','length':2} {}");
}

TEST_CASE("Newick lengths are numbers in any style") {
  CHECK(trees_of("(a: 0.5,b:-2,c:\n1.25 ,d:64:0.3,e::0.25,f:,g:1#1,h:2{7});") ==
        "{'children':[{'label':'a','length':0.5},{'label':'b','length':-2},"
        "{'label':'c','length':1.25},{'label':'d','length':64,'length_2':0.3},"
        "{'label':'e','length_2':0.25},{'label':'f'},{'label':'g','length':1,'mark':'#1'},"
        "{'label':'h','length':2,'mark':'{7}'}]}");
  const auto blocks = blocks_of("(a:2.5e-07,b:4E+2,c:-0.0,d:0.10224100141475714332,e:.5);");
  for (const Column& column : blocks.at(0).forest.columns) {
    if (column.name == "length") CHECK(column.type != Type::bytes);
  }
}

TEST_CASE("marks need no length, and labels that only hold their signs stay whole") {
  CHECK(trees_of("((a,b) #1,c d #2 @0.7,(e)$1);") ==
        "{'children':[{'mark':'#1','children':[{'label':'a'},{'label':'b'}]},"
        "{'label':'c d','mark':'#2','mark_2':'@0.7'},{'mark':'$1','children':[{'label':'e'}]}]}");
  CHECK(trees_of("((a{Foreground}:0.1){Test},b)n {x y};") ==
        "{'label':'n','mark':'{x y}','children':[{'mark':'{Test}','children':["
        "{'label':'a','length':0.1,'mark':'{Foreground}'}]},{'label':'b'}]}");
  for (const std::string label :
       {"lane_1#23", "#1", "{a}", "a{1}b", "a{}", "a #b", "a #1 b", "a@b", "US$5", "a #", "a{b"}) {
    CHECK(trees_of("(" + label + ",'x #1')#H1;") ==
          "{'label':'#H1','children':[{'label':'" + label + "'},{'label':'x #1'}]}");
  }
  CHECK(trees_of("#NEXUS\nbegin trees; translate 1 a; tree t = (1 #1);") ==
        "{'name':'t','children':[{'label':'a','mark':'#1'}]}");
  CHECK(converted_to("newick", "(a,b)'#1';") == "(a,b)'#1';\n");
}

TEST_CASE("annotations become columns wherever they stand") {
  CHECK(trees_of("([&a=1]x[&b=2]:[&c=3]0.5[&d=4]);") ==
        "{'children':[{'label':'x','length':0.5,'a':1,'b':2,'c':3,'d':4}]}");
  CHECK(trees_of("(x[&&NHX:S=Homo sapiens:D=N:B=0.5]);") ==
        "{'children':[{'label':'x','S':'Homo sapiens','D':'N','B':0.5}]}");
  CHECK(trees_of("(x[&r={1,2},h={{3,A},{4,B}},s=\"a,]b\",n[1]=5,e={}]);") ==
        "{'children':[{'label':'x','r':[1,2],'h':[[3,'A'],[4,'B']],'s':'a,]b','n[1]':5}]}");
  CHECK(trees_of("(x[&v={1,2,3,4,5,6,7,8,9,10}]);") ==
        "{'children':[{'label':'x','v':[1,2,3,4,5,6,7,8,9,10]}]}");
  CHECK(trees_of("(x[95],y[it's [nested], a=b],z[&k={unclosed]);") ==
        "{'children':[{'label':'x','comment':95},{'label':'y','comment':'it's [nested], a=b'},"
        "{'label':'z','comment':'&k={unclosed'}]}");
}

TEST_CASE("MrBayes parameters have their own names, and parentheses hold commas") {
  CHECK(trees_of("(a[&E CPP 2: (0.1 0.5,0.2 0.7)],b:1[&B TK02Brlens 1.5e-02][&B r{1,2} 3]);") ==
        "{'children':[{'label':'a','CPP':'2: (0.1 0.5,0.2 0.7)'},"
        "{'label':'b','length':1,'TK02Brlens':1.5e-02,'r{1,2}':3}]}");
  CHECK(trees_of("(a[&B 0.5][&E x][&N y z,k=1]);") ==
        "{'children':[{'label':'a','B':0.5,'E':'x','N':'y z','k':1}]}");
  CHECK(trees_of("(a[&c=rgb(1,(2),3),d=:(,e=:),f={(1,2),(}]);") ==
        "{'children':[{'label':'a','c':'rgb(1,(2),3)','d':':(','e':':)','f':['(1,2)','(']}]}");
}

TEST_CASE("a repeated key gets a numbered name, even around a child that uses it") {
  CHECK(trees_of("(x[&k=1,k=2,length=3,m=\"a\",\"b\"]);") ==
        "{'children':[{'label':'x','k':1,'k_2':2,'length_2':3,'m':'a','m_2':'b'}]}");
  CHECK(trees_of("([&k=1](x[&k=2])[&k=3,k_2=4]);") ==
        "{'children':[{'k':1,'k_2':3,'k_2_2':4,'children':[{'label':'x','k':2}]}]}");
}

TEST_CASE("annotations named label or length get their names back") {
  const std::string tree = "((a[&length=3]:1,b[&label_2=4]:2)[&label=95]:1,c[&length_2=5]:1);\n";
  CHECK(converted_to("newick", tree) == tree);
  CHECK(converted_to("nexus", tree).find(tree) != std::string::npos);
  CHECK(converted_to("newick", "(a:1:2,b[&length=3]:4);") == "(a:1:2,b[&length=3]:4);\n");
  CHECK(converted_to("newick", R"({"label":"a","label_2":1,"children":[]})") == "a[&label_2=1];\n");
}

TEST_CASE("comments around a Newick tree are the tree's") {
  CHECK(trees_of("[&R] [&W 0.5] (a);\n[250](b); [best]\n[the end]\n") ==
        "{'rooting':'R','W':0.5,'children':[{'label':'a'}]} "
        "{'comment':250,'comment_2':'best','children':[{'label':'b'}]}");
}

TEST_CASE("Newick trees may span or share lines, with other lines between") {
  const std::string trees = "{'children':[{'label':'a'}]} {'children':[{'label':'b'}]}";
  for (const char* text : {"(a);(b);", "(\n  a\n)\n;\n\n(b);", "2\n(a);\n//\n1\n(b);\n//\n",
                           "# run 1\n(a);\n 1 1\n(b);\n", "(a);\n\xEF\xBB\xBF(b);"}) {
    CHECK(trees_of(text) == trees);
  }
  CHECK(pack_and_check("(a);\n(b,c)\n").warnings ==
        std::vector<std::string>{"2:6: the last tree has no semicolon"});
}

TEST_CASE("Newick trees may follow other text on their lines") {
  const std::string first = "'children':[{'label':'a'},{'label':'b'}]}";
  const std::string second = "'children':[{'label':'c;)'},{'label':'d'}]}";
  // Each text, and the values that its trees have beside their names.
  const std::vector<std::array<std::string, 3>> cases = {
      {"0\t(a,b);\ng 2\t('c;)',d);", "", ""},
      {"0 (a,b);\ng 2 = ('c;)',d);\n", "", ""},
      {"# log\nStep\tlnL\tpsi\n0\t-1.5\t(a,b);\n\ng 2\t-2 (x)\t('c;)',d);\n", "'lnL':-1.5,",
       "'lnL':'-2 (x)',"},
      {"0\t(a,b);\t7 (of 9)\r\ng 2\t('c;)',d);\tok\r\n", "'column_3':'7 (of 9)',",
       "'column_3':'ok',"},
      {"gene,n,tree\n0,2,\"(a,b);\"\n\"g 2\",2,\"('c;)',d);\"\n", "'n':2,", "'n':2,"}};
  for (const auto& [text, of_first, of_second] : cases) {
    const std::string trees =
        "{'name':'0'," + of_first + first + " {'name':'g 2'," + of_second + second;
    CHECK(trees_of(text) == trees);
    CHECK(trees_of(text, from("newick")) == trees);
    CHECK(trees_of(text, lenient(1)) == trees);
    CHECK(pack_and_check(text).warnings.empty());
  }
  CHECK(trees_of("parental\t[&R] (a,b);\t1\t('c;)',d);\n") ==
        "{'name':'parental','rooting':'R','column_3':1," + first + " {" + second);
  CHECK(pack_and_check("x\t(a,b);\ny\tNA\nz\t(a,b);\n").warnings ==
        std::vector<std::string>{"2:1: lines with no tree, such as this, are kept as plain text"});
  CHECK(fault_of("gene\ttree\nx\t((a,b),c)\ny\t((a,c),b)\n")
            .starts_with("2:3: this looks like a Newick tree, but has no ';' at its end"));
  const std::string damaged = "x\t(a,b);\ny\t((a,b);\nz\t(a,b);\n";
  CHECK(fault_of(damaged) == "2:9: the tree ends with 1 bracket open");
  CHECK(trees_of(damaged, lenient()) == "{'name':'x'," + first + " {'name':'z'," + first);
  CHECK(pack_and_check("id\tparent\tt\n1\t\t(a,b);\n2\t1\t(c,d);\n").summary.dialect == "csv");
}

TEST_CASE("malformed Newick is placed, in characters") {
  CHECK(fault_of("((m,n)(o,p));") == "1:7: missing comma before '('");
  CHECK(fault_of("(a,b);\r\n(\u00e9\u4e2d,c:x1);") ==
        "2:7: expected a branch length after ':', found 'x1'");
  CHECK(fault_of("(a,b);\r(a:1 b:2);") == "2:6: expected ',' or ')', found 'b'");
  CHECK(fault_of("\xEF\xBB\xBF((a,b);") == "1:7: the tree ends with 1 bracket open");
  CHECK(fault_of("(a,b));") == "1:6: this ')' closes no bracket");
  CHECK(fault_of("(a,b) (c,d);\n") == "1:7: expected ';' at the end of the tree, found '('");
  CHECK(fault_of("(a,'b);") == "1:4: this quote is never closed");
  CHECK(fault_of("(a,b[c);") == "1:5: this comment is never closed");
  CHECK(fault_of("(a,b);\n((a,\nb") ==
        "3:2: the text ends with 2 brackets open, in the tree that starts on line 2");
}

TEST_CASE("NEXUS labels are translated, block by block") {
  const std::string text =
      "#nexus\n[it's a note; tree x = (y);]\nBEGIN DATA; MATRIX 'a;b' ACGT; END;\n"
      "Begin Trees;\n Translate 1 'Ant ''A''', 2 Bee_b [c],\n 3 a=b/c;\n"
      " TREE * 'my tree' [&lnP=-1.5] = [&U] ((1,2)1,3,9);\nEndBlock;\n"
      "begin trees; utree t2=(1,2); end;\n";
  const std::string trees =
      "{'name':'my tree','lnP':-1.5,'rooting':'U','children':[{'label':'1','children':["
      "{'label':'Ant 'A''},{'label':'Bee_b'}]},{'label':'a=b/c'},{'label':'9'}]} "
      "{'name':'t2','children':[{'label':'1'},{'label':'2'}]}";
  CHECK(trees_of(text) == trees);
  PackOptions small;
  small.block_size = 1;
  CHECK(trees_of(text, small) == trees);
}

TEST_CASE("without a table, a NEXUS number is the taxon in that place") {
  CHECK(
      trees_of("#NEXUS\nbegin taxa; taxlabels ant bee 1; end;\nbegin trees; tree t = (2,1,ant);") ==
      "{'name':'t','children':[{'label':'bee'},{'label':'1'},{'label':'ant'}]}");
}

TEST_CASE("NEXUS with no trees gets a warning") {
  for (const char* text : {"#NEXUS\nbegin data; matrix a ACGT; end;\n", "#NEXUS\nbegin trees;\n"}) {
    CHECK(pack_and_check(text).warnings ==
          std::vector<std::string>{
              "1:1: this NEXUS text has no trees, so all of it is kept as plain text"});
  }
}

TEST_CASE("malformed NEXUS is placed") {
  const std::string head = "#NEXUS\nbegin trees;\n";
  CHECK(fault_of(head + "tree t (a,b);") ==
        "3:8: expected '=' after the name of the tree, found '('");
  CHECK(fault_of(head + "tree t = (a,b)\nend;") ==
        "4:1: expected ';' at the end of the tree, found 'end'");
  CHECK(fault_of(head + "translate 1 a, 2;") == "3:16: TRANSLATE gives no name for '2'");
  CHECK(fault_of(head + "tree t = ") == "3:10: expected a tree, found the end of the text");
  CHECK(fault_of("#NEXUS\ntree t = (a,b);") ==
        "2:1: a TREE command needs 'begin trees;' before it");
}

TEST_CASE("a log cut at any byte keeps its whole trees, if lenient") {
  const std::string whole = "#NEXUS\nbegin trees;\n\ttree a = (x:1,y:2);\n";
  const std::string last = "\ttree b [&p=\"q\"] = [&R] ((x:1e-3[&k={1,2}],'y z':2):1,w:3";
  for (std::size_t size = 0; size <= last.size(); ++size) {
    const Packed packed = pack_and_check(whole + last.substr(0, size), lenient());
    CHECK(packed.summary.trees == 1);
    CHECK(packed.warnings.size() == (size > 1 ? 1 : 0));
  }
}

TEST_CASE("lenient reading goes on after a faulty tree") {
  for (const std::uint64_t block_size : {1, 1000}) {
    const std::string text = "(a);\n(b,(\n(c);(d:x);(e);\nnoise, noise\nmore) noise\n(f);\n";
    CHECK(trees_of(text, lenient(block_size)) ==
          "{'children':[{'label':'a'}]} {'children':[{'label':'c'}]} "
          "{'children':[{'label':'e'}]} {'children':[{'label':'f'}]}");
    const Packed packed = pack_and_check(text, lenient(block_size));
    REQUIRE(packed.warnings.size() == 3);
    CHECK(packed.warnings[1] ==
          "3:8: expected a branch length after ':', found 'x'; kept as plain text");
  }
}

TEST_CASE("treebank brackets have labels and words") {
  CHECK(trees_of("( (S (NP (NN it's) (, ,)) (X a b) (Y :\\))) (ID 1,2))") ==
        "{'children':[{'label':'S','children':[{'label':'NP','children':["
        "{'label':'NN','word':'it's'},{'label':',','word':','}]},{'label':'X','word':['a','b']},"
        "{'label':'Y','word':':)'}]},{'label':'ID','word':'1,2'}]}");
  CHECK(trees_of("(S the (N cat) sat)") ==
        "{'label':'S','word':['the','sat'],'children':[{'label':'N','word':'cat'}]}");
  CHECK(trees_of("# id = 1\n(N a)\n<S ID=2>\n(N b)\n</S>\n") ==
        "{'label':'N','word':'a','comment':'# id = 1'} {'label':'N','word':'b','comment':'<S "
        "ID=2>'}");
}

TEST_CASE("a treebank word may end in a backslash") {
  CHECK(trees_of("(S (SYM \\))\n(N a)\n") ==
        "{'label':'S','children':[{'label':'SYM','word':'\\\\'}]} {'label':'N','word':'a'}");
}

TEST_CASE("malformed treebanks are placed") {
  CHECK(fault_of("(S (N a)))\n") == "1:10: this ')' closes no bracket");
  CHECK(fault_of("(S (N a))\nword\n") == "2:1: expected '(' at the start of a tree, found 'word'");
  CHECK(trees_of("(S (N a)\n  (N b)\n(N c)\n", lenient()) == "{'label':'N','word':'c'}");
}

TEST_CASE("shape text gives its own arity, line by line") {
  CHECK(trees_of(".\n(.(..))\n\n( () () )\n(.(...).)\n") ==
        "null {'left':null,'right':{}} {'children':[{},{}]} "
        "{'children':[null,{'children':[null,null,null]},null]}");
  CHECK(trees_of("([..].)") == "{'color':'black','left':{'color':'red'},'right':null}");
  CHECK(fault_of("((..)..)") == "1:7: expected ')', found '.'");
  CHECK(fault_of("((..))") == "1:6: expected '(' or '.', found ')'");
  CHECK(fault_of("(..)(..)") == "1:5: expected the end of the line after a tree, found '('");
}

}  // namespace treepack
