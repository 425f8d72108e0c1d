#include "samples.h"

#include <fstream>
#include <iterator>
#include <random>
#include <set>

#include "base/unicode.h"
#include "family/family_set.h"
#include "file/stream_writer.h"
#include "random_forest.h"
#include "treepack/stream.h"

namespace treepack::fuzz {
namespace {

constexpr std::string_view kTexts[] = {
    "((a:0.1,'b''s c':1e-05)90:0.250,(d_e,f:-3.0E+2)0.5:+.5)root;\n[&R] (a,(b)) ;\r\n",
    "(a[&rate=0.5,set={1,2,{3}},s=\"x\"]:1[&&NHX:B=1:S=y],caf\xE9:nan,c:-inf,d:007,e:1.);",
    "(\n\t(\n\t\ta:1,\n\t\tb:2\n\t),\n\tc:3\n);\n",
    "#NEXUS\nbegin taxa;\ntaxlabels a b;\nend;\nbegin trees;\ntranslate 1 a, 2 'b c';\n"
    "tree x [&lnP=-1.5] = [&U] (1:0.5,2:0.25);\ntree y = (2,1);\ntree z = (1,2);\nend;\n",
    "(..)\n.\n((..)[..])\n(.(.(..)))\n",
    "(()())\n((()))\n()\n",
    "(.(...).)\n(...)\n",
    "( (S (NP (DT the)\n         (NN cat))\n     (VP (VBD sat)\n\t (. .))) )\n(X (-LRB- \\())\n",
    R"({"right":{"k":[1,2]},"left":{"left":null}} null {"left":{},"d":{"e":true}})",
    R"([{"n":"a\n\u00e9\/\ud83c\udf33","children":[null,{"children":[]},"x"]},)"
    R"( {"v":[1,2,3,4,5,6,7,8,9,10],"n":"\u0000\u00C9<\t"}])",
    "{\n  \"type\": \"A\",\n  \"b\": {\n    \"c\": [\n      {},\n      [{\"d\": 1}]\n    ]\n  }\n}",
    "{\"x\":0.30000000000000004}\n{\"x\":1.7976931348623157e308}\n{\"x\":18446744073709551615}\n",
    "tree,id,parent,slot,v\n0,1,,,\"a\"\"\"\n0,2,1,0,=5\n\n0,3,1.0,1,\n1,4,,,true\n",
    "name;parent;size\nc;a;1,5\na;;2,25\nb;a;3\nd;b;4\n",
    "id\tleft\tright\tkey\n0\t2\t1\t5\n1\t-1\t-1\t7\n2\t-1\t-1\t3\n",
    "id,lft,rgt\na,1,6\nb,2,3\nc,4,5\n",
    "tree\nnum_class=1\ntree_sizes=200\n\nTree=0\nnum_leaves=3\nsplit_feature=0 1\n"
    "threshold=1.0000000180025095e-35 0\ndecision_type=2 1\nleft_child=1 -1\nright_child=-2 -3\n"
    "leaf_value=0.1 -0.25 3\nleaf_count=1 2 3\ninternal_count=6 4\ncat_boundaries=0 2\n"
    "cat_threshold=5 6\nshrinkage=0.1\n\n\nend of trees\n",
    R"({"learner":{"gradient_booster":{"model":{"trees":[{"base_weights":[1E-1,-2.5E-1,3E0],)"
    R"("categories":[],"default_left":[1,0,0],"id":0,"left_children":[1,-1,-1],)"
    R"("parents":[2147483647,0,0],"right_children":[2,-1,-1],"split_conditions":[5.0000006E-1,)"
    R"(-2.5E-1,3E0],"split_indices":[3,0,0],"sum_hessian":[5E0,2E0,3E0],)"
    R"("tree_param":{"num_nodes":"3"}}]},"name":"gbtree"}},"version":[1,7,4]})",
    R"([{"nodeid":0,"depth":0,"split":"f1","split_condition":0.100000001,"yes":1,"no":2,)"
    R"("missing":1,"children":[{"nodeid":1,"leaf":-0.333333343},{"nodeid":2,"leaf":inf}]}])",
    "[&W 1/4] (a #1:0.5::0.7,(b{x},Oryza[45].2)#H1:1)$2; 0.25\n(a,b[&&NHX:go=GO:01])\n(a,b\nc)\n",
    "(a:0,12,(b:1,5,c:0,25)0,9:0,1);\n",
    "Iteration\tPosterior\tpsi\n0\t-1.5\t(a:1,b:2);\n10\t-1.25\t(b:1,a:2);\n",
    "#NEXUS\nbegin taxa;title A;taxlabels a[&h={1,2}] b;end;begin data;dimensions newtaxa ntax=2 "
    "nchar=2;matrix c AC d GT;end;\nbegin smptrees;link taxa=A;tree t=(1:{0,1:1,2},2);end;\n",
    "source,target,w\na,b,+1\na,c,2\n",
    "| tree | id | parent |\n|---|---|---|\n| x | 1 | |\n| x | 2 | 1 |\n| y | 1 | |\n(3 rows)\n",
    R"({"meta":{},"tree":{"node_attrs":{"div":0},"children":[{"name":"a"},{"name":"b"}]}})",
    R"([{"id":"b","parent":"a","v":1},{"id":"a","parent":null},{"id":"c","parent":"a"}])",
    R"({"nodes":[{"id":1,"callFrame":{"n":"a"},"children":[2,4,3]},{"id":2},{"id":3},{"id":4}]})",
    R"j({"tree":"((a:1{0},b:2{1}):1{2},c:1{3}){4};","placements":[{"p":[[1,0.5]]}]})j",
    R"({"tree_info":[{"shrinkage":1,"tree_structure":{"threshold":0.5,"internal_value":0,)"
    R"("left_child":{"leaf_value":1},"right_child":{"leaf_value":-1}}}]})",
    "# sent_id = 1\n1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n1\ta\ta\tX\t_\tA=b|C=d\t2\tdet\t_\t_\n"
    "2\tb\tb\tY\t_\t_\t0\troot\t_\tS=No\n\n",
    "; c\n(a \"b (\\\"\" #| d |# (e 1) f (g))\n",
    "s1 (S a (N b) c)\ns2 (S (N d))\n",
    "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e 'x'>]><a k='1'>t&e;<b/>u<c><![CDATA[<]]></c></a>",
    "<phyloxml><phylogeny rooted='true'><name>t</name><clade branch_length='1'><clade><name>a&amp;"
    "</name><confidence type='b'>9</confidence></clade></clade></phylogeny></phyloxml>",
    "<nexml><otus><otu id='o' label='a'/></otus><trees><tree id='t'><node id='1' root='true'/>"
    "<node id='2' otu='o'><meta property='p' content='3'/></node>"
    "<edge source='1' target='2' length='0.5'/></tree></trees></nexml>",
    "A title\n\n(a,b);\n",
    " \n",
};

// Trees of the same leaves, each a small step from the last, as a sampler writes them.
std::string posterior_sample() {
  std::mt19937_64 random(1);
  std::string leaves = "abcdefghij";
  std::string text;
  for (int tree = 0; tree < 30; ++tree) {
    if (tree % 3 == 0) std::swap(leaves[tree % 10], leaves[random() % 10]);
    std::size_t next = 0;
    for (const char symbol :
         std::string_view(tree % 7 < 5 ? "(((?,?),?),((?,?),(?,?)),(?,(?,?)));\n"
                                       : "((?,(?,?)),(((?,?),?,?),(?,(?,?))));\n")) {
      text += symbol == '?' ? leaves[next++] : symbol;
    }
  }
  return text;
}

// Values that follow from one another, and words that resemble one another.
std::string related_values() {
  std::mt19937_64 random(2);
  std::string text;
  for (int tree = 0; tree < 40; ++tree) {
    const auto left = random() % 9000;
    const auto right = random() % 9000;
    const std::string word = "Genus" + std::to_string(left % 23);
    text += "{\"n\":" + std::to_string(left + right) + ",\"w\":\"" + word +
            "\",\"children\":[{\"n\":" + std::to_string(left) + ",\"w\":\"" + word +
            " alba\"},{\"n\":" + std::to_string(right) + ",\"k\":" + std::to_string(left % 23) +
            ".5}]}\n";
  }
  return text;
}

void add_members(const std::string& family, Choices& choices, Shapes& shapes) {
  const auto set = make_family_set(parse_family_name(family));
  shapes.arity = set->arity();
  Random random(choices.number(1));
  Budget budget;
  for (auto trees = 1 + choices.below(6); trees > 0; --trees) {
    std::uint32_t size = choices.below(50);
    while (set->count(size, budget) == 0) ++size;
    set->sample(size, random, shapes, budget);
  }
}

void add_any_trees(Choices& choices, Shapes& shapes) {
  constexpr unsigned kArities[] = {kOrdered, kBinary, kOrdered, kBinary, 3, kMaxArity};
  shapes.arity = choices.one_of(kArities);
  const std::uint32_t scale = choices.below(32) == 31 ? 90 : 1;
  for (auto kinds = choices.below(5); kinds > 0; --kinds) {
    std::mt19937_64 random(choices.number(1));
    Shapes one{shapes.arity};
    add_random_tree(one, choices.below(50) * scale, random);
    for (auto copies = scale > 1 ? 1 : 1 + choices.below(4); copies > 0; --copies) {
      shapes.append(one.tree(0));
    }
  }
}

// Takes the place of the marks, which only a family stores.
void add_colours(ForestData& forest) {
  Column& column = forest.columns.emplace_back();
  column.name = "red";
  column.type = Type::boolean;
  for (const std::uint8_t mark : forest.shapes.marks) column.append(column.size(), mark == 1);
  forest.shapes.marks = {};
}

// Its values come straight from the input, so that the fuzzer can steer them.
void add_chosen_column(Choices& choices, ForestData& forest) {
  Column& column = forest.columns.emplace_back();
  column.name = "chosen";
  column.type = static_cast<Type>(choices.below(7));
  const std::size_t size = 1 + choices.below(8);
  for (std::uint32_t row = 0; row < forest.shapes.node_count() && !choices.done(); ++row) {
    append_word(column, row, choices.number(size));
  }
}

}  // namespace

std::string contents_of(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

Inputs sample_texts() {
  Inputs texts(std::begin(kTexts), std::end(kTexts));
  texts.push_back(posterior_sample());
  texts.push_back(related_values());
  texts.push_back(utf8_to_utf16("\xEF\xBB\xBF(a,\xF0\x9F\x8C\xB3);\n", false));
  texts.push_back(utf8_to_utf16("id,parent\n\xC3\xA9,\n", true));
  return texts;
}

Inputs sample_files() {
  Inputs files;
  for (const std::string& text : sample_texts()) {
    PackOptions options;
    options.lenient = true;
    files.push_back(packed(text, options));
    options.modelled = false;
    options.block_size = text.size() / 2 + 1;
    files.push_back(packed(text, options));
  }
  for (const std::string& input : noise(80, 48)) {
    Choices choices(input);
    files.push_back(packed(generate(choices)));
  }
  files.push_back(files[1] + files[7]);
  return files;
}

Inputs conformance_files() {
  const std::filesystem::directory_iterator folder(TREEPACK_SOURCE_DIR
                                                   "/format-spec/conformance/files");
  Inputs files;
  for (const auto& file : std::set<std::filesystem::path>(begin(folder), end(folder))) {
    if (file.filename().string().starts_with("good-") && file.extension() == ".trpk") {
      files.push_back(contents_of(file));
    }
  }
  return files;
}

Inputs noise(std::size_t count, std::size_t size) {
  std::mt19937_64 random(count);
  Inputs inputs(count, std::string(size, '\0'));
  for (std::string& input : inputs) {
    for (char& byte : input) byte = static_cast<char>(random());
  }
  return inputs;
}

Generated generate(Choices& choices) {
  constexpr std::string_view kFamilies[] = {"binary",        "ordered", "full",      "kary:3",
                                            "degrees:0,2,3", "avl",     "red-black", "btree:2,4"};
  Generated made;
  made.options.modelled = choices.flag();
  if (choices.flag()) made.options.shape = static_cast<ShapeCoding>(choices.below(3));
  if (choices.below(4) == 3) made.options.order = static_cast<Order>(choices.below(3));
  ForestData& forest = made.forest;
  if (choices.flag()) {
    const std::string family(choices.one_of(kFamilies));
    add_members(family, choices, forest.shapes);
    if (choices.flag()) made.options.family = family;
    if (!forest.shapes.marks.empty()) add_colours(forest);
  } else {
    add_any_trees(choices, forest.shapes);
  }
  for (auto columns = choices.below(4); columns > 0; --columns) {
    std::mt19937_64 random(choices.number(2));
    forest.columns.push_back(random_column(forest, random));
  }
  if (choices.flag()) add_chosen_column(choices, forest);
  return made;
}

std::string stream_of(std::span<const Frame> blocks) {
  std::string file = stream_header();
  StreamLedger ledger;
  for (const Frame& block : blocks) {
    file += ledger.add_frame(FrameKind::block, block.header.trees, block.payload);
  }
  return file + ledger.add_frame(FrameKind::trailer, 0, ledger.trailer_payload());
}

std::string packed(const Generated& generated) {
  std::string file;
  StringSink sink(file);
  succeeded(guarded([&] {
    StreamWriter writer(sink, generated.options);
    writer.write(generated.forest);
    writer.finish();
  }));
  return file;
}

std::string metadata_stream(const FileMetadata& metadata) {
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink));
  for (const auto& [key, value] : metadata) succeeded(writer.set_metadata(key, value));
  succeeded(writer.finish());
  return file;
}

std::string packed(std::string_view text, const PackOptions& options) {
  std::string file;
  StringSink sink(file);
  MemorySource source(text);
  succeeded(pack_text(source, sink, options));
  return file;
}

}  // namespace treepack::fuzz
