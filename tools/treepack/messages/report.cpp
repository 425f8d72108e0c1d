#include "messages/report.h"

#include <array>
#include <cstdio>
#include <mutex>
#include <utility>

#include "failure.h"
#include "treepack/escape.h"

namespace treepack::cli {
namespace {

// The progress bar is drawn by another thread.
std::mutex status_mutex;
bool status_is_shown = false;

void write_to_stderr(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

std::string place_of(std::string_view file, const Error& error) {
  if (file.empty() || error.kind == ErrorKind::io) return "treepack: ";
  const std::string name(file);
  if (error.line > 0) {
    const std::string column = error.column > 0 ? ":" + std::to_string(error.column) : "";
    return name + ":" + std::to_string(error.line) + column + ": ";
  }
  const std::string offset = error.offset ? "offset " + std::to_string(*error.offset) + ": " : "";
  return "treepack: " + name + ": " + offset;
}

std::string_view advice_for(const Error& error) {
  switch (error.remedy) {
    case Remedy::name_dialect: return "; say which it is with --from";
    case Remedy::name_columns: return "; for a parent table, choose --id and --parent";
    case Remedy::name_root: return "; to say where the tree is, give --root and --children";
    case Remedy::be_lenient: return " (--lenient keeps what cannot be read as plain text)";
    case Remedy::choose_rooting: return "; choose --rooted or --unrooted";
    default: return "";
  }
}

std::string fixed_point(double value, int decimals) {
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
  return text.data();
}

}  // namespace

std::string printable(std::string_view text) { return take(escape_for_terminal(text)); }

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return with_commas(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string readable_size(std::uint64_t bytes) {
  if (bytes < 1024) return std::to_string(bytes) + " B";
  auto value = static_cast<double>(bytes) / 1024;
  const char* prefix = "KMGTPE";
  for (; value >= 1024; value /= 1024) ++prefix;
  return fixed_point(value, value < 10 ? 2 : value < 100 ? 1 : 0) + " " + *prefix + "iB";
}

std::string percentage(std::uint64_t part, std::uint64_t whole) {
  if (whole == 0) return "-";
  return fixed_point(100 * static_cast<double>(part) / static_cast<double>(whole), 1) + "%";
}

void report_plain(std::string_view line) {
  const std::lock_guard lock(status_mutex);
  const char* const clear = std::exchange(status_is_shown, false) ? "\r\x1b[K" : "";
  write_to_stderr(clear + printable(line) + "\n");
}

void report(std::string_view message) { report_plain("treepack: " + std::string(message)); }

void report_error(std::string_view file, const Error& error) {
  report_plain(place_of(file, error) + error.message + std::string(advice_for(error)));
}

void report_warning(std::string_view file, const Warning& warning) {
  const Error place{.line = warning.line, .column = warning.column, .remedy = warning.remedy};
  report_plain(place_of(file, place) + "warning: " + warning.message +
               std::string(advice_for(place)));
}

void show_status(std::string_view line) {
  const std::lock_guard lock(status_mutex);
  if (line.empty() && !status_is_shown) return;
  write_to_stderr("\r" + printable(line) + "\x1b[K");
  status_is_shown = !line.empty();
}

}  // namespace treepack::cli
