// Snapshots red-black indexes into RocksDB as records, reopens the database, and rebuilds each
// index node for node: no key is compared and nothing is rebalanced. Between two snapshots the
// program is upgraded, and its schema changes. Each record is tagged with the version of its
// schema, and every version stays in the database.
//
//   rocksdb_snapshots FOLDER
#include <rocksdb/db.h>
#include <rocksdb/write_batch.h>
#include <treepack/adapter.h>

#include <cstdio>
#include <map>
#include <memory>
#include <random>
#include <stdexcept>
#include <string>

#include "red_black_index.h"

namespace {

struct IndexLinks {
  using Node = IndexNode*;
  static constexpr unsigned kArity = treepack::kBinary;

  static Node child(Node node, std::size_t side) { return node->children[side]; }
  static void attach(Node parent, std::size_t side, Node child) { parent->children[side] = child; }
};

// What the program had before its upgrade.
struct FirstAccess : IndexLinks {
  using Values = std::tuple<std::uint64_t, std::uint64_t, bool>;

  static Values values(Node node) { return {node->key, node->offset, node->red}; }
};

struct IndexAccess : IndexLinks {
  using Values = std::tuple<bool, std::uint64_t, std::uint64_t, std::optional<std::int64_t>>;

  static Values values(Node node) { return {node->red, node->key, node->offset, node->expires}; }
  Node make(const Values& values) const {
    const auto [red, key, offset, expires] = values;
    return target->allocate({key, offset, red, expires});
  }

  RedBlackIndex* target = nullptr;
};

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
std::string schema_key(char version) { return std::string("schema/") + version; }

// Neither asks for a checksum, since RocksDB has its own.
const treepack::Schema kFirstSchema{
    .arity = treepack::kBinary,
    .columns = {{.name = "key", .type = treepack::Type::uint64, .sorted = true},
                {.name = "offset", .type = treepack::Type::uint64, .width = 32},
                {.name = "red", .type = treepack::Type::boolean}}};
// Offsets may now pass 4 GiB, the colour has moved, and there is a new column.
const treepack::Schema kSecondSchema{
    .arity = treepack::kBinary,
    .columns = {{.name = "red", .type = treepack::Type::boolean},
                {.name = "key", .type = treepack::Type::uint64, .sorted = true},
                {.name = "offset", .type = treepack::Type::uint64},
                {.name = "expires", .type = treepack::Type::int64, .nullable = true}},
    .natural_shapes = true};

// The schema goes in the same batch as the record, so no record is ever without it.
template <class Access>
void save(rocksdb::DB& database, char version, const treepack::Schema& schema, std::size_t number,
          const RedBlackIndex& index) {
  auto adapter = take(treepack::NodeAdapter<Access>::create(schema));
  std::string value(1 + adapter.codec().size_bound(index.size()), version);
  value.resize(1 + take(adapter.encode(index.root, std::span(value).subspan(1))));
  rocksdb::WriteBatch batch;
  check(batch.Put(schema_key(version), take(treepack::encode_schema(schema))));
  check(batch.Put(key_of(number), value));
  rocksdb::WriteOptions durable;
  durable.sync = true;
  check(database.Write(durable, &batch));
}

// Reads records of every version as the second. Making an adapter is far slower than using one.
class SnapshotReader {
 public:
  explicit SnapshotReader(rocksdb::DB& database) : database_(database) {}

  // Returns the value's size.
  std::size_t rebuild(std::size_t number, RedBlackIndex& index) {
    std::string value;
    check(database_.Get({}, key_of(number), &value));
    Adapter& adapter = adapter_for(value.at(0));
    adapter.access().target = &index;
    take(adapter.decode(std::string_view(value).substr(1), index.root));
    return value.size();
  }

 private:
  using Adapter = treepack::NodeAdapter<IndexAccess>;

  Adapter& adapter_for(char version) {
    if (!adapters_.contains(version)) {
      std::string stored;
      check(database_.Get({}, schema_key(version), &stored));
      adapters_.emplace(version, take(Adapter::for_reading(take(treepack::decode_schema(stored)),
                                                           kSecondSchema)));
    }
    return adapters_.at(version);
  }

  rocksdb::DB& database_;
  std::map<char, Adapter> adapters_;
};

void rebuild_and_compare(rocksdb::DB& database, const std::deque<RedBlackIndex>& originals) {
  SnapshotReader reader(database);
  for (std::size_t number = 0; number < originals.size(); ++number) {
    RedBlackIndex index;
    const std::size_t bytes = reader.rebuild(number, index);
    if (index != originals[number]) throw std::runtime_error("an index came back changed");
    std::printf("%zu keys in %zu bytes: built with %llu rotations, rebuilt with %llu\n",
                index.size(), bytes, static_cast<unsigned long long>(originals[number].rotations()),
                static_cast<unsigned long long>(index.rotations()));
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("Usage: rocksdb_snapshots FOLDER");
  std::mt19937_64 random(1);
  std::deque<RedBlackIndex> indexes;
  const auto grow_index = [&](std::size_t keys, std::uint64_t first_offset) -> RedBlackIndex& {
    RedBlackIndex& index = indexes.emplace_back();
    while (index.size() < keys) index.insert(random() >> 32, first_offset + index.size() * 64);
    return index;
  };
  for (const std::size_t keys : {0, 1, 100}) {
    const RedBlackIndex& index = grow_index(keys, 0);
    save<FirstAccess>(*open_database(argv[1]), '1', kFirstSchema, indexes.size() - 1, index);
  }
  for (const std::size_t keys : {2000, 50000}) {
    RedBlackIndex& index = grow_index(keys, std::uint64_t{1} << 40);
    index.root->expires = 1'800'000'000;
    save<IndexAccess>(*open_database(argv[1]), '2', kSecondSchema, indexes.size() - 1, index);
  }
  rebuild_and_compare(*open_database(argv[1]), indexes);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
