unit_tests += {'plan': files(
  'features_test.cpp',
  'plan_test.cpp',
  'thorough_test.cpp',
)}
