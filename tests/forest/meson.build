unit_tests += {'forest': files(
  'forest_test.cpp',
)}
