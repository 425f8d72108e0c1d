#include "family/series/linearize.h"

#include <algorithm>

#include "family/series/kronecker.h"

namespace treepack {
namespace {

using Op = EquationStep::Op;

bool takes_two(Op op) { return op == Op::add || op == Op::subtract || op == Op::multiply; }
bool takes_none(Op op) { return op == Op::number || op == Op::x || op == Op::unknown; }

std::uint64_t bytes_of(const Series& series) {
  std::uint64_t bytes = sizeof series + series.terms.size() * kBytesPerCoefficient;
  for (const mpz_class& term : series.terms) bytes += 8 * mpz_size(term.get_mpz_t());
  return bytes;
}

struct Evaluator {
  const std::vector<Series>& unknowns;
  const SeriesRing& ring;
  std::size_t precision;
  std::size_t slope_precision;

  Linearized operand(const EquationStep& step) const {
    Linearized result{{}, std::vector<Series>(unknowns.size())};
    if (step.op == Op::unknown) {
      result.value = unknowns[step.operand];
      result.slopes[step.operand] = ring.monomial(1);
    } else {
      result.value = step.op == Op::x ? ring.monomial(1, 1) : ring.monomial(step.number);
    }
    result.value = ring.truncate(std::move(result.value), precision);
    return result;
  }

  void scale_slopes(Linearized& item, const Series& factor) const {
    for (Series& slope : item.slopes) slope = ring.multiply(slope, factor, slope_precision);
  }

  void negate(Linearized& item) const {
    item.value = ring.subtract({}, std::move(item.value));
    for (Series& slope : item.slopes) slope = ring.subtract({}, std::move(slope));
  }

  void apply(const EquationStep& step, Linearized& item) const {
    const bool varies = !std::ranges::all_of(item.slopes, &Series::is_zero);
    if (step.op == Op::negate) {
      negate(item);
    } else if (step.op == Op::reciprocal) {
      item.value = ring.inverse(item.value, precision);
      if (varies) scale_slopes(item, ring.subtract({}, ring.power(item.value, 2, slope_precision)));
    } else {
      if (varies) {
        const std::size_t lower = std::max<std::size_t>(step.operand, 1) - 1;
        scale_slopes(item, ring.power(item.value, lower, slope_precision));
        scale_slopes(item, ring.monomial(step.operand));
      }
      item.value = ring.power(item.value, step.operand, precision);
    }
  }

  void combine(Op op, Linearized& left, Linearized right) const {
    if (op == Op::multiply) {
      scale_slopes(left, right.value);
      scale_slopes(right, left.value);
      left.value = ring.multiply(left.value, right.value, precision);
    } else {
      if (op == Op::subtract) negate(right);
      ring.accumulate(left.value, right.value, 0, precision);
    }
    for (std::size_t i = 0; i < left.slopes.size(); ++i) {
      ring.accumulate(left.slopes[i], right.slopes[i], 0, slope_precision);
    }
  }
};

// Operands that wait on the stack, charged for as long as they do.
class WaitingOperands {
 public:
  explicit WaitingOperands(Budget& budget) : budget_(budget) {}
  WaitingOperands(const WaitingOperands&) = delete;
  WaitingOperands& operator=(const WaitingOperands&) = delete;
  ~WaitingOperands() {
    for (const auto& item : items_) budget_.return_memory(item.second);
  }

  void push(Linearized item) {
    std::uint64_t bytes = bytes_of(item.value);
    for (const Series& slope : item.slopes) bytes += bytes_of(slope);
    budget_.take_work(bytes / 16);
    budget_.take_memory(bytes);
    items_.emplace_back(std::move(item), bytes);
  }
  Linearized pop() {
    auto [item, bytes] = std::move(items_.back());
    items_.pop_back();
    budget_.return_memory(bytes);
    return std::move(item);
  }

 private:
  Budget& budget_;
  std::vector<std::pair<Linearized, std::uint64_t>> items_;
};

}  // namespace

Linearized linearize(const Expression& expression, const std::vector<Series>& unknowns,
                     const SeriesRing& ring, std::size_t precision, std::size_t slope_precision) {
  const Evaluator evaluator{unknowns, ring, precision, slope_precision};
  WaitingOperands stack(ring.budget());
  for (const EquationStep& step : expression) {
    Linearized top = takes_none(step.op) ? evaluator.operand(step) : stack.pop();
    if (takes_two(step.op)) {
      Linearized right = std::exchange(top, stack.pop());
      evaluator.combine(step.op, top, std::move(right));
    } else if (!takes_none(step.op)) {
      evaluator.apply(step, top);
    }
    stack.push(std::move(top));
  }
  return stack.pop();
}

bool is_linear(const Expression& expression) {
  std::vector<bool> varies;
  for (const EquationStep& step : expression) {
    if (takes_none(step.op)) {
      varies.push_back(step.op == Op::unknown);
    } else if (takes_two(step.op)) {
      const bool right = varies.back();
      varies.pop_back();
      if (step.op == Op::multiply && right && varies.back()) return false;
      varies.back() = varies.back() || right;
    } else if (varies.back() && step.op != Op::negate) {
      return false;
    }
  }
  return true;
}

}  // namespace treepack
