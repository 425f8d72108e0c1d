// NEXUS files: commands that end in semicolons, of which those for trees and taxa matter.
#include <utility>
#include <vector>

#include "read/newick/nexus_taxa.h"
#include "read/newick/taxon_listing.h"
#include "read/readers.h"

namespace treepack {
namespace {

constexpr ByteSet kInTaxon = ~(kBlanks | ByteSet("[];,"));

struct TaxonSet {
  std::string title;  // Folded.
  std::vector<Taxon> taxa;
  bool is_declared = true;  // By TAXLABELS.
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

  std::optional<Token> next_word() { return next_nexus_word(in_); }

  bool is(const std::optional<Token>& word, std::string_view expected) const {
    return word && word->escape == Escape::none && is_word(in_.text(*word), expected);
  }

  void read_command() {
    in_.skip_byte_order_mark();
    const std::optional<Token> command = next_word();
    if (is(command, "#nexus")) return in_.skip_to_next_text();
    if (is(command, "begin")) {
      begin_block(next_word());
    } else if (is(command, "end") || is(command, "endblock")) {
      in_trees_ = false;
    } else if (is(command, "title")) {
      title_ = next_folded_word();
    } else if (is(command, "dimensions") || is(command, "format")) {
      matrix_.read(in_);
    } else if (is(command, "taxlabels")) {
      read_taxon_labels();
    } else if (is(command, "matrix") && !has_own_labels_ &&
               (matrix_.has_new_taxa || sets_.empty())) {
      read_matrix();
    } else if (in_trees_ && is(command, "link")) {
      read_link();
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

  std::string next_folded_word() {
    const std::optional<Token> word = next_word();
    return word ? folded_name(unescape(in_.text(*word), word->escape)) : "";
  }

  void begin_block(const std::optional<Token>& kind) {
    in_trees_ = is(kind, "trees") || is(kind, "smptrees");
    has_blocks_ = true;
    has_own_labels_ = false;
    title_.clear();
    matrix_ = {.has_new_taxa = is(kind, "data")};
    if (!in_trees_) return;
    has_table_ = false;
    use_taxa(sets_.empty() ? std::nullopt : std::optional(sets_.size() - 1));
  }

  void use_taxa(std::optional<std::size_t> set) {
    linked_ = set;
    if (!has_table_) translation_ = {};
    if (!set) return;
    has_table_ ? translation_.annotate(sets_[*set].taxa)
               : translation_.add_numbered(sets_[*set].taxa);
  }

  void read_link() {
    while (const std::optional<Token> kind = next_word()) {
      if (!is(kind, "taxa") || !is(next_word(), "=")) continue;
      const std::string title = next_folded_word();
      const auto set = std::ranges::find(sets_.rbegin(), sets_.rend(), title, &TaxonSet::title);
      if (set != sets_.rend()) return use_taxa(static_cast<std::size_t>(sets_.rend() - set - 1));
      if (sets_.size() < 2) return;
      in_.warn(kind->begin, "no block of taxa has the title " + quoted_excerpt(title) +
                                ", so numbers in these trees stay numbers");
      return use_taxa(std::nullopt);
    }
  }

  // Sets that can no longer be linked to are dropped, so that joined files take no more memory.
  void add_set(TaxonSet set) {
    std::erase_if(sets_,
                  [&](const TaxonSet& old) { return old.title.empty() || old.title == set.title; });
    sets_.push_back(std::move(set));
    linked_ = sets_.size() - 1;
  }

  // A DATA block often repeats the taxa of a TAXA block, which then gives their order.
  void read_matrix() {
    std::vector<Taxon> taxa = read_matrix_taxa(in_, matrix_);
    if (taxa.empty()) return;
    const auto is_first = [name = folded_name(taxa[0].name)](const Taxon& taxon) {
      return folded_name(taxon.name) == name;
    };
    if (sets_.empty() || !sets_.back().is_declared ||
        std::ranges::none_of(sets_.back().taxa, is_first)) {
      add_set({title_, std::move(taxa), false});
    }
  }

  void read_taxon_labels() {
    TaxonListing listing{in_.position()};
    TaxonSet set{title_, {}};
    while (const std::optional<Token> word = next_word()) {
      listing.entries.push_back({std::nullopt, *word});
      read_taxon_annotations(in_, comments_, set.taxa.emplace_back(in_, *word));
    }
    add_set(std::move(set));
    has_own_labels_ = true;
    if (!has_tree_command_) listings_[0] = std::move(listing);
  }

  void read_translation() {
    TaxonListing listing{in_.position()};
    translation_ = {};
    has_table_ = true;
    while (const std::optional<Token> key = next_word()) {
      if (is(key, ",")) continue;
      const std::string token(in_.text(*key));
      const int first = skip_blanks_and_comments(in_);
      if (!kInTaxon.has(first)) {
        throw SyntaxFault(key->begin, "TRANSLATE gives no name for " + quoted_excerpt(token));
      }
      const bool is_quoted = first == '\'' || first == '"';
      const Token name = is_quoted ? in_.take_quoted() : in_.take_words(kInTaxon);
      listing.entries.push_back({key, name});
      Taxon taxon(in_, name);
      read_taxon_annotations(in_, comments_, taxon);
      translation_.add(token, std::move(taxon));
    }
    use_taxa(linked_);
    if (!has_tree_command_) listings_[1] = std::move(listing);
  }

  void end_block() {
    for (TaxonListing& listing : listings_) {
      spell_from_leaves(std::exchange(listing, {}), trees_.leaf_label_field(), trees_.taxon_field(),
                        in_.draft());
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
  Recording out_{in_,
                 {[this] { add_fields(); }, [this] { read_tree(); },
                  [this] { skip_to_next_command(); }, [this] { end_block(); }}};
  NewickTreeReader trees_{
      in_, out_, NewickTreeReader::Setting::other_text,
      [this](std::string_view token) { return translation_.find(token, in_.draft()); }};
  CommentReader comments_{in_, out_};
  FieldId name_ = kNoField;
  bool in_trees_ = false;
  bool has_blocks_ = false;
  bool has_tree_command_ = false;
  unsigned faulty_commands_ = 0;
  std::vector<TaxonSet> sets_;
  std::array<TaxonListing, 2> listings_;
  // The rest is about the current block.
  std::string title_;
  MatrixFormat matrix_;
  bool has_own_labels_ = false;
  bool has_table_ = false;
  std::optional<std::size_t> linked_;
  Translation translation_;
};

}  // namespace

void read_nexus(Scanner& in) { NexusReader(in).read(); }

}  // namespace treepack
