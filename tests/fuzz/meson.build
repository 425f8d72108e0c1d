unit_tests += {'fuzz': files(
  'claims_test.cpp',
  'damage_test.cpp',
  'recovery_test.cpp',
  'replay_test.cpp',
)}
