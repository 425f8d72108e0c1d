// Format: models.md, "The text model".

#include "model/text_model.h"

#include <numeric>
#include <utility>

#include "base/progress.h"
#include "model/mixer.h"
#include "model/text_matcher.h"
#include "model/wide_counters.h"
#include "model/word_tracker.h"

namespace treepack {
namespace {

constexpr unsigned kTextInputs = 6;
// From this length a match is asked about as a whole symbol, which saves most of the questions.
constexpr unsigned kTrustedMatch = 8;

// A symbol takes about five questions, and never more than seventeen.
constexpr std::uint64_t kStepsPerSymbol = 8 * Mixer::kStepsPerQuestion;

enum TextQuestion : unsigned { kAsExpected, kAsOtherString, kAfterMiss, kNoMatch, kShortMatch };
// In a model with enough text to train them, the last three kinds come again for each of four
// depths in the symbol tree. A question then need not wait for the one before it to correct the
// weights.
constexpr unsigned kSpellingKinds = 3;
constexpr unsigned kTableBitsForDepths = 18;

bool is_trusted(const TextMatcher& matcher) {
  return matcher.agrees() || matcher.match_length() >= kTrustedMatch;
}

unsigned symbol_at(std::string_view text, std::size_t at) {
  return at < text.size() ? static_cast<std::uint8_t>(text[at]) : kEndOfString;
}

// Stands in for a coder where both sides know the answers.
struct Rehearsal {
  static constexpr bool kEncodes = true;
  static bool bit(bool answer, std::uint32_t /*chance*/) { return answer; }
};

class TextModel {
 public:
  TextModel(TextMatcher matcher, const SymbolTree& tree, unsigned table_bits, Budget& budget)
      : matcher_(std::move(matcher)),
        tree_(tree),
        mixer_(kTextInputs, table_bits, budget),
        depth_mask_(table_bits >= kTableBitsForDepths ? 3 : 0) {}

  void study(std::string_view primer) {
    Rehearsal rehearsal;
    if (!primer.empty() && !tree_.is_fitted()) code_narrow(rehearsal, {}, primer, primer.size());
  }

  // The string must be no longer than `longest`. The result lasts as long as the model.
  template <class Coder>
  std::string_view code(Coder& coder, const TextHint& hint, std::string_view text,
                        std::size_t longest) {
    return is_wide_ ? code_wide(coder, hint, text, longest)
                    : code_narrow(coder, hint, text, longest);
  }

 private:
  template <class Coder>
  [[gnu::flatten]] TREEPACK_WIDE std::string_view code_wide(Coder& coder, const TextHint& hint,
                                                            std::string_view text,
                                                            std::size_t longest) {
    return code_string<WideCounters>(coder, hint, text, longest);
  }
  template <class Coder>
  std::string_view code_narrow(Coder& coder, const TextHint& hint, std::string_view text,
                               std::size_t longest) {
    return code_string<QuadPair>(coder, hint, text, longest);
  }

  template <template <unsigned> class Counters, class Coder>
  [[gnu::always_inline]] std::string_view code_string(Coder& coder, const TextHint& hint,
                                                      std::string_view text, std::size_t longest) {
    matcher_.begin_string(hint.like);
    for (std::size_t at = 0;; ++at) {
      require(at <= longest, "modelled text is longer than its stated size");
      // The work was charged in advance, so the budget makes no reports from here.
      if (++symbols_coded_ % kSymbolsBetweenReports == 0) report_progress();
      const unsigned symbol = code_symbol<Counters>(coder, hint.context, symbol_at(text, at));
      words_.advance(matcher_, symbol);
      matcher_.advance(symbol);
      if (symbol == kEndOfString) return matcher_.finished_string();
    }
  }

  template <template <unsigned> class Counters, class Coder>
  [[gnu::always_inline]] unsigned code_symbol(Coder& coder, std::uint64_t context,
                                              unsigned symbol) {
    const std::uint64_t recent = matcher_.recent();
    const unsigned expected = matcher_.expected();
    const std::uint64_t position = std::min<std::size_t>(matcher_.position(), 31);
    const bool trusted = is_trusted(matcher_);
    mixer_.set_context(1, recent & 0xFF);
    mixer_.set_context(2, recent & 0xFFFFFF);
    if (trusted) {
      const bool both = matcher_.matched() == expected;
      const unsigned strength =
          (both ? matcher_.match_length() : 0) + (matcher_.agrees() ? 16 + 32 * position : 0);
      // The questions are numbered by the expected symbol, which this input is not to depend on.
      mixer_.set_context(0, strength, expected);
      mixer_.set_context(3, mix(context, position));
      const Question question{kSymbols + expected,
                              matcher_.agrees() ? kAsOtherString : kAsExpected};
      if (mixer_.code_with<4, Quad>(coder, symbol == expected, question)) return expected;
    }
    mixer_.set_context(
        0, expected | std::min(matcher_.match_length(), 4U) << 9 | (trusted ? 1 << 13 : 0));
    std::uint64_t detail = position << 32 | matcher_.aligned();
    if (position < 3) detail = recent & low_mask(8 * position + 8);
    mixer_.set_context(3, words_.echoes() ? words_.echo(matcher_) : mix(context, detail));
    mixer_.set_context(4, recent & 0xFFFF);
    mixer_.set_context(5, words_.context(recent & 0xFF));
    const unsigned kind = trusted                        ? kAfterMiss
                          : matcher_.match_length() == 0 ? kNoMatch
                                                         : kShortMatch;
    std::uint32_t path = Coder::kEncodes ? tree_.path(symbol) : 0;
    unsigned step = 0;
    for (unsigned depth = 0; step < SymbolTree::kLeaf; ++depth, path <<= 1) {
      const Question question{step, kind + kSpellingKinds * (depth & depth_mask_)};
      step = tree_.step(step,
                        mixer_.code_with<kTextInputs, Counters>(coder, path >> 31 != 0, question));
    }
    return step - SymbolTree::kLeaf;
  }

  static constexpr std::uint32_t kSymbolsBetweenReports = 1 << 16;

  std::uint32_t symbols_coded_ = 0;
  bool is_wide_ = has_wide_vectors();
  TextMatcher matcher_;
  const SymbolTree& tree_;
  Mixer mixer_;
  unsigned depth_mask_;
  WordTracker words_;
};

// Beside the known text: the strings and the primer, each with its end.
std::uint64_t symbols_in(std::uint64_t size, std::uint32_t count, const SharedText& shared) {
  return size + count + shared.primer.size() + 1;
}

// The symbols that will have to be spelled out.
SymbolCounts count_misses(const StringPool& strings, const TextHints& hints, TextMatcher matcher) {
  SymbolCounts misses{};
  for (std::uint32_t number = 0; number < strings.size(); ++number) {
    const std::string_view text = strings[number];
    matcher.begin_string(hints(number, strings).like);
    for (std::size_t at = 0; at <= text.size(); ++at) {
      const unsigned symbol = symbol_at(text, at);
      if (!is_trusted(matcher) || matcher.expected() != symbol) ++misses[symbol];
      matcher.advance(symbol);
    }
  }
  return misses;
}

}  // namespace

std::string encode_text_model(const StringPool& strings, const TextHints& hints,
                              const SharedText& shared) {
  const std::uint64_t symbols = symbols_in(strings.all_bytes().size(), strings.size(), shared);
  const SymbolCounts misses = count_misses(strings, hints, {shared.known, symbols});
  TextMatcher matcher(shared.known, symbols);
  const std::uint64_t total =
      std::accumulate(misses.begin(), misses.end(), std::uint64_t{shared.primer.size()});
  std::string bytes;
  RangeEncoder coder(bytes);
  const unsigned table_bits = Mixer::table_bits_for(total * 16);
  coder.raw(table_bits, Mixer::kTableBitsWidth);
  const SymbolTree tree(misses, coder);
  Budget unlimited;
  TextModel model(std::move(matcher), tree, table_bits, unlimited);
  model.study(shared.primer);
  for (std::uint32_t number = 0; number < strings.size(); ++number) {
    model.code(coder, hints(number, strings), strings[number], strings[number].size());
  }
  coder.finish();
  return bytes;
}

StringPool decode_text_model(std::string_view bytes, std::uint32_t count, std::uint64_t size,
                             const TextHints& hints, const SharedText& shared, Budget& budget) {
  const std::string_view known = shared.known;
  const std::uint64_t symbols = symbols_in(size, count, shared);
  require(size <= kLongestModelledText && symbols + known.size() <= kLongestModelledText,
          "modelled text is too long");
  budget.take_work(known.size(), 4);
  budget.take_work(symbols, kStepsPerSymbol);
  budget.take_memory(size, 2);
  const ScopedMemory scratch(
      budget, symbols + known.size() +
                  (sizeof(std::uint32_t) << TextMatcher::table_bits(symbols + known.size())));
  RangeDecoder coder(bytes);
  const auto table_bits = static_cast<unsigned>(coder.raw(0, Mixer::kTableBitsWidth));
  const SymbolTree tree(coder);
  TextModel model({known, symbols}, tree, table_bits, budget);
  model.study(shared.primer);
  StringPool strings;
  while (strings.size() < count) {
    strings.add(
        model.code(coder, hints(strings.size(), strings), {}, size - strings.all_bytes().size()));
  }
  require(strings.all_bytes().size() == size, "modelled text is shorter than its stated size");
  coder.finish();
  return strings;
}

}  // namespace treepack
