#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/decompress.h"
#include "io/destinations.h"
#include "messages/report.h"
#include "treepack/pack_text.h"
#include "usage/shape_options.h"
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
    spec.options.insert(
        spec.options.end(),
        {{"--fast", "", "Pack several times as fast, to a larger file", &fast_},
         {"--best", "", "The smallest file, which is slower to pack and to read", &options_.best},
         {"--navigable", "", "Store trees so that they can be queried in place",
          &options_.navigable},
         {"--compatible",
          "RELEASE",
          "Write only what that release can read",
          &compatible_,
          {"0.1"}},
         {"--shape", "CODING", "How shapes are stored", &shape_, {"auto", "index", "natural"}},
         order_option(order_, "How stored indexes number the shapes"),
         {"--family", "FAMILY", "A family that every tree belongs to, such as avl or kary:3",
          &options_.family},
         {"--block-size", "SIZE", "Bytes of text in a block (default: 4M)", &block_size_},
         threads_option(threads_),
         quiet_option(quiet_)});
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
    if (options_.navigable &&
        (fast_ || !shape_.empty() || !order_.empty() || !options_.family.empty())) {
      throw UsageError{"--navigable cannot be used with --fast, --shape, --order or --family"};
    }
    if (options_.best && (fast_ || options_.navigable)) {
      throw UsageError{"--best cannot be used with --fast or --navigable"};
    }
    if (options_.navigable && !compatible_.empty()) {
      throw UsageError{"--navigable cannot be used with --compatible: release 0.1 cannot read it"};
    }
    if (!compatible_.empty()) options_.compatible = Compatibility::release_0_1;
    if (!options_.family.empty()) open_family(options_.family);
    options_.modelled = !fast_;
    options_.shape = shape_ == "index"     ? ShapeCoding::index
                     : shape_ == "natural" ? ShapeCoding::natural
                                           : ShapeCoding::automatic;
    options_.order = order_named(order_);
    options_.reader_limits = DecodeOptions{}.limits();
    options_.threads = thread_count(threads_);
    if (block_size_) options_.block_size = parse_size("--block-size", *block_size_);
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
  bool append_ = false;
  bool fast_ = false;
  bool quiet_ = false;
  std::string compatible_;
  std::string shape_;
  std::string order_;
  std::optional<std::string> block_size_;
  std::optional<std::uint64_t> threads_;
};

}  // namespace

std::unique_ptr<Command> make_pack_command() { return std::make_unique<Pack>(); }

}  // namespace treepack::cli
