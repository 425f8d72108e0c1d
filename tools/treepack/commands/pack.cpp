#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/decompress.h"
#include "io/destinations.h"
#include "messages/report.h"
#include "treepack/pack_text.h"
#include "usage/level_options.h"
#include "usage/text_options.h"

namespace treepack::cli {
namespace {

class Pack final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{
        "pack",
        "Pack text that holds trees into FILE.trpk",
        {{"FILE", "", "Text, which may be compressed with gzip, zstd, xz or bzip2", &files_}},
        {"treepack pack trees.nwk",
         "treepack pack --fast --id code --parent above regions.csv -o regions.trpk"}};
    output_.declare(spec.options);
    spec.options.push_back(
        {"--append", "", "Add the trees to the end of the output, if it exists", &append_});
    declare_reading(spec.options, options_);
    level_.declare(spec.options);
    spec.options.insert(spec.options.end(), {threads_option(threads_), quiet_option(quiet_)});
    return spec;
  }

  ExitCode run() override {
    settle_options();
    Destinations destinations(output_, files_, quiet_,
                              [&](auto& output, const std::string& path) { open(output, path); });
    return destinations.finish(for_each_input(files_, [&](Input& input) {
      const std::string own = input.is_standard() ? "-" : input.name() + std::string(kSuffix);
      destinations.fill(input, own, [&](Output& output) { return pack(input, output); });
    }));
  }

 private:
  void settle_options() {
    if (append_ && output_.path_or(files_.empty() ? "-" : "") == "-") {
      throw UsageError{"--append needs a file to add to; name it with -o"};
    }
    static_cast<WriteOptions&>(options_) = level_.settled();
    options_.reader_limits = DecodeOptions{}.limits();
    options_.threads = thread_count(threads_);
  }

  void open(std::optional<Output>& output, const std::string& path) const {
    output.emplace(path, append_ ? IfExists::append : output_.if_exists());
    if (!output_.force) output->refuse_terminal();
  }

  std::string pack(Input& input, Output& output) const {
    PackOptions options = options_;
    if (!quiet_) {
      options.on_warning = [&](const Warning& warning) {
        Warning advised = warning;
        if (warning.remedy == Remedy::raise_limits) {
          advised.message += ", so unpacking it will need a higher --memory-limit";
        }
        report_warning(input.name(), advised);
      };
    }
    TextSource text(input);
    const std::uint64_t before = output.bytes_written();
    const PackSummary summary = take(pack_text(text, output, options));
    // Even when quiet, since this much of the input is not in the output.
    if (text.odd_padding() > 0) {
      report_warning(input.name(), {.message = "ignored " + counted(text.odd_padding(), "byte") +
                                               " of padding after the compressed data"});
    }
    const std::uint64_t size = output.bytes_written() - before;
    return input.name() + " -> " + output.name() + ": " + counted(summary.trees, "tree") + ", " +
           counted(summary.nodes, "node") + ", " + readable_size(text.text_size()) + " -> " +
           readable_size(size) +
           (text.text_size() > 0 ? " (" + percentage(size, text.text_size()) + ")" : "");
  }

  std::vector<std::string> files_;
  OutputOptions output_;
  PackOptions options_;
  LevelOptions level_;
  bool append_ = false;
  bool quiet_ = false;
  std::optional<std::uint64_t> threads_;
};

}  // namespace

std::unique_ptr<Command> make_pack_command() { return std::make_unique<Pack>(); }

}  // namespace treepack::cli
