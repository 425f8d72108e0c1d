codec_sources += files(
  'row_index.cpp',
)
