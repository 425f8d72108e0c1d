// The taxa of a NEXUS file, and the tokens that stand for them in its trees.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/string_pool.h"
#include "read/newick/newick_tree.h"

namespace treepack {

// A word, a quoted string or a punctuation mark; nothing at a semicolon or the end of the text.
std::optional<Token> next_nexus_word(Scanner& in);

// Equal for names that NEXUS takes for the same: letter case aside, and with blanks for
// underscores.
std::string folded_name(std::string_view name);

struct Taxon {
  Taxon(const Scanner& in, const Token& word);

  std::string name;
  bool quotes_underscore = false;
  std::string annotation_text;  // What the tokens of `annotations` point into.
  std::vector<Annotation> annotations;
};

// Passes the comments after a taxon's name, and keeps those that are annotations.
void read_taxon_annotations(Scanner& in, CommentReader& comments, Taxon& taxon);

// What the DIMENSIONS and FORMAT commands of a block say of its matrix.
struct MatrixFormat {
  // Reads the rest of either command.
  void read(Scanner& in);

  std::int64_t taxa = 0;
  std::int64_t characters = 0;
  bool has_new_taxa = false;
  bool is_interleaved = false;
  bool has_word_states = false;
  bool has_labelled_rows = true;
};

// The names of the rows of the matrix that starts here, or none if it does not fit its format.
std::vector<Taxon> read_matrix_taxa(Scanner& in, const MatrixFormat& format);

class Translation {
 public:
  // Without a table, a number stands for the taxon in that place, unless it is a taxon's name.
  void add_numbered(const std::vector<Taxon>& taxa);
  void add(std::string_view token, Taxon taxon);
  // Gives each taxon the annotations of its namesake.
  void annotate(const std::vector<Taxon>& taxa);

  void forget_draft();
  const LeafName* find(std::string_view token, BlockDraft& draft);

 private:
  struct Entry {
    Taxon taxon;
    std::optional<LeafName> in_draft{};
  };

  StringPool tokens_;  // Those that stand for taxa come first.
  std::vector<Entry> entries_;
};

}  // namespace treepack
