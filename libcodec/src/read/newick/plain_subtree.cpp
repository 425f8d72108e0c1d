#include "read/newick/plain_subtree.h"

#include <bit>
#include <cstring>

#include "base/short_text.h"
#include "read/newick/newick_label.h"

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace treepack {
namespace {

constexpr ByteSet kAfterPlainLabel(":,)");

}  // namespace

// A place in the scanner's text that can stay in a register. It stops at the end of what has been
// loaded, where there is a zero byte, with which no plain node ends.
class PlainSubtreeReader::Cursor {
 public:
  explicit Cursor(Scanner& in) : in_(in) { point_to(in.position()); }

  std::size_t position() const { return static_cast<std::size_t>(at_ - begin_); }
  char peek() const { return *at_; }
  bool take(char letter) {
    if (*at_ != letter) return false;
    ++at_;
    return true;
  }
  // Requires a byte before the end. True too if that is not yet known.
  bool may_have_digit_after_next() const { return at_ + 1 == end_ || kDigits.has(at_[1]); }

  // Loads enough for any but a very long label.
  void load_node() {
    constexpr std::ptrdiff_t kEnough = 256;
    if (end_ - at_ >= kEnough) [[likely]] {
      return;
    }
    const std::size_t here = position();
    in_.byte_at(here + kEnough);
    point_to(here);
  }

  void skip_bare_label() {
#if defined(__SSE2__)
    for (; end_ - at_ >= 16; at_ += 16) {
      if (const unsigned marks = may_end_label(at_)) {
        at_ += std::countr_zero(marks);
        break;
      }
    }
#endif
    while (kInPlainLabel.has(*at_) && at_ != end_) ++at_;
  }

  bool skip_past(char letter) {
    const void* const found = std::memchr(at_, letter, static_cast<std::size_t>(end_ - at_));
    at_ = found == nullptr ? end_ : static_cast<const char*>(found) + 1;
    return found != nullptr;
  }

  // False if there are none.
  bool skip_digits() {
    if (!kDigits.has(*at_)) return false;
    ++at_;
    if (!kDigits.has(*at_)) return true;
    for (; end_ - at_ >= 8; at_ += 8) {
      if (const std::uint64_t others = non_digits(load<std::uint64_t>(at_))) {
        at_ += first_marked(others);
        return true;
      }
    }
    while (kDigits.has(*at_)) ++at_;
    return true;
  }

  // False unless it is a number in the usual form, and no comma after it could be part of it.
  bool skip_length(bool may_have_decimal_commas) {
    take('-');
    if (!skip_digits()) return false;
    if (take('.')) {
      if (!skip_digits()) return false;
    } else if (may_have_decimal_commas && peek() == ',' && may_have_digit_after_next()) {
      return false;
    }
    if ((peek() | 0x20) != 'e') return true;
    ++at_;
    if (!take('-')) take('+');
    return skip_digits();
  }

 private:
  void point_to(std::size_t offset) {
    const std::string& text = in_.draft().text;
    begin_ = text.c_str();
    at_ = begin_ + offset;
    end_ = begin_ + text.size();
  }

#if defined(__SSE2__)
  // A bit for each of 16 bytes, set for all that end a label and for a few that are rare in one.
  static unsigned may_end_label(const char* at) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    const auto matches = [&](char ignored_bits, char letter) {
      return _mm_cmpeq_epi8(_mm_or_si128(bytes, _mm_set1_epi8(ignored_bits)),
                            _mm_set1_epi8(static_cast<char>(letter | ignored_bits)));
    };
    const __m128i low = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(',')), bytes);
    const __m128i brackets = _mm_or_si128(matches('[' ^ '{', '['), matches(0, ']'));
    const __m128i others = _mm_or_si128(matches(':' ^ ';', ':'), matches(0, '@'));
    return static_cast<unsigned>(
        _mm_movemask_epi8(_mm_or_si128(low, _mm_or_si128(brackets, others))));
  }
#endif

  Scanner& in_;
  const char* begin_ = nullptr;
  const char* at_ = nullptr;
  const char* end_ = nullptr;
};

void PlainSubtreeReader::begin_block() {
  rests_until_ = 0;
  templates_.fill(kNoValue);
}

inline FieldId PlainSubtreeReader::label_field(unsigned traits) const {
  if ((traits & kHasChildren) != 0) return fields_.inner_label;
  return (traits & kIsTranslated) != 0 ? fields_.taxon : fields_.leaf_label;
}

std::uint32_t PlainSubtreeReader::make_template(unsigned traits) {
  std::string bytes;
  TemplateWriter out(bytes);
  if ((traits & kHasChildren) != 0) {
    out.literal("(");
    out.begin_children();
    if ((traits & kHasSeparator) != 0) out.literal(",");
    out.end_children(0);
    out.literal(")");
  }
  if ((traits & kIsQuoted) != 0) out.literal("'");
  if ((traits & kHasLabel) != 0) out.value(label_field(traits));
  if ((traits & kIsQuoted) != 0) out.literal("'");
  if ((traits & kHasLength) != 0) {
    out.literal(":");
    out.value(fields_.length);
  }
  return templates_[traits] = in_.draft().templates.intern(bytes);
}

// For a label that is in quotes, or may be translated.
bool PlainSubtreeReader::record_unusual_label(Token label, std::uint32_t row, unsigned& traits) {
  BlockDraft& draft = in_.draft();
  const bool may_translate = (traits & kHasChildren) == 0 && translate_;
  const LeafName* const name = may_translate ? translate_(in_.text(label)) : nullptr;
  if (name != nullptr) {
    if (!name->annotations.empty()) return false;
    draft.add_token(fields_.leaf_label, row, name->label);
    traits |= kIsTranslated;
  }
  draft.add_token(label_field(traits), row, label);
  if (name != nullptr ? name->quotes_underscore : quotes_underscore(in_, label)) {
    draft.add_token(fields_.quoted, row, Token::of_integer(1));
  }
  return true;
}

[[gnu::always_inline]] inline bool PlainSubtreeReader::read_label(Cursor& text, std::uint32_t row,
                                                                  unsigned& traits) {
  if (!kInPlainLabel.has(text.peek())) return true;
  if (text.peek() == '"') return false;
  traits |= kHasLabel;
  const std::size_t begin = text.position();
  if (text.take('\'')) {
    traits |= kIsQuoted;
    if (!text.skip_past('\'') || !kAfterPlainLabel.has(text.peek())) return false;
    const Token label =
        Token::in_source(begin + 1, text.position() - 1, Escape::doubled_apostrophe);
    return record_unusual_label(label, row, traits);
  }

  text.skip_bare_label();
  const Token label = Token::in_source(begin, text.position());
  if (translate_)
    return kAfterPlainLabel.has(text.peek()) && record_unusual_label(label, row, traits);
  in_.draft().add_token(label_field(traits), row, label);
  return true;
}

[[gnu::always_inline]] inline bool PlainSubtreeReader::read_nodes(Cursor& text,
                                                                  bool may_have_decimal_commas) {
  BlockDraft& draft = in_.draft();
  std::vector<std::uint32_t>& child_counts = draft.shapes.child_counts;
  open_.clear();
  for (std::uint32_t next_row = draft.shapes.node_count(); next_row < kMaxNodes; ++next_row) {
    text.load_node();
    child_counts.push_back(0);
    draft.node_templates.push_back(0);
    if (text.take('(')) {
      open_.emplace_back() = {next_row, 1};
      continue;
    }

    // The leaf ends, and so does each node whose bracket closes next.
    std::uint32_t row = next_row;
    for (unsigned traits = 0;; open_.pop_back()) {
      if (!read_label(text, row, traits)) return false;
      if (text.take(':')) {
        const std::size_t begin = text.position();
        if (!text.skip_length(may_have_decimal_commas)) return false;
        draft.add_token(fields_.length, row, Token::in_source(begin, text.position()));
        traits |= kHasLength;
      }
      draft.node_templates[row] =
          templates_[traits] != kNoValue ? templates_[traits] : make_template(traits);
      if (open_.empty()) return text.peek() == ',' || text.peek() == ')';
      if (text.take(',')) break;
      if (!text.take(')')) return false;
      text.load_node();
      row = open_.back().row;
      child_counts[row] = open_.back().children;
      traits = kHasChildren | (open_.back().children > 1 ? unsigned{kHasSeparator} : 0);
    }
    ++open_.back().children;
  }
  return false;
}

bool PlainSubtreeReader::try_reading(bool may_have_decimal_commas) {
  BlockDraft& draft = in_.draft();
  const std::uint32_t first_row = draft.shapes.node_count();
  Cursor text(in_);
  if (read_nodes(text, may_have_decimal_commas)) {
    out_.recorder().adopt_subtree(in_.position(), text.position());
    in_.seek(text.position());
    return true;
  }

  rests_until_ = text.position() + kRest;
  draft.shapes.child_counts.resize(first_row);
  draft.node_templates.resize(first_row);
  for (const FieldId field :
       {fields_.leaf_label, fields_.inner_label, fields_.length, fields_.taxon, fields_.quoted}) {
    std::vector<Token>& tokens = draft.fields[field].tokens;
    while (!tokens.empty() && tokens.back().row >= first_row) tokens.pop_back();
  }
  return false;
}

}  // namespace treepack
