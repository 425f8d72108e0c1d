codec_sources += files(
  'shapes.cpp',
  'topology.cpp',
)
