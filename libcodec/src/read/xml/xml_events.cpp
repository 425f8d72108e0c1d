#include "read/xml/xml_events.h"

#include <expat.h>

#include <new>
#include <utility>

#include "base/unicode.h"
#include "read/xml/xml_start.h"

namespace treepack {
namespace {

// As a SyntaxFault, but its place outlasts the end of a block.
struct XmlFault : std::exception {
  XmlFault(std::uint64_t place, std::string message) : at(place), cause(std::move(message)) {}

  std::uint64_t at;
  std::string cause;
};

constexpr std::string_view kXmlBlanks = " \t\r\n";

// The scanner has made UTF-8 of UTF-16. Any other encoding is read as every dialect reads it, and
// Latin-1 is the one in which Expat takes any byte.
const char* encoding_for(Scanner& in) {
  constexpr std::size_t kSample = std::size_t{1} << 20;
  const std::string_view start = in.ahead(kSample);
  if (end_of_utf8(start) + (start.size() == kSample ? 3 : 0) < start.size()) return "ISO-8859-1";
  if (start.size() < kSample || !start.starts_with("<?xml")) return "UTF-8";
  const std::string_view declaration = start.substr(0, start.find("?>"));
  const std::size_t name = declaration.find_first_of("\"'", declaration.find("encoding"));
  return name == std::string_view::npos || is_word(declaration.substr(name + 1, 3), "utf")
             ? "UTF-8"
             : "ISO-8859-1";
}

}  // namespace

// Expat is C, so nothing may be thrown through it.
struct XmlHandlers {
  template <class Work>
  static void run(void* self, Work work) {
    XmlEvents& events = *static_cast<XmlEvents*>(self);
    if (events.failure_) return;
    try {
      work(events);
    } catch (...) {
      events.failure_ = std::current_exception();
      XML_StopParser(events.parser_, XML_FALSE);
    }
  }

  static void start(void* self, const char* /*name*/, const char** attributes) {
    run(self, [&](XmlEvents& events) { events.add_start(attributes); });
  }
  static void end(void* self, const char* /*name*/) {
    run(self, [](XmlEvents& events) { events.add_end(); });
  }
  static void text(void* self, const char* bytes, int size) {
    run(self, [&](XmlEvents& events) { events.add_text({bytes, static_cast<std::size_t>(size)}); });
  }
  static void unknown_entity(void* self, const char* /*name*/, int is_parameter) {
    if (is_parameter == 0) run(self, keep_reference);
  }
  static int external_entity(XML_Parser parser, const char* /*context*/, const char* /*base*/,
                             const char* /*system*/, const char* /*public*/) {
    run(XML_GetUserData(parser), keep_reference);
    return XML_STATUS_OK;
  }

  static void keep_reference(XmlEvents& events) {
    const XmlSpan reference = events.current();
    events.add_text(std::string(events.text(reference)));
    if (std::exchange(events.warned_of_entities_, true)) return;
    events.in_.warn(events.offset(reference.begin),
                    "other files are never read, so entities from them stay as they are written");
  }
};

XmlEvents::XmlEvents(Scanner& in) : in_(in) {
  in.skip(kBlanks);
  encoding_ = encoding_for(in);
  begin_document(in.earlier_bytes() + in.position());
}

XmlEvents::~XmlEvents() { XML_ParserFree(parser_); }

void XmlEvents::begin_document(std::uint64_t at) {
  XML_ParserFree(std::exchange(parser_, XML_ParserCreate(encoding_)));
  if (parser_ == nullptr) throw std::bad_alloc();
  XML_SetUserData(parser_, this);
  XML_SetElementHandler(parser_, XmlHandlers::start, XmlHandlers::end);
  XML_SetCharacterDataHandler(parser_, XmlHandlers::text);
  XML_SetSkippedEntityHandler(parser_, XmlHandlers::unknown_entity);
  XML_SetExternalEntityRefHandler(parser_, XmlHandlers::external_entity);
  document_begin_ = fed_ = at;
  has_ended_ = false;
}

std::size_t XmlEvents::offset(std::uint64_t at) const {
  const auto place = static_cast<std::size_t>(at - in_.earlier_bytes());
  if (place > 0) in_.byte_at(place - 1);
  return place;
}

// Pieces grow with an unfinished token, which Expat would otherwise scan again and again.
void XmlEvents::feed() {
  constexpr std::uint64_t kLeastPiece = 1 << 14;
  constexpr std::uint64_t kLargestPiece = 1 << 28;
  const std::uint64_t parsed = document_begin_ + static_cast<std::uint64_t>(std::max<XML_Index>(
                                                     XML_GetCurrentByteIndex(parser_), 0));
  const std::size_t resume = in_.position();
  in_.seek(offset(fed_));
  const std::string piece(in_.ahead(std::clamp(fed_ - parsed, kLeastPiece, kLargestPiece)));
  in_.seek(resume);
  fed_ += piece.size();
  has_ended_ = piece.empty();
  if (XML_Parse(parser_, piece.data(), static_cast<int>(piece.size()), has_ended_ ? 1 : 0) !=
          XML_STATUS_ERROR ||
      failure_)
    return;
  const XML_Error error = XML_GetErrorCode(parser_);
  if (error == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
  const std::uint64_t at = current().begin;
  if (error == XML_ERROR_JUNK_AFTER_DOC_ELEMENT && in_.byte_at(offset(at)) == '<')
    return begin_document(at);
  const bool is_cut = error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN;
  failure_ = std::make_exception_ptr(
      XmlFault{at, is_cut ? "the text ends inside an element"
                          : std::string("the XML cannot be read: ") + XML_ErrorString(error)});
}

std::optional<XmlEvent> XmlEvents::next() {
  while (ready_.empty() && !failure_ && !has_ended_) feed();
  if (!ready_.empty()) {
    XmlEvent event = std::move(ready_.front());
    ready_.pop_front();
    return event;
  }
  if (!failure_) return std::nullopt;
  try {
    std::rethrow_exception(failure_);
  } catch (const XmlFault& fault) {
    throw SyntaxFault(offset(fault.at), fault.cause);
  }
}

std::vector<XmlEvent> XmlEvents::element(XmlEvent start) {
  std::vector<XmlEvent> events;
  events.push_back(std::move(start));
  for (std::size_t depth = 1; depth > 0;) {
    const XmlEvent& event = events.emplace_back(next().value());
    depth += event.kind == XmlEvent::Kind::start ? 1 : 0;
    depth -= event.kind == XmlEvent::Kind::end ? 1 : 0;
  }
  offset(events.back().source.end);
  return events;
}

const XmlText* XmlEvents::attribute(const XmlEvent& start, std::string_view name) const {
  for (const XmlAttribute& each : start.attributes) {
    if (local_name(text(each.name)) == name) return &each.value;
  }
  return nullptr;
}

XmlSpan XmlEvents::current() const {
  const std::uint64_t begin = document_begin_ + static_cast<std::uint64_t>(std::max<XML_Index>(
                                                    XML_GetCurrentByteIndex(parser_), 0));
  return {begin, begin + static_cast<std::uint64_t>(XML_GetCurrentByteCount(parser_))};
}

XmlText XmlEvents::text_of(XmlSpan span, std::string_view decoded,
                           std::string_view changed_by) const {
  if (text(span).find_first_of(changed_by) == std::string_view::npos) return {span};
  return {span, std::string(decoded)};
}

// Expat has checked the tag, but does not say where its parts are.
void XmlEvents::add_start(const char** attributes) {
  end_text();
  const XmlSpan span = current();
  const std::string_view tag = text(span);
  if (!tag.starts_with('<'))
    throw XmlFault{span.begin, "this entity holds elements, which cannot be read"};
  const auto part = [&](std::size_t begin, std::size_t end) {
    return XmlSpan{span.begin + begin, span.begin + end};
  };
  std::size_t at = tag.find_first_of(" \t\r\n/>");
  XmlEvent event{XmlEvent::Kind::start, {span}, part(1, at)};
  for (int left = XML_GetSpecifiedAttributeCount(parser_); left > 0; left -= 2, attributes += 2) {
    const std::size_t name = tag.find_first_not_of(kXmlBlanks, at);
    const std::size_t quote = tag.find_first_of("\"'", name);
    at = tag.find(tag[quote], quote + 1) + 1;
    event.attributes.push_back({part(name, tag.find_first_of(" \t\r\n=", name)),
                                text_of(part(quote + 1, at - 1), attributes[1], "&\t\r\n")});
  }
  ready_.push_back(std::move(event));
}

void XmlEvents::add_end() {
  end_text();
  const XmlSpan span = current();
  XmlEvent event{XmlEvent::Kind::end, {span}};
  if (span.end > span.begin)
    event.name = {span.begin + 2, span.begin + text(span).find_first_of(" \t\r\n>")};
  ready_.push_back(std::move(event));
}

void XmlEvents::add_text(std::string_view piece) {
  const XmlSpan span = current();
  if (!text_span_ && piece.find_first_not_of(kXmlBlanks) == std::string_view::npos) return;
  text_span_ = {text_span_ ? text_span_->begin : span.begin, span.end};
  text_ += piece;
}

void XmlEvents::end_text() {
  if (!text_span_) return;
  XmlSpan span = *std::exchange(text_span_, std::nullopt);
  const std::string_view source = text(span);
  span.end = span.begin + source.find_last_not_of(kXmlBlanks) + 1;
  span.begin += source.find_first_not_of(kXmlBlanks);
  text_.erase(text_.find_last_not_of(kXmlBlanks) + 1).erase(0, text_.find_first_not_of(kXmlBlanks));
  ready_.push_back({XmlEvent::Kind::text, text_of(span, text_, "&<]\r")});
  if (ready_.back().source.decoded == text(span)) ready_.back().source.decoded.reset();
  text_.clear();
}

}  // namespace treepack
