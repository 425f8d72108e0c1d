// Operands, contexts and formulas, bound to the column being coded.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "column/recipe.h"
#include "column/surroundings.h"

namespace treepack {

// Each method takes the index of the value being coded. Of the subject's own values it sees only
// those earlier in the walk, so an encoder and a decoder get the same answers.
class Probe {
 public:
  static constexpr std::uint64_t kAbsentKey = 0x8000000000000001;

  // Fails with `corrupt` if the operand cannot be used with this subject.
  Probe(Subject& subject, const Operand& operand);
  static Probe at_self(Subject& subject, Origin origin) { return {subject, origin}; }

  // Null for a shape feature.
  const Column* column() const { return column_; }
  // The index in `column()` of the operand's value, or kNoValue.
  std::uint32_t locate(std::uint32_t index) const;

  std::uint64_t key(std::uint32_t index);
  double number(std::uint32_t index);

 private:
  Probe(Subject& subject, Origin origin);

  std::uint32_t node_of(std::uint32_t index) const;
  std::uint32_t earlier_value(std::uint32_t index) const;
  std::uint32_t relative(std::uint32_t index) const;
  std::uint32_t value_at(std::uint32_t node, std::uint32_t index) const;
  std::uint32_t fact(std::uint32_t index);
  double number_or_zero(std::uint32_t node, std::uint32_t index) const;
  double children_sum(std::uint32_t index);
  double spine_sum(std::uint32_t index);

  const Subject* subject_;
  const Topology* topology_;
  Operand operand_;
  const Column* column_ = nullptr;
  const RowIndex* row_index_ = nullptr;
  const NodeTable* facts_ = nullptr;
  const NodeTable* links_ = nullptr;
  const NodeTable* trees_ = nullptr;

  // What was worked out last: where a row's values start, or a sum over a node's children.
  std::uint32_t remembered_row_ = kNoNode;
  std::uint32_t row_start_ = 0;
  double sum_ = 0;
  std::vector<double> spine_sums_;  // By node; NaN until known.
};

class ContextProbe {
 public:
  ContextProbe(Subject& subject, const Context& context);
  std::uint64_t key(std::uint32_t index);

 private:
  std::vector<Probe> probes_;
};

class Predictor {
 public:
  Predictor(Subject& subject, const Formula& formula);
  // NaN if there is no prediction, as always with an empty formula.
  double predict(std::uint32_t index);

 private:
  Formula formula_;
  std::vector<Probe> probes_;
};

}  // namespace treepack
