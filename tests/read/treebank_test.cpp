#include "read/reading.h"

namespace treepack {
namespace {

std::string word_line(const std::string& id, const std::string& form, const std::string& head,
                      const std::string& features = "_", const std::string& misc = "_") {
  return id + "\t" + form + "\t_\t_\t_\t" + features + "\t" + head + "\t_\t_\t" + misc + "\n";
}

}  // namespace

TEST_CASE("words keep their places among a bracket's children") {
  for (const std::string text :
       {"(S a (N b) c d (V e) f)\n", "(S (N (A b) c) d)\n", "(S a b (N c))\n"})
    CHECK(converted_to("brackets", text) == text);
}

TEST_CASE("a word's last backslash never escapes its bracket, however long the output") {
  const std::string text = "(S" + repeated(" (N " + std::string(1000, 'a') + "\\ )", 300) + ")\n";
  CHECK((converted_to("brackets", text) == text));
}

TEST_CASE("a word before each tree of a treebank is its name") {
  for (const std::string gap : {" ", "\t", "\n"}) {
    CHECK(trees_of("s1" + gap + "(N oak)\ns2" + gap + "(N elm)\n") ==
          "{'label':'N','word':'oak','name':'s1'} {'label':'N','word':'elm','name':'s2'}");
  }
}

TEST_CASE("brackets in the strings and comments of S-expressions are text") {
  CHECK(trees_of("(a ; b)\n (c \"d (\\\"\") #| (e #| ) |# |# (f))") ==
        "{'label':'a','children':[{'label':'c','word':'d (\\''},{'label':'f'}]}");
  CHECK(fault_of("(a \"b)", from("sexp")) == "1:4: this string is never closed");
  CHECK(fault_of("(a #| b)", from("sexp")) == "1:4: this comment is never closed");
  CHECK(converted_to("shape", "(S (Q \") (N a) (Q \") (P ;))") == "(()()()())\n");
}

TEST_CASE("CoNLL-U has a node for each word, under its head") {
  const std::string text = "# sent_id = s\n" + word_line("1-2", "ab", "_") +
                           word_line("1", "a", "2", "Case=Nom|Person=1") +
                           word_line("2", "b", "0", "_", "Gloss=x") + word_line("2.1", "c", "_") +
                           word_line("3", "7", "2", "odd") + "\n";
  const std::string tree =
      "{'id':2,'form':'b','misc.Gloss':'x','sent_id':'s','children':["
      "{'id':1,'form':'a','Case':'Nom','Person':'1'},{'id':3,'form':'7','feats':'odd'}]}";
  CHECK(trees_of(text) == tree);
  CHECK(trees_of(replaced(text + text, "\n", "\r\n"), lenient(1)) == tree + " " + tree);
  CHECK(converted_to("newick", word_line("1", "a", "0")) == "a[&id=1];\n");
}

TEST_CASE("a sentence that is no tree is refused by its line, or given a root") {
  const std::string first = word_line("1", "a", "0");
  CHECK(fault_of(first + word_line("2", "b", "3")) ==
        "2:13: the head '3' is no word of this sentence");
  CHECK(fault_of(first + word_line("2", "b", "2")) == "2:13: this word is its own head");
  CHECK(fault_of(first + first) ==
        "2:1: expected word 2, or a blank line before the next sentence");
  CHECK(fault_of(first + "2\tb\n") ==
        "2:1: this line has 2 cells between tabs, but CoNLL-U has 10");
  CHECK(trees_of(first + "2\tb\n\n" + first, lenient()) == "{'id':1,'form':'a'}");
  CHECK(converted_to("shape", first + word_line("2", "b", "0")) == "(()())\n");
  CHECK(warnings_of(first + word_line("2", "b", "0")).find("several roots") != std::string::npos);
}

}  // namespace treepack
