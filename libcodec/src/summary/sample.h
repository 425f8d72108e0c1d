// The chosen trees of several inputs, which can be gone through more than once.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "summary/sample_block.h"
#include "treepack/summary.h"

namespace treepack {

class Sample {
 public:
  struct Pass {
    bool with_lengths = false;
    bool will_repeat = false;  // So it is worth keeping the first few blocks.
  };

  // Borrows `options`.
  Sample(std::span<const SummaryInput> inputs, const SummaryOptions& options);

  // These three are known from the first tree of a pass on.
  const Taxa& taxa() const { return rules_.taxa.value(); }
  SummaryBasis basis() const { return {tree_count_, rules_.rooted, rules_.is_assumed}; }
  const SampleRules& rules() const { return rules_; }

  // In order, on the calling thread. The first pass must read lengths if any later one does.
  void for_each(Pass pass, const std::function<void(const SampleTree&)>& visit);
  void warn(const std::string& message) const;

 private:
  struct Input {
    std::shared_ptr<const Tables> tables;
    std::string name;
    SampleColumns columns;
  };
  struct Part {
    std::size_t input = 0;
    std::size_t block = 0;
    TreeRange trees;
    std::shared_ptr<const SampleTrees> kept{};
  };

  void choose_trees(std::size_t input);
  // Reads the source, and gives a job that any thread may run. The first part's settles the rules,
  // so must be run before any other.
  std::function<std::shared_ptr<const SampleTrees>()> prepare(const Part& part, bool with_lengths);

  const SummaryOptions& options_;
  std::vector<Input> inputs_;
  std::vector<Part> parts_;
  std::uint64_t tree_count_ = 0;
  SampleRules rules_;
};

}  // namespace treepack
