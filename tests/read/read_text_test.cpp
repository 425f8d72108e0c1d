// What holds for every dialect: detection, encodings, blocks, and any damage at all.
#include "read/read_text.h"

#include <algorithm>
#include <random>
#include <sstream>

#include "base/unicode.h"
#include "read/reading.h"

namespace treepack {
namespace {

struct Quirk {
  std::string name;
  std::string trees;  // Or "error".
  std::string nodes;
};

std::vector<Quirk> quirks() {
  std::istringstream table(quirk("expected.tsv"));
  std::vector<Quirk> all;
  std::string note;
  std::getline(table, note);
  for (Quirk one; table >> one.name >> one.trees >> one.nodes; std::getline(table, note)) {
    all.push_back(one);
  }
  REQUIRE(all.size() > 30);
  return all;
}

// Small sound texts of every dialect, with what the quirks lack.
std::vector<std::string> samples() {
  std::vector<std::string> texts = {
      "(..)\n.\n((..)[..])\n(()())\n",
      R"({"right":{"k":[1,2]},"left":{"left":null}} null {"left":{},"d":{"e":1}})",
      R"([{"n":"a","children":[null,{"children":[]},"x"]}, {"v":[1,2,3,4,5,6,7,8,9]}])",
      "{\"type\":\"A\",\"b\":{\"c\":[{},[{\"d\":1}]]}}\n[1,[2]]\n",
      "tree,id,parent,slot,v\n0,1,,,\"a\"\n0,2,1,0,5\n\n0,3,1.0,1,\n",
      "step\tpsi\n0\t((a,b),c);\t(d,e);\n10\t[&R] (a,'b c');\tx\n20\t(a,b);\n",
      "1\t|\t1\t|\ta\t|\n2\t|\t1\t|\t\t|\n3\t|\t2\t|\tc\t|\n",
  };
  texts.emplace_back(
      "#NEXUS\nbegin trees;\ntranslate 1 a, 2 'b_c';\ntree x = (1,2);\nend;\n"
      "begin trees;\n[c] tree y = (1[&k={1,{2}}],2);\ntree z = (2,1);\nend;\n");
  texts.emplace_back(
      "tree\nnum_class=1\nTree=0\nnum_leaves=3\nthreshold=1 0\ndecision_type=1 1\nleft_child=1 -1\n"
      "right_child=-2 -3\nleaf_value=1 2 3\ncat_boundaries=0 2 3\ncat_threshold=5 6 7\n"
      "num_features=2 0 1\nleaf_features=0 1   1  \n\nend of trees\n");
  for (const Quirk& one : quirks()) {
    std::string text = quirk(one.name);
    if (one.trees != "error" && text.size() < 2000) texts.push_back(std::move(text));
  }
  return texts;
}

class TricklingSource final : public Source {
 public:
  explicit TricklingSource(std::string_view text) : whole_(text) {}
  Result<std::size_t> read(std::span<char> buffer) override {
    Result<std::size_t> count = whole_.read(buffer.first(1 + given % 3));
    given += *count;
    return count;
  }

  std::size_t given = 0;

 private:
  MemorySource whole_;
};

std::string mutated(std::string text, std::mt19937& random) {
  constexpr std::string_view kSymbols = "()[]{},:;'\"\\&=.-01 \n\r\t#a\xFF\xF7";
  for (unsigned edits = 1 + random() % 3; edits > 0 && !text.empty(); --edits) {
    const std::size_t at = random() % text.size();
    const char symbol = kSymbols[random() % kSymbols.size()];
    switch (random() % 6) {
      case 0: text.insert(at, 1, symbol); break;
      case 1: text.erase(at, 1 + random() % 4); break;
      case 2: text.insert(at, text.substr(random() % text.size(), random() % 30)); break;
      case 3: text += text.substr(0, at); break;
      default: text[at] = symbol;
    }
  }
  return text;
}

bool has_one_value_a_row(const Column& column) {
  return column.list ||
         std::adjacent_find(column.rows.begin(), column.rows.end()) == column.rows.end();
}

bool has_outer_text(const Block& block) {
  const Limits limits;
  Budget budget(limits);
  std::vector<TextSpan> spans;
  std::size_t size = render(block, budget, &spans).size();
  for (const TextSpan& span : spans) size -= span.end - span.begin;
  return size > 0;
}

void check_blocks(const std::vector<Block>& blocks) {
  for (const Block& block : blocks) {
    const auto& columns = block.forest.columns;
    REQUIRE(std::all_of(columns.begin(), columns.end(), has_one_value_a_row));
    const bool is_inner = &block != &blocks.front() && &block != &blocks.back();
    if (is_inner && block.layout->separable && block.forest.shapes.tree_count() > 0) {
      REQUIRE_FALSE(has_outer_text(block));
    }
  }
}

}  // namespace

TEST_CASE("every quirk gives its expected result") {
  for (const Quirk& one : quirks()) {
    INFO(one.name);
    const std::string text = quirk(one.name);
    if (one.trees == "error") {
      CHECK(fault_of(text) != "no error");
      CHECK(pack_and_check(text, lenient()).warnings.size() == 1);
      continue;
    }
    const Packed packed = pack_and_check(text);
    CHECK(std::to_string(packed.summary.trees) == one.trees);
    CHECK(std::to_string(packed.summary.nodes) == one.nodes);
    const bool warns =
        one.name == "newick_no_semicolon.nwk" || one.name == "table_missing_parent.csv";
    CHECK(packed.warnings.size() == (warns ? 1 : 0));
  }
}

TEST_CASE("the dialect is told from the content") {
  const std::vector<std::pair<std::string_view, std::vector<std::string>>> cases = {
      {"newick",
       {"(a,b)", "(a b,c d);", "(a);", "();", "a;", "[1](a,b);", "[&R]a;", "(,);", "5;",
        "('x (y)' ,'z (w)');", "(a, (b, c))", "3\n(a,b);", "[x]\n[y]\n(a,b);", "(a:1)"}},
      {"nexus", {"#nexus", "[x]\n#NEXUS\n", "Begin trees;\ntree a = (b);"}},
      {"brackets",
       {"(NN cat)", "(S(NP a)(VP b))", "( (, ,) (: ;))", "(S (. .))", "*x* c *x*\n(N a)",
        "(S (CD 1,000) (: ;) (NP (NN a)))\n; note\n"}},
      {"shape", {".", "(..)", "()", "(()())\n", "[..]", "( . . )"}},
      {"json",
       {"{}", "[]", "[1,2]", "null", "[[1],[2]]\n[3]\n", "{\"learner\":{}}",
        "{\"nodeid\":1,\"children\":[]}", "{\"nodeid\":0,\"leaf\":1,\"left\":null}"}},
      {"xgboost-dump",
       {"[{\"children\":[{},{}],\"nodeid\":0,\"yes\":1}]", "{\"nodeid\":0,\"leaf\":1}"}},
      {"csv",
       {
           "id;parent;\n1;;\n",
           "(c) Us 2024\nid,parent\n1,\n",
           "[id],[parent]\n1,\n",
           "tree,id,parent\n0,1,\n",
           "#id,parent,a (b)\n1,,c\n",
       }},
      {"none", {"", " \r\n\n", "\xEF\xBB\xBF"}},
  };
  for (const auto& [dialect, texts] : cases) {
    for (const std::string& text : texts) {
      const std::string found(pack_and_check(text).summary.dialect);
      CHECK_MESSAGE(found == dialect, text, " is ", found);
    }
  }
}

TEST_CASE("text that no dialect claims, or two do, asks for its dialect to be named") {
  for (const char* text : {"(a)", "(CD 1,000)", "Dear reader.\n"}) {
    MemorySource source(text);
    std::string packed;
    StringSink sink(packed);
    CHECK(pack_text(source, sink).error().remedy == Remedy::name_dialect);
  }
  CHECK(trees_of("(CD 1,000)", from("brackets")) == "{'label':'CD','word':'1,000'}");
  CHECK(trees_of("(CD 1,000)", from("newick")) ==
        "{'children':[{'label':'CD 1'},{'label':'000'}]}");
  CHECK(trees_of("Dear reader.\n", lenient()).empty());
  CHECK(failure_of([] { blocks_of("(a);", from("yaml")); }) == ErrorKind::misuse);
}

TEST_CASE("XGBoost's binary models and text dumps are named") {
  const std::string binary = "{L" + std::string(7, '\0') + "\7learner{L";
  for (const char* dialect : {"", "xgboost", "xgboost-dump"}) {
    for (const std::string& text : {binary, "binf" + std::string(8, '\0')}) {
      CHECK(fault_of(text, from(dialect))
                .starts_with("1:1: this is a binary XGBoost model; save it as JSON"));
    }
    for (const char* text : {"booster[0]:\n0:[f0<0.5] yes=1,no=2,missing=1\n", "0:leaf=0.5\n"}) {
      CHECK(fault_of(text, from(dialect))
                .starts_with("1:1: this is an XGBoost text dump; save the model as JSON"));
    }
  }
  CHECK(pack_and_check(binary, lenient()).summary.trees == 0);
  CHECK(trees_of("0:[&k=1]2;") == "{'label':'0','length':2,'k':1}");
}

TEST_CASE("a title above the trees is passed over") {
  for (const std::string& sample : samples()) {
    CHECK(trees_of("Results, second run (2024)\n\n" + sample) == trees_of(sample));
  }
  CHECK(pack_and_check("\n// by hand\n{}").warnings ==
        std::vector<std::string>{"2:1: the lines above the first tree are taken for a title"});
  CHECK(pack_and_check("id,parent\n(a),\n").summary.dialect == "csv");
}

TEST_CASE("every dialect reads the same in any encoding, and with any line ends") {
  for (const std::string& sample : samples()) {
    const std::string text = replaced(sample, "\r", "");
    const std::string trees = trees_of(text);
    const std::string marked = "\xEF\xBB\xBF" + text;
    for (const std::string& saved :
         {marked, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
          "\n" + replaced(text, "\n", " \n\n"), utf8_to_utf16(marked, false),
          utf8_to_utf16(marked, true), utf8_to_utf16(text, false), utf8_to_utf16(text, true)}) {
      CHECK(trees_of(saved) == trees);
    }
  }
}

TEST_CASE("Windows-1252 is read as such, with one warning") {
  const std::string text = "(a,caf\xE9[&cl\xE9=\x80]);\n(\xF7,b);";
  CHECK(trees_of(text) == trees_of("(a,caf\u00e9[&cl\u00e9=\u20ac]);\n(\u00f7,b);"));
  const std::vector<std::string> warnings = pack_and_check(text, lenient(1)).warnings;
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].starts_with("1:7: the text is not UTF-8"));
}

TEST_CASE("broken UTF-16 survives, unless it ends in half a character") {
  const std::string text =
      utf8_to_utf16("(a\xED\xA0\x80,\xED\xB0\x80\U0001F333);\xED\xA0\x80", false);
  CHECK(pack_and_check(text).summary.trees == 2);
  CHECK(fault_of(text + "x").ends_with("the text ends in the middle of a UTF-16 character"));
  CHECK(fault_of({"\xFF\xFE\0\0(\0\0\0", 8}).starts_with("1:1: the text is UTF-32"));
}

TEST_CASE("blocks do not depend on how the source is read") {
  for (const std::string& sample : samples()) {
    const std::string text = utf8_to_utf16(replaced(sample, "ee", "\U0001F333"), false);
    PackOptions options;
    options.modelled = false;
    options.block_size = 20;
    TricklingSource source(text);
    std::string packed;
    StringSink sink(packed);
    REQUIRE(pack_text(source, sink, options).ok());
    CHECK((packed == pack_and_check(text, options).bytes));
  }
}

TEST_CASE("a block is handed over long before the text ends") {
  const std::string lightgbm = quirk("lgb_inf_threshold.txt");
  const std::vector<std::string> texts = {
      repeated("(a,b);\n", 20000),
      "#NEXUS\nbegin trees;\n" + repeated("tree t = (a,b);\n", 9000),
      repeated("(S (N a))\n", 14000),
      repeated("(.(..))\n", 17000),
      repeated("{\"children\":[]}\n", 9000),
      "[" + repeated("{\"left\":{}},", 11000) + "null]",
      repeated(lightgbm, 300),
  };
  for (const std::string& text : texts) {
    TricklingSource source(text);
    std::size_t handed_over = 0;
    std::size_t most_held = 0;
    read_text(source, lenient(10000), [&](BlockDraft&& draft) {
      most_held = std::max(most_held, source.given - handed_over);
      handed_over += draft.text.size();
    });
    CHECK(handed_over == text.size());
    CHECK(most_held < 70000);
  }
}

TEST_CASE("a fault in a later block has its place in the whole text") {
  PackOptions options;
  options.block_size = 1;
  CHECK(fault_of(repeated("(a,b);\r\n", 500) + "(\u00e9);(b);(c:x);", options)
            .starts_with("501:12: "));
}

TEST_CASE("damaged text is refused or comes back exactly, and always comes back if lenient") {
  std::mt19937 random(2);
  for (const std::string& sample : samples()) {
    const std::string dialect(pack_and_check(sample).summary.dialect);
    for (int round = 0; round < 300; ++round) {
      const std::string text = mutated(sample, random);
      INFO(text);
      PackOptions options = lenient(round % 2 == 0 ? 1 : 1000);
      if (round % 3 > 0) options.from = dialect;
      const std::vector<Block> blocks = blocks_of(text, options);
      check_blocks(blocks);
      options.lenient = false;
      const auto strict = guarded([&] { return blocks_of(text, options); });
      REQUIRE((strict ? strict->size() == blocks.size() : strict.error().line > 0));
    }
  }
}

}  // namespace treepack
