// How `pack` and `unpack` pair their inputs with outputs.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "command.h"
#include "io/input.h"
#include "io/output.h"

namespace treepack::cli {

// Each input has an output of its own, unless -o or -c sends them all to one.
class Destinations {
 public:
  using Opener = std::function<void(std::optional<Output>&, const std::string& path)>;
  // Returns a line that sums up what it did.
  using Work = std::function<std::string(Output&)>;

  Destinations(const OutputOptions& options, const std::vector<std::string>& inputs, bool quiet,
               Opener open);

  // Converts one input. `own_path` is where it goes if the options name no output.
  void fill(Input& input, const std::string& own_path, const Work& work);
  // A shared file is kept only if every input went well.
  ExitCode finish(ExitCode code);

 private:
  void commit();

  const OutputOptions& options_;
  bool shared_;
  bool quiet_;
  Opener open_;
  std::vector<struct stat> inputs_;
  std::optional<Output> output_;
  std::vector<std::string> summaries_;
};

}  // namespace treepack::cli
