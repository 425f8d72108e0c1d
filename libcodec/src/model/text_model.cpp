#include "model/text_model.h"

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

template <class Coder>
class TextModel {
 public:
  TextModel(Coder& coder, const SymbolTree& tree, unsigned table_bits, Budget& budget)
      : coder_(coder), tree_(tree), mixer_(kInputs, table_bits, budget) {}

  unsigned code(const TextMatcher& matcher, std::uint64_t context, unsigned symbol) {
    symbol = code_symbol(matcher, context, symbol);
    words_.advance(matcher, symbol);
    return symbol;
  }

 private:
  unsigned code_symbol(const TextMatcher& matcher, std::uint64_t context, unsigned symbol) {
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
      if (mixer_.template code_with<4>(coder_, symbol == expected, question)) return expected;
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
      step = tree_.step(step,
                        mixer_.template code_with<kInputs>(coder_, path >> 31 != 0, {step, kind}));
      path <<= 1;
    } while (step < SymbolTree::kLeaf);
    return step - SymbolTree::kLeaf;
  }

  Coder& coder_;
  const SymbolTree& tree_;
  Mixer mixer_;
  WordTracker words_;
};

// Calls visit(matcher, context, symbol) for every symbol.
template <class Visit>
void for_each_symbol(const StringPool& strings, const TextHints& hints, std::string_view known,
                     Visit visit) {
  TextMatcher matcher(known, strings.all_bytes().size() + strings.size());
  for (std::uint32_t number = 0; number < strings.size(); ++number) {
    const TextHint hint = hints(number, strings);
    const std::string_view text = strings[number];
    matcher.begin_string(hint.like);
    for (std::size_t at = 0; at <= text.size(); ++at) {
      const unsigned symbol = at < text.size() ? static_cast<std::uint8_t>(text[at]) : kEndOfString;
      visit(matcher, hint.context, symbol);
      matcher.advance(symbol);
    }
  }
}

}  // namespace

std::string encode_text_model(const StringPool& strings, const TextHints& hints,
                              std::string_view known) {
  SymbolCounts misses{};
  std::uint64_t total = 0;
  for_each_symbol(strings, hints, known,
                  [&](const TextMatcher& matcher, std::uint64_t, unsigned symbol) {
                    if (is_trusted(matcher) && matcher.expected() == symbol) return;
                    ++misses[symbol];
                    ++total;
                  });
  std::string bytes;
  RangeEncoder coder(bytes);
  const unsigned table_bits = Mixer::table_bits_for(total * 16);
  coder.raw(table_bits, Mixer::kTableBitsWidth);
  const SymbolTree tree(misses, coder);
  Budget unlimited;
  TextModel model(coder, tree, table_bits, unlimited);
  for_each_symbol(strings, hints, known,
                  [&](const TextMatcher& matcher, std::uint64_t context, unsigned symbol) {
                    model.code(matcher, context, symbol);
                  });
  coder.finish();
  return bytes;
}

StringPool decode_text_model(std::string_view bytes, std::uint32_t count, std::uint64_t size,
                             const TextHints& hints, std::string_view known, Budget& budget) {
  require(size <= kLongestModelledText && size + count + known.size() <= kLongestModelledText,
          "modelled text is too long");
  const std::size_t symbols = size + count;
  budget.take_work(symbols + known.size(), 8);
  budget.take_memory(size, 2);
  const ScopedMemory scratch(
      budget, symbols + known.size() +
                  (sizeof(std::uint32_t) << TextMatcher::table_bits(symbols + known.size())));
  RangeDecoder coder(bytes);
  const auto table_bits = static_cast<unsigned>(coder.raw(0, Mixer::kTableBitsWidth));
  const SymbolTree tree(coder);
  TextModel model(coder, tree, table_bits, budget);
  TextMatcher matcher(known, symbols);
  StringPool strings;
  std::size_t left = symbols;
  while (strings.size() < count) {
    const TextHint hint = hints(strings.size(), strings);
    matcher.begin_string(hint.like);
    for (unsigned symbol = 0; symbol != kEndOfString; matcher.advance(symbol)) {
      require(left-- > 0, "modelled text is longer than its stated size");
      symbol = model.code(matcher, hint.context, 0);
    }
    strings.add(matcher.finished_string());
  }
  require(left == 0, "modelled text is shorter than its stated size");
  coder.finish();
  return strings;
}

}  // namespace treepack
