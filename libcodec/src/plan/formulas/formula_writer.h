// Builds formulas from expressions.
#pragma once

#include <cstdint>
#include <span>

#include "column/recipe.h"

namespace treepack {

// A formula, and the walk in which the values that it uses come first.
struct Prediction {
  Formula formula;
  Walk walk = Walk::preorder;
};

// The line made last is the formula's value. An operand or constant asked for twice is one line.
class FormulaWriter {
 public:
  using Line = std::uint8_t;

  Line operand(const Operand& operand) {
    for (std::size_t line = 0; line < formula_.size(); ++line) {
      if (formula_[line].kind == FormulaLine::Kind::operand && formula_[line].operand == operand) {
        return static_cast<Line>(line);
      }
    }
    return put({FormulaLine::Kind::operand, operand});
  }
  Line constant(double value) {
    for (std::size_t line = 0; line < formula_.size(); ++line) {
      if (formula_[line].kind == FormulaLine::Kind::constant && formula_[line].constant == value) {
        return static_cast<Line>(line);
      }
    }
    return put({FormulaLine::Kind::constant, {}, value});
  }
  Line add(Line a, Line b) { return put({FormulaLine::Kind::add, {}, 0, a, b}); }
  Line subtract(Line a, Line b) { return put({FormulaLine::Kind::subtract, {}, 0, a, b}); }
  Line multiply(Line a, Line b) { return put({FormulaLine::Kind::multiply, {}, 0, a, b}); }
  Line divide(Line a, Line b) { return put({FormulaLine::Kind::divide, {}, 0, a, b}); }
  Line or_else(Line a, Line b) { return put({FormulaLine::Kind::or_else, {}, 0, a, b}); }

  // The relative's value in whichever of the columns has one. `own` is the one being coded.
  Line any_of(std::span<const std::uint32_t> columns, std::uint32_t own, Relation relation) {
    const auto line_of = [&](std::uint32_t column) {
      return operand({column == own ? Origin::own : column_origin(column), relation});
    };
    Line line = line_of(columns[0]);
    for (const std::uint32_t column : columns.subspan(1)) line = or_else(line, line_of(column));
    return line;
  }

  Line include(const Formula& other) {
    const auto shift = static_cast<Line>(formula_.size());
    for (FormulaLine term : other) {
      term.left = static_cast<Line>(term.left + shift);
      term.right = static_cast<Line>(term.right + shift);
      put(term);
    }
    return static_cast<Line>(formula_.size() - 1);
  }

  const Formula& formula() const { return formula_; }

 private:
  Line put(const FormulaLine& term) {
    formula_.push_back(term);
    return static_cast<Line>(formula_.size() - 1);
  }

  Formula formula_;
};

}  // namespace treepack
