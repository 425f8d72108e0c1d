unit_tests += {'host': files(
  'float_state_test.cpp',
)}
