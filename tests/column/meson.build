unit_tests += {'column': files(
  'digits_test.cpp',
  'forest_test.cpp',
  'plan_test.cpp',
  'tokens_test.cpp',
)}
