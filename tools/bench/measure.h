// Times as ratios to a peer in the same run, which mean more than times on a shared machine.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

namespace treepack::bench {

// Runs the benchmark's loop over `work`, and returns the CPU seconds of one call.
double measure(benchmark::State& state, const std::function<void()>& work);

// Keeps a figure for later benchmarks of this run.
void remember(const std::string& key, double figure);
// 0 if that benchmark was filtered out.
double recall(const std::string& key);

// The most that the process has held so far.
double peak_megabytes();

}  // namespace treepack::bench
