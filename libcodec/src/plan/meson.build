part_sources = files(
  'boosting.cpp',
  'candidate.cpp',
  'contexts.cpp',
  'formula_estimator.cpp',
  'formulas.cpp',
  'lookups.cpp',
  'modelling.cpp',
  'order.cpp',
  'plan.cpp',
)
