// The default level's search: for each column, the coding with the best trade of size and decoding
// time. It is short, since most of what it finds is tabled.
#pragma once

#include <optional>
#include <string>

#include "column/column_section.h"
#include "plan/formulas/formulas.h"
#include "plan/tradeoff.h"

namespace treepack {

// The best so far, and what the mixer is expected to make of the same.
struct ValueChoice {
  // Takes `other` if it is the better.
  void consider(CodedValues other, double time, const Tradeoff& tradeoff);

  CodedValues coded;
  Expense expense;
  std::optional<Recipe> model;
  Expense model_expense;
};

struct StringChoice {
  void consider(std::string other, double time, const Tradeoff& tradeoff);

  std::string section;
  Expense expense;
  std::size_t plain_bytes = 0;  // With a quick Zstandard.
};

// These two improve on a plain coding with tables.
void try_tables(Candidate& candidate, const Prediction& foreseen, const Neighbours& neighbours,
                const Tradeoff& tradeoff, ValueChoice& choice);
void try_tables(Candidate& candidate, const Neighbours& neighbours, const Tradeoff& tradeoff,
                StringChoice& choice);

// Tries tables with the formula and the first context of a modelled recipe, for their size alone.
void try_tables_like(Candidate& candidate, const Recipe& model, ValueChoice& choice);

// These two improve on that with the mixer, where it is expected to earn its time.
void try_mixer(Candidate& candidate, const Tradeoff& tradeoff, ValueChoice& choice);
void try_mixer(Candidate& candidate, const Neighbours& neighbours, const Tradeoff& tradeoff,
               StringChoice& choice);

}  // namespace treepack
