#include "shape/random.h"

#include <random>

#include "commands.h"
#include "shape_printer.h"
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
    const auto set = shapes_.open_set();
    Shapes tree{set->arity()};
    Output out(output_);
    ShapePrinter printer(shapes_, tree.arity, set->has_marks(), out);
    Budget budget(shapes_.limits());
    const std::uint32_t size = checked_size(*shapes_.size, budget);
    budget.take_memory(size, tree.arity);  // The dots of the text.
    Random random(seed_ ? *seed_ : fresh_seed());
    for (std::uint64_t left = trees_.value_or(1); left > 0; --left) {
      Budget for_one = budget;
      tree.clear();
      set->sample(size, random, tree, for_one);
      printer.print(tree.tree(0));
    }
    printer.finish();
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
