#include "read/newick/newick_comment.h"

namespace treepack {
namespace {

constexpr ByteSet kNotBracket = ~ByteSet("[]");
constexpr ByteSet kInKey = ~ByteSet("[](=,");
constexpr ByteSet kInValue = ~ByteSet("[](,");
constexpr ByteSet kInNhxKey = ~ByteSet("[](=:");
constexpr ByteSet kInNhxValue = ~ByteSet("[](:");
constexpr ByteSet kInElement = ~ByteSet("[]({},");
constexpr ByteSet kQuotes("'\"");
constexpr std::size_t kDeepestList = 8;

Reading reading_of(const Token& token) {
  return token.escape == Escape::none ? Reading::guess : Reading::text;
}

// Passes a quoted value if it is one: an apostrophe may also just start a word.
std::optional<Token> take_quoted_value(Scanner& in) {
  static constexpr ByteSet kAfterValue(",:]}=");
  static constexpr std::size_t kLongestValue = std::size_t{1} << 20;
  const int quote = in.peek();
  for (std::size_t at = in.position() + 1; at < in.position() + kLongestValue; ++at) {
    const int byte = in.byte_at(at);
    if (byte == kEndOfText) break;
    if (byte != quote) continue;
    if (in.byte_at(++at) == quote) continue;
    while (kBlanks.has(in.byte_at(at))) ++at;
    if (!kAfterValue.has(in.byte_at(at))) break;
    return in.take_quoted();
  }
  return std::nullopt;
}

}  // namespace

void skip_comment(Scanner& in) {
  const std::size_t begin = in.position();
  std::size_t depth = 0;
  do {
    const int bracket = in.skip(kNotBracket);
    if (bracket == kEndOfText) throw SyntaxFault(begin, "this comment is never closed");
    depth = bracket == '[' ? depth + 1 : depth - 1;
    in.advance();
  } while (depth > 0);
}

int skip_blanks_and_comments(Scanner& in) {
  while (in.skip(kBlanks) == '[') skip_comment(in);
  return in.peek();
}

void CommentReader::read(FieldKeys::Key owner) {
  const std::size_t begin = in_.position();
  if (parse_annotations()) return record_annotations(owner);
  in_.seek(begin);
  skip_comment(in_);
  const Token content = in_.trimmed(kBlanks, begin + 1, in_.position() - 1);
  if (content.size > 0) record_named(owner, "comment", content);
}

void CommentReader::parse(std::vector<Annotation>& annotations) {
  const std::size_t begin = in_.position();
  if (!parse_annotations()) {
    in_.seek(begin);
    return skip_comment(in_);
  }
  const std::size_t earlier = annotations.size();
  std::vector<std::uint32_t> path;
  for (const auto& [kind, token] : parts_) {
    if (kind == Part::Kind::key) annotations.push_back({unescape(in_.text(token), token.escape)});
    if (kind == Part::Kind::open) path.push_back(0);
    if (kind == Part::Kind::close) path.pop_back();
    const bool has_value = token.size > 0 || token.escape != Escape::none;
    if (kind == Part::Kind::value && has_value && annotations.size() > earlier) {
      if (path.empty() && !annotations.back().items.empty()) {
        annotations.push_back({annotations.back().key});
      }
      annotations.back().items.push_back({path, token});
    }
    if (!path.empty() && (kind == Part::Kind::value || kind == Part::Kind::close)) ++path.back();
  }
}

void CommentReader::record_kept(const std::vector<Annotation>& annotations) {
  constexpr std::size_t kFreeValues = std::size_t{1} << 20;
  constexpr std::size_t kValuesPerByte = 8;
  FieldKeys& keys = out_.keys();
  for (const Annotation& annotation : annotations) {
    kept_values_ += 1 + annotation.items.size();
    if (kept_values_ > kFreeValues + kValuesPerByte * in_.position()) return in_.note_unread_text();
    const FieldKeys::Key claimed = keys.claim(keys.member(FieldKeys::kOfNode, annotation.key));
    for (const auto& [path, token] : annotation.items) {
      FieldKeys::Key key = claimed;
      for (const std::uint32_t place : path) key = keys.element(key, place);
      const FieldId field = keys.field(key, reading_of(token));
      if (field == kNoField) return in_.note_unread_text();
      in_.draft().add_token(field, out_.recorder().open_row(), token);
    }
  }
}

// Parsing comes before recording, since a comment that breaks the pattern is still a comment.
bool CommentReader::parse_annotations() {
  in_.advance();
  if (!in_.take('&')) return false;
  parts_.clear();
  unpaired_until_ = 0;
  if (in_.byte_at(in_.position() + 1) == ' ' && parse_parameter()) return true;
  const bool is_nhx = in_.take_word("&nhx");
  const char separator = is_nhx ? ':' : ',';
  if (is_nhx) in_.take(separator);
  do {
    if (!parse_entry(is_nhx ? kInNhxValue : kInValue)) return false;
  } while (in_.skip(kBlanks) == separator && in_.take(separator));
  return in_.take(']');
}

// MrBayes gives a parameter's kind, its name and its value: [&B TK02Brlens 0.015]. Stays put if
// the comment is anything else.
bool CommentReader::parse_parameter() {
  static constexpr ByteSet kKinds("BEN");
  static constexpr ByteSet kInName = ~(kBlanks | ByteSet("[]="));
  static constexpr ByteSet kInParameter = ~ByteSet("[]=");
  if (!kKinds.has(in_.peek())) return false;
  const std::size_t begin = in_.position();
  in_.advance();
  const bool has_name = kLetters.has(in_.skip(kSpaces));
  const std::size_t name = in_.position();
  in_.skip(kInName);
  const std::size_t name_end = in_.position();
  if (has_name && kInParameter.has(in_.skip(kBlanks)) && in_.skip(kInParameter) == ']') {
    parts_.push_back({Part::Kind::key, Token::in_source(name, name_end)});
    parts_.push_back({Part::Kind::value, in_.trimmed(kBlanks, name_end, in_.position())});
    in_.advance();
    return true;
  }
  in_.seek(begin);
  return false;
}

bool CommentReader::parse_entry(const ByteSet& in_value) {
  const Token key = parse_text(in_value.has(':') ? kInKey : kInNhxKey);
  if (in_.skip(kBlanks) == '=') {
    in_.advance();
    parts_.push_back({Part::Kind::key, key});
    if (in_.skip(kBlanks) == '{') return parse_list();
    parts_.push_back(
        {Part::Kind::value, in_value.has(':') ? parse_text(in_value) : parse_nhx_value()});
  } else if (key.escape != Escape::none && !parts_.empty()) {
    parts_.push_back({Part::Kind::value, key});  // One more for the key before: m="x","y"
  } else if (key.size > 2 && kSpaces.has(in_.text(key)[1])) {  // A weight, say: W 0.5
    parts_.push_back({Part::Kind::key, Token::in_source(key.begin, key.begin + 1)});
    parts_.push_back(
        {Part::Kind::value, in_.trimmed(kBlanks, key.begin + 1, key.begin + key.size)});
  } else if (key.size > 0) {
    parts_.push_back({Part::Kind::flag, key});
  }
  return true;
}

bool CommentReader::parse_list() {
  std::size_t depth = 0;
  do {
    for (; in_.skip(kBlanks) == '{'; in_.advance()) {
      if (++depth > kDeepestList) return false;
      parts_.push_back({Part::Kind::open});
    }
    parts_.push_back({Part::Kind::value, parse_text(kInElement)});
    for (; depth > 0 && in_.skip(kBlanks) == '}'; in_.advance()) {
      --depth;
      parts_.push_back({Part::Kind::close});
    }
  } while (depth > 0 && in_.take(','));
  return depth == 0;
}

// Every NHX entry has an equals sign, so a colon with none after it is text, as in go=GO:0008150.
Token CommentReader::parse_nhx_value() {
  static constexpr ByteSet kInPiece = ~ByteSet("[]=:");
  const Token first = parse_text(kInNhxValue);
  if (first.escape != Escape::none || first.size == 0) return first;
  std::size_t end = in_.position();
  while (in_.take(':')) {
    const bool is_empty = in_.take_all(kInPiece).empty();
    if (in_.peek() != ':' && in_.peek() != ']') break;
    if (!is_empty) end = in_.position();
  }
  in_.seek(end);
  return in_.trimmed(kBlanks, first.begin, end);
}

// Unquoted text may hold brackets in pairs, as the key c_allTransitions[1] does.
Token CommentReader::parse_text(const ByteSet& in_text) {
  if (kQuotes.has(in_.skip(kBlanks))) {
    if (const std::optional<Token> quoted = take_quoted_value(in_)) return *quoted;
  }
  const std::size_t begin = in_.position();
  for (int next = in_.skip(in_text); next == '[' || next == '('; next = in_.skip(in_text)) {
    if (next == '[') {
      skip_comment(in_);
    } else {
      skip_parentheses();
    }
  }
  return in_.trimmed(kBlanks, begin, in_.position());
}

// Passes a pair with any separators in it, or just the opener if its entry does not close it.
void CommentReader::skip_parentheses() {
  static constexpr ByteSet kInPair = ~ByteSet("()[]{}=");
  const std::size_t begin = in_.position();
  if (begin >= unpaired_until_) {
    std::size_t depth = 0;
    for (int next = '('; next == '(' || next == ')'; next = in_.skip(kInPair)) {
      in_.advance();
      depth = next == '(' ? depth + 1 : depth - 1;
      if (depth == 0) return;
    }
    unpaired_until_ = in_.position();
  }
  in_.seek(begin + 1);
}

void CommentReader::record_annotations(FieldKeys::Key owner) {
  FieldKeys& keys = out_.keys();
  std::optional<FieldKeys::Key> latest;
  bool looks_renamed = false;
  const auto claim_next = [&] {
    if (!lists_.empty()) return keys.claim(keys.element(lists_.back().key, lists_.back().size++));
    const FieldKeys::Key key = keys.claim(latest ? *latest : keys.member(owner, "comment"));
    if (looks_renamed) note_not_renamed(key);
    return key;
  };
  for (std::size_t at = 0; at < parts_.size(); ++at) {
    const auto& [kind, token] = parts_[at];
    if (kind == Part::Kind::key) {
      latest = keys.member(owner, in_.text(token), token.escape);
      looks_renamed = in_.text(token).ends_with("_2");
    } else if (kind == Part::Kind::flag) {
      const bool is_rooting = is_any_word(in_.text(token), {"r", "u"});
      record_named(owner, is_rooting && owner == FieldKeys::kOfTree ? "rooting" : "comment", token);
    } else if (kind == Part::Kind::value) {
      const FieldKeys::Key key = claim_next();
      if (token.size > 0 || token.escape != Escape::none) {
        out_.keyed_value(key, reading_of(token), token);
      }
    } else if (kind == Part::Kind::open) {
      const FieldKeys::Key key = claim_next();
      if (const std::size_t taken = lists_.empty() ? record_as_json(key, at) : 0) {
        at += taken - 1;
        continue;
      }
      lists_.push_back({key});
      at += record_long_list(lists_.back().key, at + 1);
    } else {
      lists_.pop_back();
    }
  }
}

void CommentReader::note_not_renamed(FieldKeys::Key claimed) {
  for (std::size_t index = 0; index < kRenamedKeys.size(); ++index) {
    const RenamedKey& renamed = kRenamedKeys[index];
    if (claimed != out_.keys().member(FieldKeys::kOfNode, renamed.column)) continue;
    FieldId& field = exceptions_[index];
    if (field == kNoField) {
      field = in_.draft().add_field({.name = std::string(renamed.exceptions), .hidden = true});
    }
    in_.draft().add_token(field, out_.recorder().open_row(), Token::of_integer(1));
  }
}

// Returns how many parts the list has, or 0 if they are not fit for one.
std::size_t CommentReader::record_long_list(FieldKeys::Key key, std::size_t first) {
  items_.clear();
  std::size_t at = first;
  for (; parts_[at].kind == Part::Kind::value; ++at) {
    const Token& item = parts_[at].token;
    if (item.size == 0 || item.escape != parts_[first].token.escape) return 0;
    items_.push_back(item);
  }
  if (parts_[at].kind != Part::Kind::close || !out_.suits_list(items_)) return 0;
  out_.keyed_list(key, reading_of(items_[0]), items_);
  return items_.size();
}

// Returns how many parts the list has with its braces, or 0 if there are fields enough for it.
std::size_t CommentReader::record_as_json(FieldKeys::Key key, std::size_t open) {
  constexpr std::size_t kMostInnerLists = 1024;
  std::size_t end = open;
  std::size_t lists = 0;
  std::size_t depth = 0;
  items_.clear();
  do {
    const Part& part = parts_[end++];
    if (part.kind == Part::Kind::value) items_.push_back(part.token);
    lists += part.kind == Part::Kind::open ? 1 : 0;
    depth += part.kind == Part::Kind::open ? 1 : 0;
    depth -= part.kind == Part::Kind::close ? 1 : 0;
  } while (depth > 0);
  const bool has_room = in_.draft().fields.size() + items_.size() <= FieldKeys::kMostFields;
  if (has_room && lists <= kMostInnerLists) return 0;
  if (lists == 1 && record_long_list(key, open + 1) > 0) return end - open;
  std::string json;
  for (std::size_t at = open; at < end; ++at) {
    const auto& [kind, token] = parts_[at];
    if (kind != Part::Kind::close && at > open && parts_[at - 1].kind != Part::Kind::open) {
      json += ',';
    }
    if (kind != Part::Kind::value) {
      json += kind == Part::Kind::open ? '[' : ']';
    } else if (token.size > 0 || token.escape != Escape::none) {
      out_.put_as_json(reading_of(token), token, json);
    } else {
      json += "null";
    }
  }
  out_.add_json_member(key, json);
  return end - open;
}

void CommentReader::record_named(FieldKeys::Key owner, std::string_view name, const Token& token) {
  FieldKeys& keys = out_.keys();
  out_.keyed_value(keys.claim(keys.member(owner, name)), Reading::guess, token);
}

}  // namespace treepack
