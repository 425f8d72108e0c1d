unit_tests += {'frame': files(
  'block_test.cpp',
  'file_test.cpp',
  'stream_test.cpp',
)}
