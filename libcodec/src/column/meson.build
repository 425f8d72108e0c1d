part_sources = files(
  'blob.cpp',
  'block_so_far.cpp',
  'bound_operand.cpp',
  'column_section.cpp',
  'features.cpp',
  'integers.cpp',
  'modelled_values.cpp',
  'plain_values.cpp',
  'presence.cpp',
  'recipe.cpp',
  'strings.cpp',
)
