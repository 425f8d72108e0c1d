unit_tests += {'base': files(
  'coding_test.cpp',
)}
