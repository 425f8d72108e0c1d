unit_tests += {'family': files(
)}
