#include "read/newick/nexus_taxa.h"

#include <unordered_map>

#include "read/newick/newick_label.h"

namespace treepack {
namespace {

// A set of states in brackets or braces is one character's.
void skip_state(Scanner& in, const MatrixFormat& format) {
  static constexpr ByteSet kInStateSet = ~ByteSet(")};");
  if (in.peek() == '(' || in.peek() == '{') {
    if (in.skip(kInStateSet) != ';' && !in.at_end()) in.advance();
  } else if (format.has_word_states) {
    next_nexus_word(in);
  } else {
    in.advance();
  }
}

// False if the row is cut short.
bool skip_states(Scanner& in, const MatrixFormat& format) {
  static constexpr ByteSet kInRow = ~(kLineEnds | ByteSet("[;"));
  if (format.is_interleaved) {
    while (in.skip(kInRow) == '[') skip_comment(in);
    return true;
  }
  for (std::int64_t left = format.characters; left > 0; --left) {
    const int next = skip_blanks_and_comments(in);
    if (next == ';' || next == kEndOfText) return false;
    skip_state(in, format);
  }
  return true;
}

}  // namespace

std::optional<Token> next_nexus_word(Scanner& in) {
  static constexpr ByteSet kInNexusWord = ~(kBlanks | ByteSet("[];,="));
  const int first = skip_blanks_and_comments(in);
  const std::size_t begin = in.position();
  if (first == ';' || first == kEndOfText) return std::nullopt;
  if (first == '\'' || first == '"') return in.take_quoted();
  if (in.take_all(kInNexusWord).empty()) in.advance();
  return Token::in_source(begin, in.position());
}

std::string folded_name(std::string_view name) {
  std::string folded(name);
  for (char& letter : folded) letter = letter == '_' ? ' ' : static_cast<char>(to_lower(letter));
  return folded;
}

Taxon::Taxon(const Scanner& in, const Token& word)
    : name(unescape(in.text(word), word.escape)),
      quotes_underscore(treepack::quotes_underscore(in, word)) {}

void read_taxon_annotations(Scanner& in, CommentReader& comments, Taxon& taxon) {
  while (in.skip(kBlanks) == '[') comments.parse(taxon.annotations);
  for (Annotation& annotation : taxon.annotations) {
    for (Annotation::Item& item : annotation.items) {
      const std::size_t begin = taxon.annotation_text.size();
      taxon.annotation_text += in.text(item.token);
      item.token.begin = static_cast<std::uint32_t>(begin);
    }
  }
}

void MatrixFormat::read(Scanner& in) {
  while (const std::optional<Token> word = next_nexus_word(in)) {
    const std::string key = folded_name(in.text(*word));
    std::string value;
    if (skip_blanks_and_comments(in) == '=') {
      in.advance();
      if (const std::optional<Token> given = next_nexus_word(in))
        value = folded_name(in.text(*given));
    }
    if (key == "ntax") taxa = parse_integer(value).value_or(0);
    if (key == "nchar") characters = parse_integer(value).value_or(0);
    if (key.starts_with("interleav")) is_interleaved = value != "no";
    has_new_taxa |= key == "newtaxa";
    has_word_states |= key == "tokens" || (key == "datatype" && value == "continuous");
    has_labelled_rows &=
        key != "transpose" && key != "nolabels" && !(key == "labels" && value == "no");
  }
}

std::vector<Taxon> read_matrix_taxa(Scanner& in, const MatrixFormat& format) {
  std::vector<Taxon> taxa;
  if (!format.has_labelled_rows || format.characters <= 0) return taxa;
  StringPool names;
  const bool is_whole = in.look_ahead([&] {
    while (const std::optional<Token> word = next_nexus_word(in)) {
      if (Taxon taxon(in, *word); names.add_if_new(taxon.name)) taxa.push_back(std::move(taxon));
      if (!skip_states(in, format)) throw SyntaxFault(in.position(), "the row is cut short");
    }
  });
  if (!is_whole || (format.taxa > 0 && std::ssize(taxa) != format.taxa)) taxa.clear();
  return taxa;
}

void Translation::add_numbered(const std::vector<Taxon>& taxa) {
  for (const Taxon& taxon : taxa) add(taxon.name, taxon);
  for (std::size_t at = 0; at < taxa.size(); ++at) add(std::to_string(at + 1), taxa[at]);
}

void Translation::add(std::string_view token, Taxon taxon) {
  if (tokens_.intern(token) == entries_.size()) entries_.push_back({std::move(taxon)});
}

void Translation::annotate(const std::vector<Taxon>& taxa) {
  std::unordered_map<std::string, const Taxon*> annotated;
  for (const Taxon& taxon : taxa) {
    if (!taxon.annotations.empty()) annotated.emplace(folded_name(taxon.name), &taxon);
  }
  for (Entry& entry : entries_) {
    // Each is given once, so that a short table cannot ask for many copies of a long annotation.
    const auto namesake = annotated.extract(folded_name(entry.taxon.name));
    if (!namesake) continue;
    entry.taxon.annotation_text = namesake.mapped()->annotation_text;
    entry.taxon.annotations = namesake.mapped()->annotations;
  }
  // A tree may name a taxon in full, though there is a table.
  for (const Taxon& taxon : taxa) {
    if (!taxon.annotations.empty()) add(taxon.name, taxon);
  }
}

void Translation::forget_draft() {
  for (Entry& entry : entries_) entry.in_draft.reset();
}

const LeafName* Translation::find(std::string_view token, BlockDraft& draft) {
  if (entries_.empty()) return nullptr;
  const std::uint32_t id = tokens_.intern(token);
  if (id >= entries_.size()) return nullptr;
  auto& [taxon, in_draft] = entries_[id];
  if (taxon.name == token && taxon.annotations.empty()) return nullptr;
  if (in_draft) return &*in_draft;
  in_draft = {draft.stash(taxon.name), taxon.quotes_underscore, taxon.annotations};
  for (Annotation& annotation : in_draft->annotations) {
    for (Annotation::Item& item : annotation.items) {
      const std::string_view text = taxon.annotation_text;
      item.token = draft.stash(text.substr(item.token.begin, item.token.size), item.token.escape);
    }
  }
  return &*in_draft;
}

}  // namespace treepack
