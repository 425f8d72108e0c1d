// The comments of Newick and NEXUS, and the annotations in them: [&k=v,k={a,b}] and [&&NHX:k=v].
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "read/newick/newick_notes.h"
#include "read/recording.h"

namespace treepack {

// Passes the comment that starts here, with any that are nested in it.
void skip_comment(Scanner& in);
// Passes blanks and comments, and returns the next byte.
int skip_blanks_and_comments(Scanner& in);

// An annotation that is kept for the nodes that it belongs to, as a taxon's is.
struct Annotation {
  struct Item {
    std::vector<std::uint32_t> path;  // Through its lists.
    Token token;
  };

  std::string key;
  std::vector<Item> items{};
};

class CommentReader {
 public:
  CommentReader(Scanner& in, Recording& out) : in_(in), out_(out) {}

  // Records the comment that starts here as values of the open node or tree, which `owner` names.
  void read(FieldKeys::Key owner);
  // Passes the comment that starts here, and appends its annotations.
  void parse(std::vector<Annotation>& annotations);
  // Gives them to the open node. Their tokens must be stashed.
  void record_kept(const std::vector<Annotation>& annotations);
  // To be called before each block's first tree.
  void begin_block() {
    exceptions_.fill(kNoField);
    kept_values_ = 0;
  }
  // Says that the open node has `claimed` a key for something other than a renamed annotation.
  void note_not_renamed(FieldKeys::Key claimed);

 private:
  struct Part {
    enum class Kind : std::uint8_t { key, flag, value, open, close };
    Kind kind;
    Token token;
  };
  struct List {
    FieldKeys::Key key;
    std::uint32_t size = 0;
  };

  bool parse_annotations();
  bool parse_parameter();
  bool parse_entry(const ByteSet& in_value);
  bool parse_list();
  Token parse_nhx_value();
  Token parse_text(const ByteSet& in_text);
  void skip_parentheses();
  void record_annotations(FieldKeys::Key owner);
  std::size_t record_long_list(FieldKeys::Key key, std::size_t first);
  std::size_t record_as_json(FieldKeys::Key key, std::size_t open);
  void record_named(FieldKeys::Key owner, std::string_view name, const Token& token);

  Scanner& in_;
  Recording& out_;
  std::vector<Part> parts_;
  std::vector<List> lists_;
  std::vector<Token> items_;
  std::size_t unpaired_until_ = 0;  // Keeps the search for closing parentheses linear.
  std::size_t kept_values_ = 0;     // That this block has been given.
  std::array<FieldId, kRenamedKeys.size()> exceptions_{};
};

}  // namespace treepack
