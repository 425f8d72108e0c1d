// Snapshots red-black indexes into RocksDB as records, reopens the database, and rebuilds each
// index node for node: no key is compared and nothing is rebalanced.
//
//   rocksdb_snapshots FOLDER
#include <rocksdb/db.h>
#include <rocksdb/write_batch.h>
#include <treepack/adapter.h>

#include <cstdio>
#include <memory>
#include <random>
#include <stdexcept>
#include <string>

#include "red_black_index.h"

namespace {

struct IndexAccess {
  using Node = IndexNode*;
  using Values = std::tuple<std::uint64_t, std::uint64_t, bool>;
  static constexpr unsigned kArity = treepack::kBinary;

  static Node child(Node node, std::size_t side) { return node->children[side]; }
  static Values values(Node node) { return {node->key, node->offset, node->red}; }

  Node make(const Values& values) const {
    const auto [key, offset, red] = values;
    return target->allocate({key, offset, red});
  }
  static void attach(Node parent, std::size_t side, Node child) { parent->children[side] = child; }

  RedBlackIndex* target = nullptr;
};

using Adapter = treepack::NodeAdapter<IndexAccess>;

template <class T>
T take(treepack::Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

void check(const rocksdb::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

std::unique_ptr<rocksdb::DB> open_database(const char* folder) {
  rocksdb::Options options;
  options.create_if_missing = true;
  rocksdb::DB* database = nullptr;
  check(rocksdb::DB::Open(options, folder, &database));
  return std::unique_ptr<rocksdb::DB>(database);
}

std::string key_of(std::size_t number) { return "index/" + std::to_string(number); }

// The schema is stored once. It asks for no checksum, since RocksDB has its own.
void save(const char* folder, const std::deque<RedBlackIndex>& indexes) {
  using treepack::Type;
  const treepack::Schema schema{treepack::kBinary,
                                {{.name = "key", .type = Type::uint64, .sorted = true},
                                 {.name = "offset", .type = Type::uint64},
                                 {.name = "red", .type = Type::boolean}}};
  Adapter adapter = take(Adapter::create(schema));
  rocksdb::WriteBatch batch;
  check(batch.Put("schema", take(treepack::encode_schema(schema))));
  std::string buffer;
  for (std::size_t number = 0; number < indexes.size(); ++number) {
    buffer.resize(adapter.codec().size_bound(indexes[number].size()));
    const std::size_t size = take(adapter.encode(indexes[number].root, buffer));
    check(batch.Put(key_of(number), {buffer.data(), size}));
  }
  rocksdb::WriteOptions durable;
  durable.sync = true;
  check(open_database(folder)->Write(durable, &batch));
}

void rebuild_and_compare(const char* folder, const std::deque<RedBlackIndex>& originals) {
  const std::unique_ptr<rocksdb::DB> database = open_database(folder);
  std::string value;
  check(database->Get({}, "schema", &value));
  Adapter adapter = take(Adapter::create(take(treepack::decode_schema(value))));
  for (std::size_t number = 0; number < originals.size(); ++number) {
    check(database->Get({}, key_of(number), &value));
    RedBlackIndex index;
    adapter.access().target = &index;
    take(adapter.decode(value, index.root));
    if (index != originals[number]) throw std::runtime_error("an index came back changed");
    std::printf("%zu keys in %zu bytes: built with %llu rotations, rebuilt with %llu\n",
                index.size(), value.size(),
                static_cast<unsigned long long>(originals[number].rotations()),
                static_cast<unsigned long long>(index.rotations()));
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("Usage: rocksdb_snapshots FOLDER");
  std::mt19937_64 random(1);
  std::deque<RedBlackIndex> indexes;
  for (const std::size_t keys : {0, 1, 100, 2000, 50000}) {
    RedBlackIndex& index = indexes.emplace_back();
    while (index.size() < keys) index.insert(random() >> 32, index.size() * 64);
  }
  save(argv[1], indexes);
  rebuild_and_compare(argv[1], indexes);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
