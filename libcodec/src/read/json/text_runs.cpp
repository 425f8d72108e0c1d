#include "read/json/text_runs.h"

namespace treepack {

void TextRuns::reset() {
  runs_.clear();
  items_.clear();
}

std::size_t TextRuns::before_blanks(std::size_t at) const {
  while (kBlanks.has(in_.byte_at(at - 1))) --at;
  return at;
}

// Each item keeps the blanks before it, so that all are alike and one character is all that parts
// them.
void TextRuns::begin(const JsonFields& fields, std::size_t item) {
  runs_.push_back({fields, before_blanks(item)});
}

void TextRuns::cut(char separator, std::size_t at) {
  if (separator != runs_.back().fields.separator) return;
  const std::size_t next = before_blanks(at);
  items_.push_back(Token::in_source(runs_.back().begin, next - 1));
  runs_.back().begin = next;
}

void TextRuns::record(FieldId field, std::size_t end) {
  items_.push_back(Token::in_source(runs_.back().begin, end));
  out_.recorder().list(field, items_);
  out_.mark_as_json(field, out_.recorder().open_row());
  items_.clear();
}

void TextRuns::record_lead(std::size_t at) { record(runs_.back().fields.lead, at); }

void TextRuns::end(std::size_t at) {
  record(runs_.back().fields.text, at);
  runs_.pop_back();
}

}  // namespace treepack
