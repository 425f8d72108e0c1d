#include "measure.h"

#include <sys/resource.h>

#include <ctime>
#include <map>

namespace treepack::bench {
namespace {

std::map<std::string, double>& figures() {
  static std::map<std::string, double> all;
  return all;
}

}  // namespace

double measure(benchmark::State& state, const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  while (state.KeepRunning()) work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
         static_cast<double>(state.iterations());
}

void remember(const std::string& key, double figure) { figures()[key] = figure; }

double recall(const std::string& key) { return figures()[key]; }

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

}  // namespace treepack::bench
