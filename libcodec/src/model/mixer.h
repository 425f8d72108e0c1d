// Format: models.md, "The mixer".
// The one adaptive model: it predicts a yes or no from what followed each of several contexts
// before, and weighs those predictions by how well they have done. All of it is integer arithmetic.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "base/flat_map.h"
#include "model/counters.h"
#include "model/logistic.h"

namespace treepack {

// One yes-or-no question.
struct Question {
  std::uint32_t number = 0;  // Questions with nearby numbers keep their statistics close together.
  unsigned kind = 0;         // Questions of one kind share their weights.
};

// The first question of a family that is told apart by `variant`.
constexpr Question first_question(unsigned kind, std::uint32_t variant = 0) {
  return {(variant * 16 + kind) * 0x9E3779B1, kind};
}
constexpr Question operator+(Question first, std::uint32_t distance) {
  return {first.number + distance, first.kind};
}

class Mixer {
 public:
  static constexpr unsigned kMaxInputs = 6;
  static constexpr unsigned kKinds = 16;
  static constexpr unsigned kLeastTableBits = 8;
  static constexpr unsigned kMostTableBits = 22;
  static constexpr unsigned kTableBitsWidth = 5;  // Bits that state a table's size.
  // To charge for each question asked.
  static constexpr std::uint64_t kStepsPerQuestion = 8;

  // A table size that suits about this many distinct pairs of context and question.
  static unsigned table_bits_for(std::uint64_t pairs, unsigned most = 20);

  // Fails with `corrupt` for a table size out of range. Charges for as long as it lives.
  Mixer(unsigned inputs, unsigned table_bits, Budget& budget);

  Budget& budget() const { return budget_; }
  // How often `code` has been called.
  std::uint64_t questions() const { return questions_; }

  // For this input, `discount` is taken off the number of each question.
  void set_context(unsigned input, std::uint64_t key, std::uint32_t discount = 0) {
    const std::uint64_t hash = (key + (input + 1) * kInputSalt) * kGolden;
    places_[input] = (hash >> place_shift_) - discount;
    checks_[input] = (static_cast<std::uint32_t>(hash >> 24) & kCheckBits) | kLeastCheck;
    __builtin_prefetch(&table_[places_[input] & mask_]);
  }

  template <class Coder>
  [[gnu::noinline]] bool code(Coder& coder, bool answer, Question question) {
    budget_.take_work(kStepsPerQuestion);
    ++questions_;
    switch (inputs_) {
      case 1: return code_with<1, Quad>(coder, answer, question);
      case 2: return code_with<2, Quad>(coder, answer, question);
      case 3: return code_with<3, Quad>(coder, answer, question);
      case 4: return code_with<4, Quad>(coder, answer, question);
      case 5: return code_with<5, QuadPair>(coder, answer, question);
      default: return code_with<6, QuadPair>(coder, answer, question);
    }
  }

  // With the first `Inputs` contexts only, and a choice of arithmetic. The caller charges the work.
  template <unsigned Inputs, template <unsigned> class Counters, class Coder>
  [[gnu::always_inline]] bool code_with(Coder& coder, bool answer, Question question) {
    std::array<std::uint32_t*, Inputs> slots;
#pragma GCC unroll 6
    for (unsigned input = 0; input < Inputs; ++input) {
      slots[input] = table_.data() + ((places_[input] + question.number) & mask_);
    }
    const Counters<Inputs> counters(slots.data(), checks_.data());
    QuadWeights* const weights = &weights_[(question.kind << inputs_ | counters.seen()) * 2];
    const std::int32_t odds = std::clamp(counters.weigh(weights) >> QuadWeights::kFractionBits,
                                         -kLogOddsLimit, kLogOddsLimit - 1);
    const std::int32_t chance = (kSquash.data() + kLogOddsLimit)[odds];
    answer = coder.bit(answer, static_cast<std::uint32_t>(chance));
    counters.correct(weights, static_cast<std::int16_t>(((answer ? 65536 : 0) - chance) * 3 >> 3));
    counters.teach(slots.data(), answer);
    return answer;
  }

 private:
  static constexpr std::uint64_t kInputSalt = 0xD1B54A32D192ED03;
  static constexpr std::uint32_t kLeastCheck = 0x100;

  Budget& budget_;
  std::uint64_t questions_ = 0;
  std::size_t inputs_;
  ScopedMemory memory_;
  // These are wider than they need be, so that storing a counter is known not to change them.
  std::size_t mask_;
  std::size_t place_shift_;
  std::vector<std::uint32_t> table_;
  // By kind, then by which of the counters have been seen before: two quads for each.
  std::vector<QuadWeights> weights_;
  std::array<std::size_t, kMaxInputs> places_{};
  std::array<std::uint32_t, 8> checks_;
};

}  // namespace treepack
