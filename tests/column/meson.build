unit_tests += {'column': files(
)}
