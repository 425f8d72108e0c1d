#include "model/text_model.h"

#include <numeric>

#include "model/mixer.h"
#include "model/text_matcher.h"
#include "model/word_tracker.h"

namespace treepack {
namespace {

constexpr unsigned kInputs = 6;
// From this length a match is asked about as a whole symbol, which saves most of the questions.
constexpr unsigned kTrustedMatch = 8;

enum Kind : unsigned { kAsExpected, kAsOtherString, kAfterMiss, kNoMatch, kShortMatch };

bool is_trusted(const TextMatcher& matcher) {
  return matcher.agrees() || matcher.match_length() >= kTrustedMatch;
}

// Calls visit(symbol) for each symbol of `text`, before the matcher passes it.
template <class Visit>
void for_each_symbol(TextMatcher& matcher, std::string_view text, std::string_view like,
                     Visit visit) {
  matcher.begin_string(like);
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const unsigned symbol = at < text.size() ? static_cast<std::uint8_t>(text[at]) : kEndOfString;
    visit(symbol);
    matcher.advance(symbol);
  }
}

// Stands in for a coder where both sides know the answers.
struct Rehearsal {
  static constexpr bool kEncodes = true;
  static bool bit(bool answer, std::uint32_t /*chance*/) { return answer; }
};

class TextModel {
 public:
  TextModel(const SymbolTree& tree, unsigned table_bits, Budget& budget)
      : tree_(tree), mixer_(kInputs, table_bits, budget) {}

  void study(TextMatcher& matcher, std::string_view primer) {
    if (primer.empty() || tree_.is_fitted()) return;
    Rehearsal rehearsal;
    for_each_symbol(matcher, primer, {},
                    [&](unsigned symbol) { code(rehearsal, matcher, 0, symbol); });
  }

  template <class Coder>
  unsigned code(Coder& coder, const TextMatcher& matcher, std::uint64_t context, unsigned symbol) {
    symbol = code_symbol(coder, matcher, context, symbol);
    words_.advance(matcher, symbol);
    return symbol;
  }

 private:
  template <class Coder>
  unsigned code_symbol(Coder& coder, const TextMatcher& matcher, std::uint64_t context,
                       unsigned symbol) {
    const std::uint64_t recent = matcher.recent();
    const unsigned expected = matcher.expected();
    const std::uint64_t position = std::min<std::size_t>(matcher.position(), 31);
    const bool trusted = is_trusted(matcher);
    mixer_.set_context(1, recent & 0xFF);
    mixer_.set_context(2, recent & 0xFFFFFF);
    if (trusted) {
      const bool both = matcher.matched() == expected;
      const unsigned strength =
          (both ? matcher.match_length() : 0) + (matcher.agrees() ? 16 + 32 * position : 0);
      // The questions are numbered by the expected symbol, which this input is not to depend on.
      mixer_.set_context(0, strength, expected);
      mixer_.set_context(3, mix(context, position));
      const Question question{kSymbols + expected, matcher.agrees() ? kAsOtherString : kAsExpected};
      if (mixer_.code_with<4>(coder, symbol == expected, question)) return expected;
    }
    mixer_.set_context(
        0, expected | std::min(matcher.match_length(), 4U) << 9 | (trusted ? 1 << 13 : 0));
    std::uint64_t detail = position << 32 | matcher.aligned();
    if (position < 3) detail = recent & low_mask(8 * position + 8);
    mixer_.set_context(3, words_.echoes() ? words_.echo(matcher) : mix(context, detail));
    mixer_.set_context(4, recent & 0xFFFF);
    mixer_.set_context(5, words_.context(recent & 0xFF));
    const unsigned kind = trusted                       ? kAfterMiss
                          : matcher.match_length() == 0 ? kNoMatch
                                                        : kShortMatch;
    std::uint32_t path = Coder::kEncodes ? tree_.path(symbol) : 0;
    unsigned step = 0;
    do {
      step = tree_.step(step, mixer_.code_with<kInputs>(coder, path >> 31 != 0, {step, kind}));
      path <<= 1;
    } while (step < SymbolTree::kLeaf);
    return step - SymbolTree::kLeaf;
  }

  const SymbolTree& tree_;
  Mixer mixer_;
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
    for_each_symbol(matcher, strings[number], hints(number, strings).like, [&](unsigned symbol) {
      if (!is_trusted(matcher) || matcher.expected() != symbol) ++misses[symbol];
    });
  }
  return misses;
}

}  // namespace

std::string encode_text_model(const StringPool& strings, const TextHints& hints,
                              const SharedText& shared) {
  TextMatcher matcher(shared.known, symbols_in(strings.all_bytes().size(), strings.size(), shared));
  const SymbolCounts misses = count_misses(strings, hints, matcher);
  const std::uint64_t total =
      std::accumulate(misses.begin(), misses.end(), std::uint64_t{shared.primer.size()});
  std::string bytes;
  RangeEncoder coder(bytes);
  const unsigned table_bits = Mixer::table_bits_for(total * 16);
  coder.raw(table_bits, Mixer::kTableBitsWidth);
  const SymbolTree tree(misses, coder);
  Budget unlimited;
  TextModel model(tree, table_bits, unlimited);
  model.study(matcher, shared.primer);
  for (std::uint32_t number = 0; number < strings.size(); ++number) {
    const TextHint hint = hints(number, strings);
    for_each_symbol(matcher, strings[number], hint.like,
                    [&](unsigned symbol) { model.code(coder, matcher, hint.context, symbol); });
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
  budget.take_work(symbols + known.size(), 8);
  budget.take_memory(size, 2);
  const ScopedMemory scratch(
      budget, symbols + known.size() +
                  (sizeof(std::uint32_t) << TextMatcher::table_bits(symbols + known.size())));
  RangeDecoder coder(bytes);
  const auto table_bits = static_cast<unsigned>(coder.raw(0, Mixer::kTableBitsWidth));
  const SymbolTree tree(coder);
  TextModel model(tree, table_bits, budget);
  TextMatcher matcher(known, symbols);
  model.study(matcher, shared.primer);
  StringPool strings;
  std::size_t left = size + count;
  while (strings.size() < count) {
    const TextHint hint = hints(strings.size(), strings);
    matcher.begin_string(hint.like);
    for (unsigned symbol = 0; symbol != kEndOfString; matcher.advance(symbol)) {
      require(left-- > 0, "modelled text is longer than its stated size");
      symbol = model.code(coder, matcher, hint.context, 0);
    }
    strings.add(matcher.finished_string());
  }
  require(left == 0, "modelled text is shorter than its stated size");
  coder.finish();
  return strings;
}

}  // namespace treepack
