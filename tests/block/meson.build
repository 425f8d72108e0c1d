unit_tests += {'block': files(
  'block_test.cpp',
)}
