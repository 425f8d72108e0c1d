codec_sources += files(
  'block.cpp',
  'block_gatherer.cpp',
  'block_shapes.cpp',
  'file_index.cpp',
  'frame.cpp',
  'frame_reader.cpp',
  'head.cpp',
  'stream.cpp',
  'stream_writer.cpp',
  'trailer.cpp',
)
