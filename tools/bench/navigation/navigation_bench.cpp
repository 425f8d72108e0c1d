// A view of a navigable block against sdsl-lite, SQLite and unpacking. Prints a table in Markdown.
//
// Usage: navigation_bench LEAVES [NEWICK_FILE...]
// Each file's first tree follows a random and a ladder-like tree of that many leaves.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <numeric>
#include <random>

#include "../counting_source.h"
#include "base/budget.h"
#include "base/failure.h"
#include "sdsl_tree.h"
#include "sqlite_tree.h"
#include "treepack/extract.h"
#include "treepack/inspect.h"
#include "treepack/tree_view.h"

namespace treepack::bench {
namespace {

using Work = std::function<std::int64_t()>;

// Binary. In a ladder, one side of each split has at most three leaves.
std::string generated_tree(std::uint32_t leaves, bool is_ladder) {
  std::mt19937_64 random(1);
  std::vector<std::uint32_t> taxa(leaves);
  std::iota(taxa.begin(), taxa.end(), 0);
  std::ranges::shuffle(taxa, random);
  constexpr std::int64_t kComma = -1;
  constexpr std::int64_t kClose = -2;
  std::string text;
  for (std::vector<std::int64_t> waiting{leaves}; !waiting.empty();) {
    const std::int64_t part = waiting.back();
    waiting.pop_back();
    if (part > 1) {
      std::int64_t side = std::uniform_int_distribution<std::int64_t>(
          1, is_ladder ? std::min<std::int64_t>(3, part - 1) : part - 1)(random);
      if (random() % 2 == 0) side = part - side;
      waiting.insert(waiting.end(), {kClose, part - side, kComma, side});
      text += '(';
      continue;
    }
    text += part == kComma ? "," : part == kClose ? ")" : "taxon_" + std::to_string(taxa[--leaves]);
    if (part != kComma)
      text.append(":") += std::to_string(static_cast<double>(random() % 1'000'000) / 1e6);
  }
  return text + ";\n";
}

std::string packed_with(const std::string& text, const WriteOptions& options) {
  std::string packed;
  MemorySource source(text);
  StringSink sink(packed);
  unwrap(pack_text(source, sink, {options}));
  return packed;
}

TableReader reader_of(std::shared_ptr<const RandomSource> source) {
  return unwrap(TableReader::open(std::move(source), {{no_limits()}}));
}

struct Race {
  double ours = 1e9;  // The least of each one's seconds.
  double peer = 1e9;
};

// They take turns, and must give the same answer.
Race race(const Work& ours, const Work& peer) {
  const auto time = [](const Work& work, double& least) {
    const auto start = std::chrono::steady_clock::now();
    const std::int64_t answer = work();
    least = std::min(
        least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    return answer;
  };
  Race result;
  for (int round = 0; round < 7; ++round) {
    require(time(ours, result.ours) == time(peer, result.peer), "the answers differ");
  }
  return result;
}

class Subject {
 public:
  Subject(std::string name, const std::string& text)
      : name_(std::move(name)),
        file_(packed_with(text, {.navigable = true})),
        fast_file_(packed_with(text, {.modelled = false})),
        reader_(reader_of(std::make_shared<MemorySource>(file_))),
        view_(unwrap(TreeView::open(reader_, 0))) {
    TableQuery query{.columns = {{"label"}}, .trees = {0, 1}};
    if (std::ranges::count(reader_.schema().nodes, "length", &TableColumn::name) > 0) {
      query.columns->emplace_back("length");
    }
    nodes_ =
        unwrap(unwrap(reader_of(std::make_shared<MemorySource>(fast_file_)).scan(query)).next())
            .value_or(Batch{});
  }

  void run() {
    race_steps();
    race_lineages();
    race_extraction();
  }

 private:
  void print(const char* what, double ours, double peer, const char* peer_name) const {
    std::printf("| %s | %s | %.4g | %.4g | %s | %.3g |\n", name_.c_str(), what, ours, peer,
                peer_name, peer / ours);
    std::fflush(stdout);
  }

  std::int32_t any_node() { return static_cast<std::int32_t>(random_() % nodes_[0].size()); }

  // A leaf's, which no other node has.
  std::string any_label() {
    while (true) {
      const std::int32_t node = any_node();
      const std::string_view label = nodes_[3].bytes(static_cast<std::size_t>(node));
      if (unwrap(view_.subtree_size(node)) == 1 && unwrap(view_.find(label)).size() == 1)
        return std::string(label);
    }
  }

  template <class Ask>
  void race_step(const char* what, const SdslTree& peer, Step step, Ask ask) {
    std::vector<std::int32_t> nodes(step == Step::common_ancestor ? 200'000 : 1'000'000);
    std::ranges::generate(nodes, [&] { return any_node(); });
    const Race times = race(
        [&] {
          std::int64_t sum = 0;
          for (std::size_t at = 1; at < nodes.size(); ++at) sum += *ask(nodes[at - 1], nodes[at]);
          return sum;
        },
        [&] { return peer.sum_of_answers(step, nodes); });
    const double scale = 1e9 / static_cast<double>(nodes.size() - 1);
    print(what, times.ours * scale, times.peer * scale, "sdsl");
  }

  void race_steps() {
    const SdslTree peer(nodes_[2].numbers<std::int32_t>());
    MemorySource source(file_);
    const auto shape_bits =
        static_cast<double>(8 * unwrap(describe_file(source, {no_limits()})).shape_bytes);
    print("Shape, bits a node", shape_bits / view_.node_count(), peer.bits() / view_.node_count(),
          "sdsl");
    race_step("Parent, ns", peer, Step::parent,
              [&](auto node, auto) { return view_.parent(node); });
    race_step("Next sibling, ns", peer, Step::next_sibling,
              [&](auto node, auto) { return view_.next_sibling(node); });
    race_step("Subtree size, ns", peer, Step::subtree_size,
              [&](auto node, auto) { return view_.subtree_size(node); });
    race_step("Common ancestor, ns", peer, Step::common_ancestor,
              [&](auto a, auto b) { return view_.common_ancestor(a, b); });
  }

  static std::int64_t sum_of_lineage(const TreeView& view, std::string_view label) {
    const std::vector<std::int32_t> lineage = unwrap(view.lineage(unwrap(view.find(label)).at(0)));
    return std::accumulate(lineage.begin(), lineage.end(), std::int64_t{0});
  }

  void race_lineages() {
    std::vector<std::string> labels;
    for (std::int64_t steps = 0; steps < 1'000'000;) {
      steps += 1 + unwrap(view_.depth(unwrap(view_.find(labels.emplace_back(any_label()))).at(0)));
    }
    const auto over_labels = [&](auto ask) {
      return [&labels, ask] {
        return std::transform_reduce(labels.begin(), labels.end(), std::int64_t{0}, std::plus(),
                                     ask);
      };
    };
    const SqliteTree peer(nodes_);
    print("Whole file, MB", static_cast<double>(file_.size()) / 1e6, peer.bytes() / 1e6, "SQLite");
    const Race times =
        race(over_labels([&](const std::string& label) { return sum_of_lineage(view_, label); }),
             over_labels([&](const std::string& label) { return peer.sum_of_lineage(label); }));
    const double scale = 1e6 / static_cast<double>(labels.size());
    print("A label's lineage, µs", times.ours * scale, times.peer * scale, "SQLite");

    std::uint64_t most_read = 0;
    labels.resize(std::min<std::size_t>(labels.size(), 100));
    for (const std::string& label : labels) {
      const auto source = std::make_shared<CountingSource>(file_);
      sum_of_lineage(unwrap(TreeView::open(reader_of(source), 0)), label);
      most_read = std::max(most_read, source->bytes_read);
    }
    print("Read to open and find it, KB", static_cast<double>(most_read) / 1e3,
          static_cast<double>(file_.size()) / 1e3, "the file");
  }

  // Two leaves whose clade has from 100 to 400 nodes.
  std::vector<std::string> small_clade() {
    std::int32_t top = any_node();
    for (std::int32_t tried = 0; tried < view_.node_count();
         ++tried, top = (top + 1) % view_.node_count()) {
      const std::int32_t size = unwrap(view_.subtree_size(top));
      if (size < 100 || size > 400) continue;
      std::int32_t first = top;
      while (unwrap(view_.subtree_size(first)) > 1) ++first;
      return {std::string(nodes_[3].bytes(static_cast<std::size_t>(first))),
              std::string(nodes_[3].bytes(static_cast<std::size_t>(top + size - 1)))};
    }
    fail(ErrorKind::misuse, "the tree has no clade of 100 to 400 nodes");
  }

  void race_extraction() {
    const ExtractOptions options{{}, small_clade()};
    std::string text;
    StringSink sink(text);
    const Race times = race(
        [&] {
          text.clear();
          return unwrap(extract(reader_of(std::make_shared<CountingSource>(file_)), sink, options))
                     .trees > 0;
        },
        [&] {
          text.clear();
          return unwrap(unpack_text_by_index(CountingSource(fast_file_), sink,
                                             {.limits = no_limits()}))
                     .trees > 0;
        });
    print("Open and extract a clade, ms", times.ours * 1e3, times.peer * 1e3, "unpacking `--fast`");
  }

  std::string name_;
  std::string file_;
  std::string fast_file_;
  TableReader reader_;
  TreeView view_;
  Batch nodes_;
  std::mt19937_64 random_{2};
};

void run_all(std::span<char*> arguments) {
  if (arguments.empty()) fail(ErrorKind::misuse, "Usage: navigation_bench LEAVES [NEWICK_FILE...]");
  const auto leaves = static_cast<std::uint32_t>(std::strtoul(arguments[0], nullptr, 10));
  std::puts(
      "| Tree | Measure | treepack | Peer | Which | Peer ÷ treepack |\n|---|---|--:|--:|---|--:|");
  if (leaves > 0) {
    Subject("random", generated_tree(leaves, false)).run();
    Subject("ladder", generated_tree(leaves, true)).run();
  }
  for (const char* const path : arguments.subspan(1)) {
    std::ifstream file(path, std::ios::binary);
    if (!file) fail(ErrorKind::io, std::string(path) + " cannot be opened");
    Subject(std::filesystem::path(path).stem(), {std::istreambuf_iterator<char>(file), {}}).run();
  }
}

}  // namespace
}  // namespace treepack::bench

int main(int count, char** words) {
  const treepack::Status status =
      treepack::caught([&] { treepack::bench::run_all({words + 1, words + count}); });
  if (!status) std::fprintf(stderr, "%s\n", status.error().message.c_str());
  return status ? 0 : 1;
}
