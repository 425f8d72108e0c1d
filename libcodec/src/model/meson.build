part_sources = files(
  'clade_memory.cpp',
  'clade_model.cpp',
  'clade_truth.cpp',
  'logistic.cpp',
  'mixer.cpp',
  'shape_model.cpp',
  'symbol_tree.cpp',
  'text_model.cpp',
)
