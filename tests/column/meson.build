unit_tests += {'column': files(
  'forest_test.cpp',
  'plan_test.cpp',
  'tokens_test.cpp',
)}
