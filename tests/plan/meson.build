unit_tests += {'plan': files(
  'plan_test.cpp',
)}
