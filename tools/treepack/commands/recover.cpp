#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/destinations.h"
#include "io/packed_input.h"
#include "messages/report.h"
#include "treepack/inspect.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

std::string recovered_name(std::string path) {
  if (path.ends_with(kSuffix)) path.resize(path.size() - kSuffix.size());
  return path + ".recovered" + std::string(kSuffix);
}

std::string trees_of(const Loss& loss) {
  const std::string first = std::to_string(loss.first_tree);
  if (loss.trees == 1) return "tree " + first;
  return "trees " + first + " to " + std::to_string(loss.first_tree + loss.trees - 1);
}

std::string describe(const Loss& loss) {
  const std::string place =
      loss.first_tree == 0 ? "at the start" : "after tree " + std::to_string(loss.first_tree - 1);
  if (loss.kind == Loss::Kind::unknown) {
    return "any trees that stood " + place + " are lost; how many cannot be told";
  }
  if (loss.kind == Loss::Kind::foreign) {
    return "a block " + (loss.trees == 0 ? place : "among " + trees_of(loss)) +
           " has been replaced by one from another file";
  }
  if (loss.kind == Loss::Kind::metadata) return "lost metadata that was set " + place;
  if (loss.trees == 0) return "lost text " + place + ", but none of its trees";
  return "lost " + trees_of(loss);
}

class Recover final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{
        "recover",
        "Copy what is intact in a damaged file to a new one",
        {{"FILE", "", "A packed file. NAME.trpk is copied to NAME.recovered.trpk", &file_}},
        {"treepack recover trees.nwk.trpk -o saved.nwk.trpk"}};
    output_.declare(spec.options);
    decoding_.declare(spec.options);
    spec.options.push_back(quiet_option(quiet_));
    return spec;
  }

  ExitCode run() override {
    const std::vector<std::string> files{file_};
    Destinations destinations(output_, files, quiet_, [&](auto& output, const std::string& path) {
      output.emplace(path, output_.if_exists());
      if (!output_.force) output->refuse_terminal();
    });
    const ExitCode code = for_each_packed_input(files, [&](Input& input) {
      destinations.fill(input, input.is_standard() ? "-" : recovered_name(input.name()),
                        [&](Output& output) { return copy(input, output); });
    });
    return code == kDone && has_lost_ ? kRecoveredWithLoss : code;
  }

 private:
  std::string copy(Input& input, Output& output) {
    const Limits limits = decoding_.limits();
    // Blocks may have to be put back in order, so a pipe is held whole.
    const std::string held = input.can_seek() ? "" : read_whole(input, limits);
    const MemorySource memory(held);
    const RandomSource& damaged =
        input.can_seek() ? static_cast<const RandomSource&>(input) : memory;
    const Recovery recovery =
        take(recover_file(damaged, output, {limits, decoding_.thread_count()}));
    has_lost_ = !recovery.losses.empty();
    for (const Loss& loss : recovery.losses) report(input.name() + ": " + describe(loss));
    if (recovery.unchecked_blocks > 0 && !quiet_) {
      report_warning(input.name(), {.message = counted(recovery.unchecked_blocks, "block") +
                                               " kept on checksums alone: decoding needs a higher "
                                               "--memory-limit or a newer treepack"});
    }
    const char* const verdict = has_lost_               ? "some lost"
                                : recovery.found_damage ? "none lost"
                                                        : "no damage found";
    return input.name() + " -> " + output.name() + ": " + counted(recovery.trees, "tree") +
           " kept, " + verdict;
  }

  std::string file_ = "-";
  OutputOptions output_;
  DecodeOptions decoding_;
  bool quiet_ = false;
  bool has_lost_ = false;
};

}  // namespace

std::unique_ptr<Command> make_recover_command() { return std::make_unique<Recover>(); }

}  // namespace treepack::cli
