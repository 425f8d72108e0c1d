// The tags and the text of an XML document, one at a time, with their places in the source.
#pragma once

#include <cstdint>
#include <deque>
#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "read/scanner.h"

struct XML_ParserStruct;

namespace treepack {

// A stretch of the source. Offsets count from the start of the text, so they outlast a block.
struct XmlSpan {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

struct XmlText : XmlSpan {
  // Only if the source has references or markup, and so is not the value as it stands.
  std::optional<std::string> decoded{};
};

struct XmlAttribute {
  XmlSpan name;
  XmlText value;
};

struct XmlEvent {
  enum class Kind : std::uint8_t { start, end, text };

  Kind kind = Kind::text;
  // The whole tag, or text without the blanks around it. The end of <a/> is empty.
  XmlText source{};
  XmlSpan name{};
  std::vector<XmlAttribute> attributes{};
};

// Expat checks the grammar, bounds the expansion of entities, and is never let fetch anything.
class XmlEvents {
 public:
  explicit XmlEvents(Scanner& in);
  XmlEvents(const XmlEvents&) = delete;
  XmlEvents& operator=(const XmlEvents&) = delete;
  ~XmlEvents();

  // Nothing at the end of the text. Several documents may follow one another. Throws a SyntaxFault.
  std::optional<XmlEvent> next();
  // `start`, which `next` has just given, and the events through its end.
  std::vector<XmlEvent> element(XmlEvent start);

  // In the current block. Both load the text as far as that.
  std::size_t offset(std::uint64_t at) const;
  Token token(const XmlSpan& span) const {
    return Token::in_source(offset(span.begin), offset(span.end));
  }
  std::string_view text(const XmlSpan& span) const { return in_.text(token(span)); }
  // In the source if it is there, and otherwise stashed.
  Token value(const XmlText& text) const {
    return text.decoded ? in_.draft().stash(*text.decoded) : token(text);
  }
  // By its local name. Null if there is none.
  const XmlText* attribute(const XmlEvent& start, std::string_view name) const;

 private:
  friend struct XmlHandlers;

  void begin_document(std::uint64_t at);
  void feed();
  XmlSpan current() const;
  void add_start(const char** attributes);
  void add_end();
  void add_text(std::string_view piece);
  void end_text();
  XmlText text_of(XmlSpan span, std::string_view decoded, std::string_view changed_by) const;

  Scanner& in_;
  XML_ParserStruct* parser_ = nullptr;
  const char* encoding_ = nullptr;
  std::uint64_t document_begin_ = 0;
  std::uint64_t fed_ = 0;
  bool has_ended_ = false;
  std::deque<XmlEvent> ready_;
  std::optional<XmlSpan> text_span_;
  std::string text_;
  std::exception_ptr failure_;  // Waits until the events before it have been taken.
  bool warned_of_entities_ = false;
};

}  // namespace treepack
