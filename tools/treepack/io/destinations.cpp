#include "io/destinations.h"

#include <utility>

#include "messages/report.h"

namespace treepack::cli {

Destinations::Destinations(const OutputOptions& options, const std::vector<std::string>& inputs,
                           bool quiet, Opener open)
    : options_(options),
      shared_(options.named() && inputs.size() > 1),
      quiet_(quiet),
      open_(std::move(open)) {
  for (const std::string& path : inputs) {
    struct stat status{};
    if (path != "-" && stat(path.c_str(), &status) == 0) inputs_.push_back(status);
  }
  if (shared_) open_(output_, options.path_or());
}

void Destinations::fill(Input& input, const std::string& own_path, const Work& work) {
  try {
    if (!shared_) {
      open_(output_, options_.path_or(own_path));
      if (!input.is_standard()) output_->inherit_from(input.status());
    }
    output_->refuse_to_overwrite(input.status());
    for (const struct stat& other : inputs_) output_->refuse_to_overwrite(other);
    if (!quiet_ && !output_->is_terminal() && !input.is_terminal()) input.show_progress();
    summaries_.push_back(work(*output_));
    if (!shared_) commit();
  } catch (...) {
    if (!shared_) {
      output_.reset();
      summaries_.clear();
    }
    throw;
  }
}

ExitCode Destinations::finish(ExitCode code) {
  if (shared_ && code == kDone) commit();
  return code;
}

void Destinations::commit() {
  output_->commit();
  if (!quiet_ && !output_->is_standard()) {
    for (const std::string& summary : summaries_) report_plain(summary);
  }
  summaries_.clear();
  output_.reset();
}

}  // namespace treepack::cli
