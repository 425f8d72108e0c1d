codec_sources += files(
  'budget.cpp',
  'checksum.cpp',
  'failure.cpp',
  'io.cpp',
  'string_pool.cpp',
  'unicode.cpp',
)
