// Records beside Protocol Buffers, MessagePack and FlatBuffers. The formats take turns within each
// benchmark, so that a busy machine slows them alike. Counters are for one node.
#include <benchmark/benchmark.h>

#include <array>
#include <ctime>
#include <deque>
#include <random>
#include <string>

#include "base/failure.h"
#include "format.h"
#include "treepack/adapter.h"

namespace treepack::bench {
namespace {

// Of all the trees together: too many shapes for a branch predictor to learn.
constexpr std::size_t kNodesInAll = std::size_t{1} << 15;

struct HostAccess {
  using Node = HostNode*;
  using Values = std::tuple<std::int64_t, float>;
  static constexpr unsigned kArity = kBinary;

  static Node child(Node node, std::size_t side) { return node->children[side]; }
  static Values values(Node node) { return {node->key, node->weight}; }
  Node make(const Values& values) const { return pool->make(get<0>(values), get<1>(values)); }
  static void attach(Node parent, std::size_t side, Node child) { parent->children[side] = child; }

  NodePool* pool = nullptr;
};

class Records final : public Format {
 public:
  explicit Records(bool natural_shapes = false)
      : adapter_(unwrap(NodeAdapter<HostAccess>::create(
            {.arity = kBinary,
             .columns = {{"key", Type::int64}, {"weight", Type::float32}},
             .natural_shapes = natural_shapes}))) {}

  std::string_view encode(HostNode* root) override {
    return {buffer_.data(), unwrap(adapter_.encode(root, buffer_))};
  }
  HostNode* decode(std::string_view bytes, NodePool& pool) override {
    adapter_.access().pool = &pool;
    HostNode* root = nullptr;
    unwrap(adapter_.decode(bytes, root));
    return root;
  }

 private:
  NodeAdapter<HostAccess> adapter_;
  std::vector<char> buffer_ = std::vector<char>(kBufferSize);
};

// The shape of a random search tree. Keys are below a million, and in no order.
HostNode* random_tree(std::size_t nodes, NodePool& pool, std::mt19937_64& random) {
  HostNode* root = nullptr;
  std::vector<HostNode**> empty_places{&root};
  for (std::size_t made = 0; made < nodes; ++made) {
    HostNode* node = pool.make(static_cast<std::int64_t>(random() % 1'000'000),
                               std::generate_canonical<float, 24>(random));
    *std::exchange(empty_places[random() % empty_places.size()], &node->children[0]) = node;
    empty_places.push_back(&node->children[1]);
  }
  return root;
}

struct Contest {
  explicit Contest(std::size_t nodes) : pool(nodes) {
    std::mt19937_64 random(1);
    while (trees.size() < kNodesInAll / nodes)
      trees.push_back(random_tree(nodes, originals, random));
  }

  NodePool originals{kNodesInAll};
  std::vector<HostNode*> trees;
  NodePool pool;
};

class Entrant {
 public:
  // `bare` leaves out the conversion between the host's nodes and the format's own objects.
  Entrant(std::string name, std::unique_ptr<Format> format, Contest& contest, bool bare = false)
      : name_(std::move(name)), format_(std::move(format)), contest_(contest), bare_(bare) {
    Records judge;
    for (HostNode* tree : contest.trees) {
      if (bare) format_->keep(tree);
      const std::string& bytes = encoded_.emplace_back(format_->encode(tree));
      size_ += bytes.size();
      const std::string expected(judge.encode(tree));
      contest.pool.clear();
      if (judge.encode(format_->decode(bytes, contest.pool)) != expected) {
        fail(ErrorKind::corrupt, name_ + " changed a tree");
      }
    }
  }

  void take_turn(bool decoding) {
    const std::clock_t start = std::clock();
    for (std::size_t tree = 0; tree < encoded_.size(); ++tree) {
      decoding ? decode(tree) : encode(tree);
    }
    turns_.push_back(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }

  void report(benchmark::State& state) {
    std::sort(turns_.begin(), turns_.end());
    state.counters[name_ + "_ns"] = turns_[turns_.size() / 2] * 1e9 / kNodesInAll;
    if (!bare_) state.counters[name_ + "_bytes"] = static_cast<double>(size_) / kNodesInAll;
  }

 private:
  void encode(std::size_t tree) {
    if (bare_) return format_->write_kept(tree);
    benchmark::DoNotOptimize(format_->encode(contest_.trees[tree]));
  }
  void decode(std::size_t tree) {
    if (bare_) return format_->parse(encoded_[tree]);
    contest_.pool.clear();
    benchmark::DoNotOptimize(format_->decode(encoded_[tree], contest_.pool));
  }

  std::string name_;
  std::unique_ptr<Format> format_;
  Contest& contest_;
  bool bare_;
  std::vector<std::string> encoded_;
  std::size_t size_ = 0;
  std::vector<double> turns_;
};

void records(benchmark::State& state, bool decoding) {
  Contest contest(static_cast<std::size_t>(state.range(0)));
  std::array entrants{Entrant("index", std::make_unique<Records>(), contest),
                      Entrant("natural", std::make_unique<Records>(true), contest),
                      Entrant("protobuf", make_protobuf(), contest),
                      Entrant("protobuf_bare", make_protobuf(), contest, true),
                      Entrant("msgpack", make_msgpack(), contest),
                      Entrant("flatbuffers", make_flatbuffers(), contest)};
  while (state.KeepRunning()) {
    for (Entrant& entrant : entrants) entrant.take_turn(decoding);
  }
  for (Entrant& entrant : entrants) entrant.report(state);
  for (const std::string peer : {"protobuf", "msgpack"}) {
    state.counters["natural_speed_up_on_" + peer] =
        state.counters[peer + "_ns"] / state.counters["natural_ns"];
  }
}

BENCHMARK_CAPTURE(records, encode, false)->RangeMultiplier(4)->Range(16, 4096)->Iterations(60);
BENCHMARK_CAPTURE(records, decode, true)->RangeMultiplier(4)->Range(16, 4096)->Iterations(60);

}  // namespace
}  // namespace treepack::bench
