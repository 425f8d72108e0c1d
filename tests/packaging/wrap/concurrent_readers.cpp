// Threads share a reader, a forest and a schema while a writer appends. Run under ThreadSanitizer.
#include <treepack/family.h>
#include <treepack/file.h>
#include <treepack/record.h>

#include <cstdlib>
#include <string>
#include <thread>
#include <vector>

using namespace treepack;

namespace {

constexpr std::size_t kTrees = 8;
constexpr std::size_t kNodes = 150;

// Taking the value of a failed result ends the program, as a failed test should.
void expect(bool holds) {
  if (!holds) std::abort();
}

Forest valued_trees() {
  ForestBuilder builder;
  const std::size_t name = builder.add_column("name", Type::bytes);
  const std::size_t size = builder.add_column("size", Type::float64);
  for (std::size_t tree = 0; tree < kTrees; ++tree) {
    for (std::size_t node = 0; node < kNodes; ++node) {
      builder.open_node();
      builder.set(name, "node " + std::to_string(node % 7));
      builder.set(size, static_cast<double>(node + tree) / 4);
      if (node > 0) builder.close_node();
    }
    builder.close_node();
    builder.end_tree();
  }
  return *builder.finish();
}

void append(const char* path, const Forest& forest, bool modelled) {
  Appender log = *Appender::open(path, {{.modelled = modelled, .block_size = 4096, .threads = 2}});
  expect(log.append(forest) && log.sync());
}

void read_all(const FileReader& reader, const Schema& schema, const Forest& shared) {
  RecordCodec codec = *RecordCodec::create(schema);
  std::string record(codec.size_bound(kNodes), '\0');
  record.resize(*codec.encode(shared, 0, record));
  expect(codec.decode(record)->nodes == kNodes);
  for (std::uint64_t tree = 0; tree < reader.tree_count(); ++tree) {
    expect(reader.read_tree(tree)->node_count() == kNodes);
  }
}

}  // namespace

int main(int argc, char** argv) {
  expect(argc == 2);
  const Forest valued = valued_trees();
  const Forest balanced = *Family::named("avl")->random(kNodes, kTrees, 1);
  for (const bool modelled : {false, true}) {
    append(argv[1], valued, modelled);
    append(argv[1], balanced, modelled);
  }
  const std::unique_ptr<RandomSource> file = *open_file(argv[1]);
  const FileReader reader = *FileReader::open(*file);
  expect(reader.tree_count() == 4 * kTrees);

  const Schema schema{kBinary};
  std::vector<std::jthread> threads;
  threads.emplace_back([&] { append(argv[1], valued, true); });
  while (threads.size() < 5) threads.emplace_back([&] { read_all(reader, schema, balanced); });
}
