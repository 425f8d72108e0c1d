#include "plan/formulas/formula_estimator.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/flat_map.h"
#include "base/float_math.h"
#include "column/bound_operand.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

constexpr std::uint32_t kSampleSize = 192;
constexpr double kBitsPerTerm = 24;

// Counts symbols, and prices them by those counts.
class Tally {
 public:
  void add(std::uint64_t symbol) {
    const std::uint32_t number = numbers_.number(symbol);
    if (number == counts_.size()) counts_.push_back(0);
    ++counts_[number];
    ++total_;
  }
  double bits(std::uint64_t symbol) const { return bits_for(counts_[numbers_.find(symbol)]); }
  double total_bits() const {
    double sum = 0;
    for (const std::uint32_t count : counts_) sum += count * bits_for(count);
    return sum;
  }

 private:
  double bits_for(std::uint32_t count) const {
    return portable_log2(static_cast<double>(total_) / count);
  }

  FlatMap numbers_;
  std::vector<std::uint32_t> counts_;
  std::uint32_t total_ = 0;
};

double to_few_digits(double value) {
  if (value == 0 || !is_finite(value)) return kNoNumber;
  constexpr double kDigitsPerBit = std::numbers::ln2 / std::numbers::ln10;
  const int shift =
      3 - static_cast<int>(std::floor(portable_log2(std::abs(value)) * kDigitsPerBit));
  return scale_by_ten(std::round(scale_by_ten(value, shift)), -shift);
}

unsigned count_unused_bits(const Column& column, std::span<const std::uint32_t> sample) {
  constexpr unsigned kFewest = 8;
  constexpr unsigned kMost = 40;
  if (column.type != Type::float64 || sample.empty()) return 0;
  std::vector<unsigned> zeros;
  for (const std::uint32_t index : sample)
    zeros.push_back(static_cast<unsigned>(std::countr_zero(column.words[index])));
  const auto middle = zeros.begin() + std::ssize(zeros) / 2;
  std::nth_element(zeros.begin(), middle, zeros.end());
  return *middle < kFewest ? 0 : std::min(*middle + 2, kMost);
}

}  // namespace

FormulaEstimator::FormulaEstimator(Candidate& candidate, const Repetition* repetition)
    : candidate_(candidate),
      sample_(spread_sample(candidate.column().size(), kSampleSize)),
      scale_(static_cast<double>(candidate.column().size()) / static_cast<double>(sample_.size())),
      unused_bits_(count_unused_bits(candidate.column(), sample_)) {
  const Column& column = candidate.column();
  Tally tally;
  for (const std::uint32_t index : sample_) tally.add(classify_literal(column, index).symbol);
  for (const std::uint32_t index : sample_) {
    const NumberClass literal = classify_literal(column, index);
    double bits = tally.bits(literal.symbol) + literal.raw_bits;
    if (repetition != nullptr) {
      const double count = repetition->counts[repetition->ids[index]];
      bits = std::min(bits, (bits + (count - 1) * portable_log2(column.size() / count)) / count);
    }
    bits_.push_back(bits);
    plain_bits_ += bits * scale_;
  }
}

double FormulaEstimator::saving(const Prediction& prediction) {
  BoundFormula predictor(candidate_.own_column(prediction.walk), prediction.formula);
  Tally tally;
  double saved = 0;
  for (std::size_t at = 0; at < sample_.size(); ++at) {
    const double predicted = predictor.predict(sample_[at]);
    if (is_nan(predicted)) continue;
    const NumberClass residual = classify_residual(candidate_.column(), sample_[at], predicted);
    tally.add(residual.symbol);
    saved += bits_[at] - residual.raw_bits;
  }
  return (saved - tally.total_bits()) * scale_ -
         kBitsPerTerm * static_cast<double>(prediction.formula.size());
}

std::vector<double> FormulaEstimator::fit_factors(const Prediction& prediction) {
  BoundFormula predictor(candidate_.own_column(prediction.walk), prediction.formula);
  std::vector<double> ratios;
  for (const std::uint32_t index : sample_) {
    const double predicted = predictor.predict(index);
    if (predicted != 0) ratios.push_back(number_of(candidate_.column(), index) / predicted);
  }
  return likely_constants(std::move(ratios));
}

std::vector<double> likely_constants(std::vector<double> estimates) {
  std::erase_if(estimates,
                [](double value) { return !(std::abs(value) > 1e-12 && std::abs(value) < 1e12); });
  if (estimates.empty()) return {};
  const auto middle = estimates.begin() + static_cast<std::ptrdiff_t>(estimates.size() / 2);
  std::nth_element(estimates.begin(), middle, estimates.end());
  return {to_few_digits(*middle), 1 / to_few_digits(1 / *middle), *middle};
}

}  // namespace treepack
