part_sources = files(
  'budget.cpp',
  'checksum.cpp',
  'crossing.cpp',
  'failure.cpp',
  'float_math.cpp',
  'io.cpp',
  'progress.cpp',
  'string_pool.cpp',
  'unicode.cpp',
)
