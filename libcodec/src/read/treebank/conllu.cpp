// CoNLL-U and CoNLL-X: a line for each word, which names its head, and a blank line after each
// sentence. A tree's template lists its nodes by their ids, and a node's template is its line.
#include "read/treebank/conllu.h"

#include <array>
#include <utility>

#include "read/linked_nodes.h"
#include "read/readers.h"
#include "read/recording.h"

namespace treepack {
namespace {

constexpr std::array<std::string_view, 10> kConlluColumns{
    "id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"};
enum ConlluColumn : std::uint8_t { kWordId, kForm, kLemma, kFeatures = 5, kHead, kMisc = 9 };

using WordLine = std::array<Token, kConlluColumns.size()>;

struct Sentence {
  std::vector<Token> remarks;  // Each line above the first word, after its `#`.
  std::vector<WordLine> words;
  std::size_t end = 0;  // Of its last line.
  RowLinks links;
};

WordLine take_word_line(Scanner& in) {
  static constexpr ByteSet kInCell = ~ByteSet("\t\r\n");
  WordLine line;
  const std::size_t line_begin = in.position();
  std::size_t cells = 0;
  do {
    const std::size_t begin = in.position();
    const std::string_view cell = in.take_all(kInCell);
    if (cells >= line.size() && kSpaces.has_all(cell)) continue;
    if (cells < line.size()) line[cells] = Token::in_source(begin, in.position());
    ++cells;
  } while (in.take('\t'));
  if (cells != line.size()) {
    throw SyntaxFault(line_begin, "this line has " + counted(cells, "cell") +
                                      " between tabs, but CoNLL-U has 10");
  }
  while (line[kMisc].size > 0 && in.text(line[kMisc]).ends_with(' ')) --line[kMisc].size;
  return line;
}

// Ranges such as 2-3 and empty nodes such as 4.1 are not in the tree.
bool is_extra_token(std::string_view id) {
  static constexpr ByteSet kInId = kDigits | ByteSet("-.");
  return !kDigits.has_all(id) && kInId.has_all(id);
}

RowLinks link_words(Scanner& in, const std::vector<WordLine>& words) {
  std::vector<Token> ids;
  std::vector<Token> heads;
  for (const WordLine& word : words) {
    const std::string_view head = in.text(word[kHead]);
    const std::int64_t number = head == "_" ? 0 : parse_integer(head).value_or(-1);
    if (number < 0 || number > std::ssize(words) ||
        (head != "_" && !spells_integer(head, number))) {
      throw SyntaxFault(word[kHead].begin,
                        "the head " + quoted_excerpt(head) + " is no word of this sentence");
    }
    if (head == in.text(word[kWordId]))
      throw SyntaxFault(word[kHead].begin, "this word is its own head");
    ids.push_back(word[kWordId]);
    heads.push_back(number == 0 ? Token() : word[kHead]);
  }
  return link_by_parents(in, ids, heads);
}

// Also passes the blank lines after it.
Sentence take_sentence(Scanner& in) {
  Sentence sentence;
  while (true) {
    in.skip_byte_order_mark();
    const int first = in.skip(sentence.words.empty() ? kBlanks : kSpaces);
    if (!kInLine.has(first)) break;
    if (first == '#') {
      if (!sentence.words.empty() && in.ahead(9) == "# sent_id") break;
      const std::size_t begin = in.position() + 1;
      in.skip(kInLine);
      if (sentence.words.empty())
        sentence.remarks.push_back(Token::in_source(begin, in.position()));
    } else if (const WordLine line = take_word_line(in); !is_extra_token(in.text(line[kWordId]))) {
      sentence.words.push_back(line);
      if (!spells_integer(in.text(line[kWordId]), std::ssize(sentence.words))) {
        throw SyntaxFault(line[kWordId].begin, "expected word " +
                                                   std::to_string(sentence.words.size()) +
                                                   ", or a blank line before the next sentence");
      }
    }
    in.take_line_end();
    sentence.end = in.position();
  }
  if (sentence.words.empty()) in.fail_expecting("a line with a word");
  sentence.links = link_words(in, sentence.words);
  in.skip_to_next_text();
  return sentence;
}

class ConlluReader {
 public:
  explicit ConlluReader(Scanner& in) : in_(in) {}

  void read() {
    in_.draft().separable = true;
    while (has_word()) out_.take_tree();
    out_.finish();
  }

 private:
  bool has_word() {
    bool found = false;
    in_.look_ahead([&] {
      in_.skip_byte_order_mark();
      while (in_.skip(kBlanks) == '#') in_.skip_line();
      found = !in_.at_end();
    });
    return found;
  }

  void skip_to_blank_line() {
    do {
      in_.skip_line();
    } while (kInLine.has(in_.skip(kSpaces)));
  }

  void add_fields() {
    for (std::size_t column = 0; column < kConlluColumns.size(); ++column) {
      if (column == kHead) continue;
      fields_[column] = out_.keys().reserve({std::string(kConlluColumns[column]), Scope::node,
                                             column == kWordId ? Reading::guess : Reading::text});
    }
    misc_ = out_.keys().member(FieldKeys::kOfNode, "misc");
  }

  void read_tree() {
    Sentence sentence = take_sentence(in_);
    for (const Token& remark : sentence.remarks) record_remark(remark);
    const std::size_t begin = sentence.words[0][kWordId].begin;
    std::vector<std::uint32_t>& child_counts = sentence.links.shapes.child_counts;
    const std::uint32_t roots = sentence.links.shapes.tree_count();
    if (roots > 1) {
      child_counts.insert(child_counts.begin(), roots);
      if (!std::exchange(warned_of_roots_, true)) {
        in_.warn(begin,
                 "a sentence with several roots, such as this, is given one more node above them");
      }
    }
    const std::uint32_t first_row =
        out_.recorder().add_listed_nodes(child_counts) + (roots > 1 ? 1 : 0);
    for (std::size_t word = 0; word < sentence.words.size(); ++word) {
      row_ = first_row + sentence.links.nodes[word];
      const bool is_last = word + 1 == sentence.words.size();
      record_word(sentence.words[word], sentence.links.parents[word] != kNoNode,
                  is_last ? sentence.end : sentence.words[word + 1][kWordId].begin);
      in_.draft().add_token(fields_[kWordId], row_,
                            Token::of_integer(static_cast<std::int64_t>(word + 1)));
    }
    std::string listing;
    TemplateWriter(listing).begin_each(fields_[kWordId], false, {});
    TemplateWriter(listing).end_each();
    out_.recorder().steps(listing, begin, sentence.end);
  }

  // "# sent_id = 7" is a value of that name, and any other is a comment.
  void record_remark(const Token& remark) {
    constexpr std::size_t kLongestKey = 40;
    const std::size_t equals = in_.text(remark).substr(0, kLongestKey).find('=');
    const bool has_key = equals != std::string_view::npos;
    const std::string_view name =
        has_key ? in_.text(in_.trimmed(kSpaces, remark.begin, remark.begin + equals)) : "";
    const Token value = in_.trimmed(kSpaces, remark.begin + (name.empty() ? 0 : equals + 1),
                                    remark.begin + remark.size);
    if (value.size == 0) return;
    FieldKeys& keys = out_.keys();
    out_.keyed_value(keys.claim(keys.member(FieldKeys::kOfTree, name.empty() ? "comment" : name)),
                     Reading::text, value);
  }

  void record_word(const WordLine& line, bool has_head, std::size_t end) {
    template_.clear();
    written_ = line[kWordId].begin;
    hole(line[kWordId]).value(fields_[kWordId]);
    out_.keys().enter_row();
    for (std::size_t column = kForm; column < line.size(); ++column) {
      const Token& cell = line[column];
      const bool is_underscore_itself = column <= kLemma && in_.text(line[kForm]) == "_";
      if (cell.size == 0 || (in_.text(cell) == "_" && !is_underscore_itself)) continue;
      if (column == kHead) {
        if (has_head) hole(cell).related(fields_[kWordId], Relative::parent, {});
      } else if ((column != kFeatures && column != kMisc) ||
                 !record_pairs(cell, column == kMisc ? misc_ : FieldKeys::kOfNode)) {
        record(fields_[column], cell);
      }
    }
    out_.keys().leave_row();
    hole(Token::in_source(end, end));
    in_.draft().node_templates[row_] = in_.draft().templates.intern(template_);
  }

  // False, with nothing recorded, unless the cell is like Case=Nom|Number=Sing.
  bool record_pairs(const Token& cell, FieldKeys::Key parent) {
    const std::string_view text = in_.text(cell);
    pairs_.clear();
    for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
      end = std::min(text.find('|', begin), text.size());
      const std::size_t equals = text.substr(begin, end - begin).find('=');
      if (equals == 0 || equals == std::string_view::npos) return false;
      pairs_.emplace_back(text.substr(begin, equals),
                          Token::in_source(cell.begin + begin + equals + 1, cell.begin + end));
    }
    if (in_.draft().fields.size() + pairs_.size() > FieldKeys::kMostFields) return false;
    FieldKeys& keys = out_.keys();
    for (const auto& [name, value] : pairs_)
      record(keys.field(keys.claim(keys.member(parent, name)), Reading::text), value);
    return true;
  }

  void record(FieldId field, const Token& token) {
    hole(token).value(field);
    in_.draft().add_token(field, row_, token);
  }

  TemplateWriter hole(const Token& token) {
    TemplateWriter out(template_);
    out.literal(in_.text(written_, token.begin));
    written_ = std::size_t{token.begin} + token.size;
    return out;
  }

  Scanner& in_;
  Recording out_{
      in_, {[this] { add_fields(); }, [this] { read_tree(); }, [this] { skip_to_blank_line(); }}};
  std::array<FieldId, kConlluColumns.size()> fields_{};
  FieldKeys::Key misc_ = 0;
  bool warned_of_roots_ = false;
  // Of the word being recorded.
  std::uint32_t row_ = 0;
  std::string template_;
  std::size_t written_ = 0;
  std::vector<std::pair<std::string_view, Token>> pairs_;
};

}  // namespace

// Its first line settles the matter, so that a fault further on is reported as CoNLL-U's.
bool starts_conllu(Scanner& in) {
  while (in.skip(kBlanks) == '#') in.skip_line();
  if (!kDigits.has(in.peek())) return false;
  const WordLine line = take_word_line(in);
  const std::string_view id = in.text(line[kWordId]);
  const std::string_view head = in.text(line[kHead]);
  return (id == "1" || id.starts_with("1-") || id == "0.1") &&
         (head == "_" || parse_integer(head)) &&
         std::ranges::any_of(line, [&](const Token& cell) { return in.text(cell) == "_"; });
}

void read_conllu(Scanner& in) { ConlluReader(in).read(); }

}  // namespace treepack
