// Records runs of members or elements as the JSON text that read/json_columns.h describes.
#pragma once

#include <cstdint>
#include <vector>

#include "read/recording.h"

namespace treepack {

// Runs nest only through nodes: a node inside a run may have one of its own.
class TextRuns {
 public:
  TextRuns(Scanner& in, Recording& out) : in_(in), out_(out) {}

  void reset();
  // Starts a run of the open node with the member or element whose text starts at `item`.
  void begin(const JsonFields& fields, std::size_t item);
  // Each starts a new item of the column, if the run's items are parted by that punctuation: the
  // comma before a member or an element, or the colon before a member's value.
  void cut_at_comma(std::size_t item) { cut(',', item); }
  void cut_at_colon(std::size_t value) { cut(':', value); }
  void end(std::size_t at);

  // A node inside the run begins here, and takes the text from here on as its lead.
  std::size_t lead_begin() const { return items_.empty() ? runs_.back().begin : items_[0].begin; }
  // For such a node once it is open, and its own text starts `at`.
  void record_lead(std::size_t at);
  void resume_after_node(std::size_t at) { runs_.back().begin = at; }

 private:
  struct Run {
    JsonFields fields;
    std::size_t begin = 0;  // Of the text that is not recorded yet.
  };

  std::size_t before_blanks(std::size_t at) const;
  void cut(char separator, std::size_t at);
  void record(FieldId field, std::size_t end);

  Scanner& in_;
  Recording& out_;
  std::vector<Run> runs_;
  std::vector<Token> items_;  // Of the innermost run.
};

}  // namespace treepack
