// Operator-precedence parsing on an explicit stack, so that nesting costs no call depth.
#include <algorithm>
#include <optional>

#include "base/failure.h"
#include "family/series/equation.h"

namespace treepack {
namespace {

using Op = EquationStep::Op;

constexpr std::size_t kMaxExponent = 1'000'000'000;
constexpr std::size_t kMaxLength = 100'000;
constexpr std::size_t kMaxArguments = 64;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_name_part(char c) { return is_letter(c) || is_digit(c); }

int precedence(Op op) { return op == Op::add || op == Op::subtract ? 1 : op == Op::negate ? 3 : 2; }

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Equation parse() {
    if (text_.size() > kMaxLength) refuse("the equation is longer than 100000 characters");
    equation_.arguments = {{{Op::x}}};
    parse_left_side();
    do {
      parse_operand();
      parse_suffixes();
    } while (parse_operator());
    reduce(0);
    if (!pending_.empty()) refuse("expected ')'");
    return std::move(equation_);
  }

 private:
  // An operator that awaits its right operand or, with no operator, an open bracket.
  struct Pending {
    std::optional<Op> op;
    bool opens_argument = false;
  };

  [[noreturn]] void refuse(const std::string& message) const {
    throw Failure(Error{ErrorKind::syntax, message, at_, 1, at_ + 1});
  }

  char peek() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ < text_.size() ? text_[at_] : '\0';
  }
  bool accept(std::string_view word) {
    peek();
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }
  std::string take_while(bool (*belongs)(char)) {
    peek();
    const std::size_t start = at_;
    while (at_ < text_.size() && belongs(text_[at_])) ++at_;
    return std::string(text_.substr(start, at_ - start));
  }
  bool accept_variable() { return accept(variable_) || (variable_ == "x" && accept("X")); }
  void emit(EquationStep step) {
    (in_argument_ ? equation_.arguments.back() : equation_.right_side).push_back(std::move(step));
  }

  void parse_left_side() {
    if (!is_letter(peek())) refuse("expected the name of the unknown series, as in A = 1 + x*A^2");
    equation_.unknown = take_while(is_name_part);
    if (accept("(")) {
      if (!is_letter(peek())) refuse("expected the name of the variable");
      variable_ = take_while(is_name_part);
      if (!accept(")")) refuse("expected ')'");
    }
    if (equation_.unknown == variable_) refuse("the unknown series needs a name of its own");
    if (!accept("=")) refuse("expected '=': the unknown stands alone on the left");
  }

  // Returns whether it was a whole operand, and not the opening of an argument.
  bool parse_unknown() {
    if (in_argument_) {
      at_ -= equation_.unknown.size();
      refuse(equation_.unknown + " cannot appear inside its own argument");
    }
    if (!accept("(")) {
      emit({Op::unknown});
      return true;
    }
    const std::size_t start = at_;
    if (accept_variable() && accept(")")) {
      emit({Op::unknown});
      return true;
    }
    at_ = start;
    if (equation_.arguments.size() > kMaxArguments) refuse("more than 64 substitutions");
    equation_.arguments.emplace_back();
    pending_.push_back({std::nullopt, true});
    in_argument_ = true;
    return false;
  }

  void parse_operand() {
    // When one name starts the other, the longer is meant.
    const bool variable_first = variable_.size() > equation_.unknown.size();
    for (;;) {
      if (is_digit(peek())) return emit({Op::number, 0, mpz_class(take_while(is_digit), 10)});
      if (variable_first && accept_variable()) return emit({Op::x});
      if (accept(equation_.unknown)) {
        if (parse_unknown()) return;
      } else if (accept_variable()) {
        return emit({Op::x});
      } else if (accept("(")) {
        pending_.emplace_back();
      } else if (accept("-")) {
        pending_.push_back({Op::negate});
      } else if (!accept("+")) {
        refuse("expected a whole number, " + variable_ + ", " + equation_.unknown + " or '('");
      }
    }
  }

  void parse_exponent() {
    const bool bracketed = accept("(");
    const bool negative = accept("-");
    if (!is_digit(peek())) refuse("expected a whole number as the exponent");
    const mpz_class exponent(take_while(is_digit), 10);
    if (exponent > kMaxExponent) refuse("the exponent is above 1000000000");
    if (bracketed && !accept(")")) refuse("expected ')' after the exponent, a whole number");
    emit({Op::power, exponent.get_ui()});
    if (negative) emit({Op::reciprocal});
    if (peek() == '^') refuse("a power of a power needs brackets");
  }

  void parse_suffixes() {
    for (;;) {
      if (accept("^") || accept("**")) parse_exponent();
      if (peek() != ')') return;
      reduce(0);
      if (pending_.empty()) refuse("this ')' closes nothing");
      ++at_;
      if (pending_.back().opens_argument) {
        in_argument_ = false;
        emit({Op::unknown, equation_.arguments.size() - 1});
      }
      pending_.pop_back();
    }
  }

  // Returns false at the end of the text. Two operands side by side are a product.
  bool parse_operator() {
    const char next = peek();
    if (at_ == text_.size()) return false;
    Op op = Op::multiply;
    if (accept("+")) {
      op = Op::add;
    } else if (accept("-")) {
      op = Op::subtract;
    } else if (accept("/")) {
      op = Op::reciprocal;
    } else if (!accept("*") && !is_letter(next) && next != '(') {
      refuse("expected one of + - * / ^ or the end");
    }
    reduce(precedence(op));
    pending_.push_back({op});
    return true;
  }

  void reduce(int least_precedence) {
    for (; !pending_.empty(); pending_.pop_back()) {
      const std::optional<Op> op = pending_.back().op;
      if (!op || precedence(*op) < least_precedence) return;
      emit({*op});
      if (*op == Op::reciprocal) emit({Op::multiply});
    }
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::string variable_ = "x";
  Equation equation_;
  std::vector<Pending> pending_;
  bool in_argument_ = false;
};

}  // namespace

Equation parse_equation(std::string_view text) { return Parser(text).parse(); }

}  // namespace treepack
