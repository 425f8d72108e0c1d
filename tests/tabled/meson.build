unit_tests += {'tabled': files(
  'tabled_test.cpp',
)}
