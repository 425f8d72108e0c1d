unit_tests += {'file': files(
  'file_test.cpp',
  'stream_test.cpp',
)}
