unit_tests += {'plan': files(
  'plan_test.cpp',
  'thorough_test.cpp',
)}
