codec_sources += files(
  'budget.cpp',
  'failure.cpp',
)
