#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/packed_input.h"
#include "messages/report.h"
#include "treepack/inspect.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

class Verify final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{"verify",
                     "Check every checksum, and decode every tree and all the text",
                     {{"FILE", "", "A packed file", &files_}},
                     {"treepack verify trees.nwk.trpk"}};
    decoding_.declare(spec.options);
    spec.options.push_back(quiet_option(quiet_));
    return spec;
  }

  ExitCode run() override {
    const InspectOptions options{decoding_.limits(), decoding_.thread_count()};
    return for_each_packed_input(files_, [&](Input& input) {
      if (!quiet_) input.show_progress();
      const VerifySummary total = take(verify_file(input, options));
      if (quiet_) return;
      report_plain(input.name() + ": OK, " + counted(total.trees, "tree") + ", " +
                   counted(total.nodes, "node"));
    });
  }

 private:
  std::vector<std::string> files_;
  DecodeOptions decoding_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_verify_command() { return std::make_unique<Verify>(); }

}  // namespace treepack::cli
