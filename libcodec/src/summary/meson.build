part_sources = files(
  'decimal_sum.cpp',
  'extract.cpp',
  'label_search.cpp',
  'pruning.cpp',
)
