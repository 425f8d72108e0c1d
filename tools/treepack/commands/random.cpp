#include <random>

#include "commands.h"
#include "failure.h"
#include "io/output.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

std::uint64_t fresh_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>()(device);
}

class RandomTrees final : public Command {
 public:
  CommandSpec spec() override {
    std::vector<Option> options;
    shapes_.declare_family_and_size(options);
    options.push_back({"--trees", "K", "How many to draw (default: 1)", &trees_});
    options.push_back({"--seed", "S", "Draw the same trees each time, on any platform", &seed_});
    shapes_.declare_notation(options, true);
    shapes_.declare_format(options);
    shapes_.declare_memory_limit(options);
    output_.declare(options);
    return {"random",
            "Draw shapes of a size, each equally likely",
            options,
            {"treepack random binary 20 --trees 5 --seed 1", "treepack random red-black 100"}};
  }

  ExitCode run() override {
    Family family = shapes_.open();
    Output out(output_);
    const std::uint64_t seed = seed_ ? *seed_ : fresh_seed();
    take(family.random_text(*shapes_.size, trees_.value_or(1), seed, out,
                            shapes_.format_for(family)));
    out.commit();
    return kDone;
  }

 private:
  ShapeOptions shapes_;
  std::optional<std::uint64_t> trees_;
  std::optional<std::uint64_t> seed_;
  OutputOptions output_;
};

}  // namespace

std::unique_ptr<Command> make_random_command() { return std::make_unique<RandomTrees>(); }

}  // namespace treepack::cli
