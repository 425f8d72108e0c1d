#include "treepack/repack.h"

#include <algorithm>
#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/destinations.h"
#include "io/packed_input.h"
#include "messages/progress_bar.h"
#include "messages/report.h"
#include "treepack/progress.h"
#include "usage/level_options.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

class Repack final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{"repack",
                     "Write a packed file again, at another level or block size",
                     {{"FILE", "", "A packed file", &files_}},
                     {"treepack repack --best trees.nwk.trpk -o archive.trpk",
                      "treepack repack --in-place --fast --block-size 32K trees.nwk.trpk"}};
    output_.declare(spec.options);
    spec.options.push_back(
        {"--in-place", "", "Replace FILE, once the new one is checked", &in_place_});
    level_.declare(spec.options);
    spec.options.push_back({"--mix-columns", "",
                            "Let a program's trees share blocks even if their columns differ",
                            &mixes_});
    decoding_.declare(spec.options);
    spec.options.push_back(quiet_option(quiet_));
    return spec;
  }

  ExitCode run() override {
    options_ = {level_.settled(), decoding_.limits()};
    options_.write.threads = decoding_.thread_count();
    options_.write.mix_columns = mixes_;
    const auto piped = static_cast<std::size_t>(std::ranges::count(files_, "-"));
    if (in_place_) {
      if (output_.named()) throw UsageError{"--in-place cannot be used with -o or -c"};
      if (files_.empty() || piped > 0) throw UsageError{"--in-place needs a file to replace"};
      return for_each_packed_input(files_, [&](const Input& input) { replace(input); });
    }
    if (!output_.named() && piped < files_.size()) {
      throw UsageError{"name the output with -o, or replace the file with --in-place"};
    }
    Destinations destinations(output_, files_, quiet_, [&](auto& output, const std::string& path) {
      output.emplace(path, output_.if_exists());
      if (!output_.force) output->refuse_terminal();
    });
    return destinations.finish(for_each_packed_input(files_, [&](Input& input) {
      destinations.fill(input, "-", [&](Output& output) {
        return input.name() + " -> " + output.name() + ": " +
               sum_up(input, take(repack(input, output, options_)));
      });
    }));
  }

 private:
  void replace(const Input& input) const {
    std::optional<ProgressBar> bar;
    if (!quiet_) bar.emplace(input.name(), input.size());
    const ProgressScope watching([&](const Progress& done) {
      if (bar) bar->reach(done.bytes);
      return true;
    });
    const RepackSummary summary = take(repack_file(input.name().c_str(), options_));
    bar.reset();
    if (!quiet_) report_plain(input.name() + ": " + sum_up(input, summary));
  }

  std::string sum_up(const Input& input, const RepackSummary& summary) const {
    if (!quiet_ && summary.column_changes * 2 > summary.blocks_after) {
      report_warning(input.name(), {.message = "its trees' columns keep changing, which ends " +
                                               counted(summary.column_changes, "block") +
                                               "; --mix-columns would join them"});
    }
    return counted(summary.trees, "tree") + ", " + readable_size(summary.bytes_before) + " in " +
           counted(summary.blocks_before, "block") + " -> " + readable_size(summary.bytes_after) +
           " in " + counted(summary.blocks_after, "block");
  }

  std::vector<std::string> files_;
  OutputOptions output_;
  LevelOptions level_;
  DecodeOptions decoding_;
  RepackOptions options_;
  bool in_place_ = false;
  bool mixes_ = false;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_repack_command() { return std::make_unique<Repack>(); }

}  // namespace treepack::cli
