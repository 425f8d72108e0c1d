unit_tests += {'base': files(
  'coding_test.cpp',
  'string_pool_test.cpp',
)}
