// NEXUS files: commands that end in semicolons, of which TREE, TRANSLATE and TAXLABELS matter.
#include <vector>

#include "read/newick/newick_tree.h"
#include "read/readers.h"

namespace treepack {
namespace {

constexpr ByteSet kInNexusWord = ~(kBlanks | ByteSet("[];,="));
constexpr ByteSet kInTaxon = kInNexusWord | ByteSet("=");

struct Taxon {
  std::string name;
  bool quotes_underscore = false;
  std::optional<NewickTreeReader::Name> in_draft;
};

// The taxa that the tokens at leaves stand for.
class Translation {
 public:
  void add(std::string_view token, Taxon taxon) {
    if (tokens_.intern(token) == taxa_.size()) taxa_.push_back(std::move(taxon));
  }

  void forget_draft() {
    for (Taxon& taxon : taxa_) taxon.in_draft.reset();
  }

  const NewickTreeReader::Name* find(std::string_view token, BlockDraft& draft) {
    if (taxa_.empty()) return nullptr;
    const std::uint32_t id = tokens_.intern(token);
    if (id >= taxa_.size() || taxa_[id].name == token) return nullptr;
    Taxon& taxon = taxa_[id];
    if (!taxon.in_draft) taxon.in_draft = {draft.stash(taxon.name), taxon.quotes_underscore};
    return &*taxon.in_draft;
  }

 private:
  StringPool tokens_;  // Those that stand for taxa come first.
  std::vector<Taxon> taxa_;
};

class NexusReader {
 public:
  explicit NexusReader(Scanner& in) : in_(in) {}

  void read() {
    in_.draft().separable = true;
    while (!in_.at_end()) {
      if (starts_tree()) {
        has_tree_command_ = true;
        out_.take_tree();
        continue;
      }
      const std::size_t begin = in_.position();
      try {
        read_command();
      } catch (const SyntaxFault& fault) {
        in_.tolerate(fault);
        in_.seek(std::max(begin, fault.at));
        in_.skip_line();
        if (++faulty_commands_ > kMostFaultyCommands) break;
      }
    }
    if (!has_tree_command_ && faulty_commands_ == 0) {
      in_.warn(0, "this NEXUS text has no trees, so all of it is kept as plain text");
    }
    out_.finish();
  }

 private:
  // Each may have been read to the end of the text.
  static constexpr unsigned kMostFaultyCommands = 100;

  bool starts_tree() {
    bool found = false;
    in_.look_ahead([&] {
      skip_blanks_and_comments(in_);
      found = in_trees_ && is_any_word(in_.take_all(kLetters), {"tree", "utree"});
    });
    return found;
  }

  // A word, a quoted string or a punctuation mark; nothing at a semicolon or the end of the text.
  std::optional<Token> next_word() {
    const int first = skip_blanks_and_comments(in_);
    const std::size_t begin = in_.position();
    if (first == ';' || first == kEndOfText) return std::nullopt;
    if (first == '\'' || first == '"') return in_.take_quoted();
    if (in_.take_all(kInNexusWord).empty()) in_.advance();
    return Token::in_source(begin, in_.position());
  }

  Taxon taxon_named(const Token& word) const {
    return {unescape(in_.text(word), word.escape), quotes_underscore(in_, word)};
  }

  bool is(const std::optional<Token>& word, std::string_view expected) const {
    return word && word->escape == Escape::none && is_word(in_.text(*word), expected);
  }

  void read_command() {
    in_.skip_byte_order_mark();
    const std::optional<Token> command = next_word();
    if (is(command, "#nexus")) return in_.skip_to_next_text();
    if (is(command, "begin")) {
      begin_block(is(next_word(), "trees"));
    } else if (is(command, "end") || is(command, "endblock")) {
      in_trees_ = false;
    } else if (is(command, "taxlabels")) {
      taxa_.clear();
      while (const std::optional<Token> word = next_word()) taxa_.push_back(taxon_named(*word));
    } else if (in_trees_ && is(command, "translate")) {
      read_translation();
    } else if (is(command, "tree") && skip_name() && !has_blocks_) {
      throw SyntaxFault(command->begin, "a TREE command needs 'begin trees;' before it");
    }
    while (next_word()) {
    }
    if (command && in_.at_end() && in_trees_) in_.fail_expecting("';' at the end of the command");
    in_.take(';');
    in_.skip_to_next_text();
  }

  bool skip_name() { return next_word() && is(next_word(), "="); }

  // Without a table, a number stands for the taxon in that place, unless it is a taxon's name.
  void begin_block(bool of_trees) {
    in_trees_ = of_trees;
    has_blocks_ = true;
    if (!of_trees) return;
    translation_ = {};
    for (const Taxon& taxon : taxa_) translation_.add(taxon.name, taxon);
    for (std::size_t i = 0; i < taxa_.size(); ++i)
      translation_.add(std::to_string(i + 1), taxa_[i]);
  }

  void read_translation() {
    translation_ = {};
    while (const std::optional<Token> key = next_word()) {
      if (is(key, ",")) continue;
      const std::string token(in_.text(*key));
      const int first = skip_blanks_and_comments(in_);
      if (!kInTaxon.has(first)) {
        throw SyntaxFault(key->begin, "TRANSLATE gives no name for " + quoted_excerpt(token));
      }
      const bool is_quoted = first == '\'' || first == '"';
      translation_.add(token,
                       taxon_named(is_quoted ? in_.take_quoted() : in_.take_words(kInTaxon)));
    }
  }

  void add_fields() {
    name_ = out_.keys().reserve({"name", Scope::tree, Reading::text});
    trees_.add_fields();
    translation_.forget_draft();
  }

  void read_tree() {
    static constexpr ByteSet kInName = ~(kBlanks | ByteSet("[=;("));
    trees_.read_tree_comments();
    in_.skip(kLetters);
    if (trees_.read_tree_comments() == '*') in_.advance();
    const int first = trees_.read_tree_comments();
    if (first == '\'' || first == '"') {
      out_.value(name_, in_.take_quoted());
    } else if (kInName.has(first)) {
      out_.value(name_, in_.take_words(kInName));
    }
    if (trees_.read_tree_comments() != '=') in_.fail_expecting("'=' after the name of the tree");
    in_.advance();
    trees_.read_tree();
  }

  void skip_to_next_command() {
    while (!in_.at_end()) {
      in_.skip_line();
      const std::size_t line = in_.position();
      in_.skip(kSpaces);
      if (is_any_word(in_.take_all(kLetters), {"tree", "utree", "end", "endblock", "begin"})) {
        return in_.seek(line);
      }
    }
  }

  Scanner& in_;
  Recording out_{
      in_, {[this] { add_fields(); }, [this] { read_tree(); }, [this] { skip_to_next_command(); }}};
  NewickTreeReader trees_{in_, out_, [this](const Token& token) {
                            return translation_.find(in_.text(token), in_.draft());
                          }};
  FieldId name_ = kNoField;
  bool in_trees_ = false;
  bool has_blocks_ = false;
  bool has_tree_command_ = false;
  unsigned faulty_commands_ = 0;
  std::vector<Taxon> taxa_;
  Translation translation_;
};

}  // namespace

void read_nexus(Scanner& in) { NexusReader(in).read(); }

}  // namespace treepack
