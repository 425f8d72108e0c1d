#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/destinations.h"
#include "io/packed_input.h"
#include "io/terminal.h"
#include "messages/report.h"
#include "treepack/unpack_text.h"
#include "usage/text_options.h"

namespace treepack::cli {
namespace {

bool remove_suffix(std::string& path, std::string_view suffix) {
  const std::string_view file = std::string_view(path).substr(path.rfind('/') + 1);
  if (file.size() <= suffix.size() || !file.ends_with(suffix)) return false;
  path.resize(path.size() - suffix.size());
  return true;
}

std::string original_name(std::string path) {
  if (!remove_suffix(path, kSuffix)) {
    stop(ErrorKind::io, path + ": the name does not end in .trpk; name the output with -o or -c");
  }
  // What comes out is the text that was inside.
  if (!remove_suffix(path, ".gz")) remove_suffix(path, ".zst");
  return path == "-" ? "./-" : path;
}

class Unpack final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{"unpack",
                     "Restore the original bytes, or convert the trees",
                     {{"FILE", "",
                       "A packed file. NAME.trpk is restored as NAME; with --to or --trees, the "
                       "result goes to standard output",
                       &files_}},
                     {"treepack unpack trees.nwk.trpk",
                      "treepack unpack run.trees.trpk --trees 1000::10 --to newick -o sample.nwk",
                      "treepack unpack run.trees.trpk --to newick --columns label,length"}};
    output_.declare(spec.options);
    conversion_.declare(spec.options, "Convert to");
    spec.options.push_back(quiet_option(quiet_));
    return spec;
  }

  ExitCode run() override {
    options_ = conversion_.settled();
    if (options_.columns && options_.to.empty()) throw UsageError{"--columns needs --to"};
    Destinations destinations(output_, files_, quiet_, [&](auto& output, const std::string& path) {
      output.emplace(path, output_.if_exists());
    });
    return destinations.finish(for_each_packed_input(files_, [&](Input& input) {
      // Only the original may take the original's name.
      const bool restores =
          !input.is_standard() && !output_.named() && options_.to.empty() && !conversion_.slice;
      destinations.fill(input, restores ? original_name(input.name()) : "-",
                        [&](Output& output) { return unpack(input, output); });
    }));
  }

 private:
  std::string unpack(Input& input, Output& output) const {
    UnpackOptions options = options_;
    if (!quiet_) {
      options.on_warning = [&](std::string_view message) {
        report_warning(input.name(), {.message = std::string(message)});
      };
    }
    TerminalFilter sink(output, output_.force);
    const std::uint64_t before = output.bytes_written();
    const Result<UnpackSummary> summary = input.can_seek()
                                              ? unpack_text_by_index(input, sink, options)
                                              : unpack_text(input, sink, options);
    sink.finish();
    if (!summary && summary.error().remedy == Remedy::convert) {
      throw UsageError{input.name() + ": " + summary.error().message + " with --to"};
    }
    const std::uint64_t trees = take(summary).trees;
    if (trees == 0 && conversion_.slice && !quiet_) options.on_warning("--trees selects no tree");
    return input.name() + " -> " + output.name() + ": " + counted(trees, "tree") + ", " +
           readable_size(output.bytes_written() - before);
  }

  std::vector<std::string> files_;
  OutputOptions output_;
  ConversionOptions conversion_;
  UnpackOptions options_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_unpack_command() { return std::make_unique<Unpack>(); }

}  // namespace treepack::cli
