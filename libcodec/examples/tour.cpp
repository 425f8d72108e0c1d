// The C++ examples of the manual, each checked.
//
//   tour FILE    FILE is a log that gains a tree.
#include <treepack/adapter.h>
#include <treepack/arrow.h>
#include <treepack/count.h>
#include <treepack/escape.h>
#include <treepack/family.h>
#include <treepack/file.h>
#include <treepack/inspect.h>
#include <treepack/pack_text.h>
#include <treepack/progress.h>
#include <treepack/repack.h>
#include <treepack/shape.h>
#include <treepack/stream.h>
#include <treepack/table.h>
#include <treepack/tree_view.h>
#include <treepack/unpack_text.h>

#include <cstdio>
#include <cstdlib>
#include <deque>

using namespace treepack;

namespace {

template <class T>
T take(Result<T> result) {
  if (!result) {
    std::fprintf(stderr, "%s\n", result.error().message.c_str());
    std::exit(1);
  }
  return *std::move(result);
}

void expect(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "the claim on line %d is false\n", line);
  std::exit(1);
}

Forest build_a_forest() {
  ForestBuilder builder(kOrdered);
  const std::size_t name = builder.add_column("name", Type::bytes);
  builder.open_node();
  for (const std::string_view leaf : {"oak", "elm"}) {
    builder.open_node();
    builder.set(name, leaf);
    builder.close_node();
  }
  builder.close_node();
  builder.end_tree();
  Forest forest = take(builder.finish());

  const Node elm = forest.root(0).first_child().next_sibling();
  expect(std::get<std::string_view>(elm.value("name")) == "elm");
  return forest;
}

void write_and_read(const Forest& forest) {
  std::string file;
  StringSink sink(file);
  Writer writer = take(Writer::create(sink));
  take(writer.write(forest));
  take(writer.finish());

  MemorySource source(file);
  Reader reader = take(Reader::create(source));
  std::size_t nodes = 0;
  while (const std::optional<Forest> block = take(reader.next())) nodes += block->node_count();
  expect(nodes == 3);
}

std::string pack_and_unpack() {
  MemorySource newick("(oak:1.50, elm:2);\n");
  std::string packed;
  StringSink packed_sink(packed);
  expect(take(pack_text(newick, packed_sink)).dialect == "newick");

  MemorySource source(packed);
  std::string text;
  StringSink text_sink(text);
  take(unpack_text(source, text_sink));
  expect(text == "(oak:1.50, elm:2);\n");
  return packed;
}

void read_without_packing() {
  MemorySource dump("(oak:1.5,elm:2);\n((ash,yew),fir);\n");
  std::size_t leaves = 0;
  take(read_forests(dump, [&](const Forest& block) {
    for (std::size_t at = 0; at < block.node_count(); ++at) {
      if (block.node(at).child_count() == 0) ++leaves;
    }
    return true;
  }));
  expect(leaves == 5);
}

void inspect(const std::string& packed) {
  MemorySource whole(packed);
  const FileDescription description = take(describe_file(whole));
  expect(description.trees == 1 && description.dialects[0] == "newick");
  expect(take(quote_as_json(description.columns[0].name)) == "\"label\"");

  const std::string cut = packed + packed.substr(0, 30);
  MemorySource damaged(cut);
  expect(verify_file(damaged).error().kind == ErrorKind::truncated);

  std::string copy;
  StringSink copy_sink(copy);
  const Recovery recovery = take(recover_file(damaged, copy_sink));
  expect(recovery.trees == 1 && !recovery.losses.empty());
}

void cancel(const std::string& packed) {
  const std::string three_blocks = packed + packed + packed;
  MemorySource source(three_blocks);
  const ProgressScope scope([](const Progress& done) { return done.trees < 2; });
  expect(verify_file(source).error().kind == ErrorKind::cancelled);
}

void number_shapes() {
  const Forest tree = take(shape_from_text(kBinary, "(((..).)(..))"));
  const ShapeIndex index = take(rank_shape(tree, 0));
  expect(index.words[0] == 10 && index.width == 4);

  Family avl = take(Family::named("avl"));
  expect(take(avl.count(7)) == "17");
  expect(take(avl.random(100, /*trees=*/5, /*seed=*/1)).node_count() == 500);

  expect(take(avl.unrank_text(3, "0")) == "((..)(..))");
  expect(take(avl.rank_text("((..)(..))")).index == "0");

  std::string heights;
  const auto note = [&](const Count& count) {
    heights += std::to_string(count.group) + ":" + count.number + " ";
    return true;
  };
  take(count_trees("avl", 7, note, {.by = CountBy::height}));
  expect(heights == "3:1 4:16 ");
}

void code_arrays() {
  const Schema schema{kBinary, {{.name = "key", .type = Type::uint64, .sorted = true}}};
  RecordCodec codec = take(RecordCodec::create(schema));

  const std::uint32_t child_counts[] = {2, 0, 0};
  const std::uint8_t slots[] = {0, 0, 1};
  const std::uint64_t keys[] = {20, 10, 35};
  const ColumnArray columns[] = {{keys}};
  std::string record(codec.size_bound(3), '\0');
  record.resize(take(codec.encode({3, child_counts, slots, columns}, record)));
  expect(record.size() == 5);

  const ColumnArray back = take(codec.decode_column(record, 0));
  expect(static_cast<const std::uint64_t*>(back.values)[2] == 35);

  Limits limits;
  limits.nodes = 2;
  RecordCodec wary = take(RecordCodec::create(schema, limits));
  expect(wary.decode(record).error().kind == ErrorKind::over_limit);
}

void code_parsed_trees() {
  MemorySource dump("(oak:1.5,elm:2);\n(elm:0.5,oak:3);\n");
  std::vector<Forest> samples;
  take(read_forests(dump, [&](const Forest& block) {
    samples.push_back(block);
    return true;
  }));
  Schema schema = take(infer_schema(samples));
  schema.natural_shapes = true;
  schema = take(train_dictionaries(schema, samples));

  RecordCodec codec = take(RecordCodec::create(schema));
  std::string record(256, '\0');
  record.resize(take(codec.encode_by_name(samples[0], 1, record)));

  Schema newer = schema;
  newer.columns.push_back({.name = "checked", .type = Type::boolean, .nullable = true});
  RecordCodec reader = take(RecordCodec::for_reading(schema, newer));
  const Forest tree = take(reader.decode_forest(record));
  expect(tree.node(1).value("label") == Value(std::string_view("elm")));
  expect(tree.node(1).value("checked") == Value());
}

struct Split {
  std::int64_t feature;
  float threshold;
  Split* below[2];
};

struct SplitAccess {
  using Node = Split*;
  using Values = std::tuple<std::int64_t, float>;
  static constexpr unsigned kArity = kBinary;

  static Node child(Node node, std::size_t side) { return node->below[side]; }
  static Values values(Node node) { return {node->feature, node->threshold}; }
  Node make(const Values& v) { return &pool->emplace_back(Split{get<0>(v), get<1>(v), {}}); }
  static void attach(Node parent, std::size_t side, Node child) { parent->below[side] = child; }

  std::deque<Split>* pool;
};

void code_own_nodes() {
  const Schema schema{kBinary, {{"feature", Type::int64}, {"threshold", Type::float32}}};
  std::deque<Split> pool;
  auto adapter = take(NodeAdapter<SplitAccess>::create(schema, {&pool}));

  Split leaf{3, 0.25F, {}};
  Split root{7, 1.5F, {nullptr, &leaf}};
  char buffer[64];
  const std::size_t size = take(adapter.encode(&root, buffer));

  Split* copy = nullptr;
  take(adapter.decode({buffer, size}, copy));
  expect(copy->below[1]->feature == 3);
}

void read_columns(const std::string& packed) {
  const TableReader reader = take(TableReader::open(std::make_shared<MemorySource>(packed)));
  TableScan scan = take(reader.scan({.columns = {{"label", "length"}}}));
  while (const std::optional<Batch> batch = take(scan.next())) {
    const Array& labels = (*batch)[3];
    const std::span<const double> lengths = (*batch)[4].numbers<double>();
    expect(labels.is_null(0) && labels.bytes(1) == "oak" && lengths[1] == 1.5);
  }
}

void navigate(const std::string& packed) {
  const TableReader reader = take(TableReader::open(std::make_shared<MemorySource>(packed)));
  const TreeView tree = take(TreeView::open(reader, 0));
  const std::int32_t oak = take(tree.find("oak")).at(0);
  const std::int32_t elm = take(tree.find("elm")).at(0);
  expect(take(tree.common_ancestor(oak, elm)) == take(tree.parent(oak)));

  const Array lengths = take(tree.values("length", take(tree.lineage(oak))));
  expect(lengths.numbers<double>()[0] == 1.5);
}

void append_and_fetch(const char* path, const Forest& forest) {
  Appender log = take(Appender::open(path));
  const std::uint64_t number = log.tree_count();
  take(log.append(forest));
  take(log.sync());

  take(log.set_metadata("applied", "1042"));
  take(log.sync());

  const std::unique_ptr<RandomSource> file = take(open_file(path));
  const FileReader reader = take(FileReader::open(*file));
  expect(take(reader.read_tree(number)).node_count() == 3);
  expect(take(reader.metadata()).at("applied") == "1042");

  std::uint64_t trees = 0;
  const std::uint64_t share = file->size() / 4 + 1;
  for (std::uint64_t worker = 0; worker < 4; ++worker) {
    const BlockRange mine = reader.blocks_in(worker * share, (worker + 1) * share);
    for (std::size_t block = mine.first; block < mine.last; ++block) {
      trees += take(reader.read_block(block)).tree_count();
    }
  }
  expect(trees == reader.tree_count());
}

void compact(const char* path) {
  const RepackSummary summary = take(repack_file(path, {.write = AppendOptions().write}));
  expect(summary.blocks_after <= summary.blocks_before);
}

}  // namespace

int main(int argc, char** argv) {
  expect(argc == 2);
  const Forest forest = build_a_forest();
  write_and_read(forest);
  const std::string packed = pack_and_unpack();
  read_without_packing();
  read_columns(packed);
  navigate(packed);
  inspect(packed);
  cancel(packed);
  number_shapes();
  code_arrays();
  code_parsed_trees();
  code_own_nodes();
  append_and_fetch(argv[1], forest);
  compact(argv[1]);
}
