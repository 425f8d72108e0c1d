// Records with dictionaries beside each tree's text under Zstandard with a dictionary. Both are
// trained on the first half of a file of $TREEPACK_CORPUS, and measured on the second.
#include <benchmark/benchmark.h>
#include <zdict.h>
#include <zstd.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <memory>

#include "base/failure.h"
#include "treepack/pack_text.h"
#include "treepack/record.h"

namespace treepack::bench {
namespace {

using Texts = std::vector<std::string>;

// A tree ends with the line in which its brackets close.
Texts split_trees(std::istream& file) {
  Texts trees(1);
  std::ptrdiff_t depth = 0;
  for (std::string line; std::getline(file, line);) {
    if (line.empty()) continue;
    trees.back() += line + '\n';
    depth += std::ranges::count(line, '(') - std::ranges::count(line, ')');
    if (depth == 0) trees.emplace_back();
  }
  trees.pop_back();
  return trees;
}

std::string joined(const Texts& texts) {
  std::string all;
  for (const std::string& text : texts) all += text;
  return all;
}

std::vector<Forest> parse(const Texts& trees) {
  const std::string text = joined(trees);
  MemorySource source(text);
  std::vector<Forest> forests;
  const PackSummary summary = unwrap(read_forests(source, [&](const Forest& forest) {
    forests.push_back(forest);
    return true;
  }));
  require(summary.trees == trees.size(), "the text was not split at its trees");
  return forests;
}

struct Encoded {
  Texts trees;
  std::size_t dictionary_bytes = 0;

  double bytes_each() const {
    return static_cast<double>(joined(trees).size()) / static_cast<double>(trees.size());
  }
};

class Zstandard {
 public:
  Zstandard(const Texts& samples, const Texts& trees, std::size_t dictionary_size) {
    std::vector<std::size_t> sizes;
    for (const std::string& sample : samples) sizes.push_back(sample.size());
    std::string dictionary(dictionary_size, '\0');
    dictionary.resize(
        checked(ZDICT_trainFromBuffer(dictionary.data(), dictionary.size(), joined(samples).data(),
                                      sizes.data(), static_cast<unsigned>(sizes.size()))));
    encoded.dictionary_bytes = dictionary.size();
    digested_.reset(ZSTD_createDDict(dictionary.data(), dictionary.size()));
    const Owned<ZSTD_CCtx> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
    checked(ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 19));
    checked(ZSTD_CCtx_setParameter(context.get(), ZSTD_c_dictIDFlag, 0));
    checked(ZSTD_CCtx_loadDictionary(context.get(), dictionary.data(), dictionary.size()));
    for (const std::string& tree : trees) {
      const std::size_t size = checked(
          ZSTD_compress2(context.get(), buffer_.data(), buffer_.size(), tree.data(), tree.size()));
      require(decode(encoded.trees.emplace_back(buffer_, 0, size)) == tree, "zstd changed a tree");
    }
  }

  std::string_view decode(std::string_view bytes) {
    return {buffer_.data(),
            checked(ZSTD_decompress_usingDDict(context_.get(), buffer_.data(), buffer_.size(),
                                               bytes.data(), bytes.size(), digested_.get()))};
  }

  Encoded encoded;

 private:
  template <class T>
  using Owned = std::unique_ptr<T, std::size_t (*)(T*)>;

  static std::size_t checked(std::size_t size) {
    require(ZSTD_isError(size) == 0, ZSTD_getErrorName(size));
    return size;
  }

  std::string buffer_ = std::string(std::size_t{1} << 20, '\0');
  Owned<ZSTD_DCtx> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  Owned<ZSTD_DDict> digested_{nullptr, ZSTD_freeDDict};
};

// Zstandard gets whichever size of dictionary turns out best on the trees measured.
Zstandard best_zstandard(const Texts& samples, const Texts& trees) {
  Zstandard best(samples, trees, 112'640);
  for (const std::size_t size : {64U << 10, 16U << 10}) {
    Zstandard other(samples, trees, size);
    if (other.encoded.bytes_each() < best.encoded.bytes_each()) best = std::move(other);
  }
  return best;
}

struct DictionaryRecords {
  DictionaryRecords(const Schema& schema, const std::vector<Forest>& forests)
      : codec(unwrap(RecordCodec::create(schema))) {
    encoded.dictionary_bytes = unwrap(encode_schema(schema)).size();
    std::string buffer(std::size_t{1} << 20, '\0');
    for (const Forest& forest : forests) {
      for (std::size_t tree = 0; tree < forest.tree_count(); ++tree) {
        const std::size_t size = unwrap(codec.encode_by_name(forest, tree, buffer));
        const std::string& record = encoded.trees.emplace_back(buffer, 0, size);
        require(unwrap(codec.encode(decode(record), buffer)) == size && buffer.starts_with(record),
                "a record changed");
      }
    }
  }

  TreeArrays decode(std::string_view record) { return unwrap(codec.decode(record)); }

  RecordCodec codec;
  Encoded encoded;
};

double nanoseconds_each(std::clock_t start, std::size_t count) {
  return static_cast<double>(std::clock() - start) * 1e9 / CLOCKS_PER_SEC /
         static_cast<double>(count);
}

template <class Format>
double nanoseconds_to_decode(Format& format) {
  const std::clock_t start = std::clock();
  for (const std::string& tree : format.encoded.trees)
    benchmark::DoNotOptimize(format.decode(tree));
  return nanoseconds_each(start, format.encoded.trees.size());
}

double median(std::vector<double> times) {
  std::ranges::sort(times);
  return times[times.size() / 2];
}

void dictionaries(benchmark::State& state, const char* name) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there is one thread.
  const char* corpus = std::getenv("TREEPACK_CORPUS");
  std::ifstream file(std::string(corpus != nullptr ? corpus : ".") + "/" + name);
  if (!file) return state.SkipWithError("skipped: TREEPACK_CORPUS lacks this file");
  Texts samples = split_trees(file);
  const Texts trees(samples.begin() + std::ssize(samples) / 2, samples.end());
  samples.resize(samples.size() - trees.size());

  const std::vector<Forest> sample_forests = parse(samples);
  const std::vector<Forest> forests = parse(trees);
  Schema schema = unwrap(infer_schema(sample_forests));
  schema.natural_shapes = true;
  state.counters["plain_bytes"] = DictionaryRecords(schema, forests).encoded.bytes_each();
  DictionaryRecords records(unwrap(train_dictionaries(schema, sample_forests)), forests);
  Zstandard zstandard = best_zstandard(samples, trees);

  std::vector<double> record_times;
  std::vector<double> zstandard_times;
  while (state.KeepRunning()) {
    record_times.push_back(nanoseconds_to_decode(records));
    zstandard_times.push_back(nanoseconds_to_decode(zstandard));
  }
  const std::clock_t start = std::clock();
  benchmark::DoNotOptimize(parse(trees));
  state.counters["parse_ns"] = nanoseconds_each(start, trees.size());
  const auto report = [&](const std::string& format, const Encoded& encoded, double time) {
    state.counters[format + "_bytes"] = encoded.bytes_each();
    state.counters[format + "_dictionary"] = static_cast<double>(encoded.dictionary_bytes);
    state.counters[format + "_ns"] = time;
  };
  report("treepack", records.encoded, median(record_times));
  report("zstd", zstandard.encoded, median(zstandard_times));
  state.counters["smaller"] = zstandard.encoded.bytes_each() / records.encoded.bytes_each();
  state.counters["faster"] = median(zstandard_times) / median(record_times);
}

BENCHMARK_CAPTURE(dictionaries, icepahc, "ptb_icepahc_sturlunga.psd")->Iterations(200);
BENCHMARK_CAPTURE(dictionaries, gum, "ptb_gum_academic.ptb")->Iterations(200);
BENCHMARK_CAPTURE(dictionaries, gene_trees, "genetrees_1kp.nwk")->Iterations(200);
BENCHMARK_CAPTURE(dictionaries, primates, "boot_len_primates.nwk")->Iterations(200);
BENCHMARK_CAPTURE(dictionaries, topologies, "boot_topo_pythons.nwk")->Iterations(200);

}  // namespace
}  // namespace treepack::bench
