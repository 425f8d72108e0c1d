// What `clades` and `consensus` share: their files, the choice of trees, and their output.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "command.h"
#include "io/output.h"
#include "treepack/summary.h"
#include "usage/shared_options.h"

namespace treepack::cli {

class SampleInput {
 public:
  using Summarise = std::function<Result<SummaryBasis>(std::span<const SummaryInput>, Sink&)>;

  // The files; and after the command's own options, the rest.
  Option files_option();
  void declare(std::vector<Option>& options);

  // Fills in `options`, which `summarise` is to use. Throws UsageError.
  ExitCode run(SummaryOptions& options, const Summarise& summarise);

 private:
  void settle(SummaryOptions& options);

  std::vector<std::string> files_;
  std::optional<std::string> slice_;
  std::string burnin_;
  bool rooted_ = false;
  bool unrooted_ = false;
  std::string label_column_;
  OutputOptions output_;
  DecodeOptions decoding_;
  PackOptions reading_;
  bool quiet_ = false;
};

// From "0.25" or "25%". Throws UsageError unless it is from 0 to 1.
double parse_frequency(std::string_view flag, std::string_view text);

}  // namespace treepack::cli
