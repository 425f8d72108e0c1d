"""Random conditions, with operands of every type, for comparing a virtual table with a real one."""

import random

COMPARISONS = ["=", "=", "=", "<", "<=", ">", ">=", "!=", "is", "is not"]
ODD_VALUES = ["null", "''", "'oak'", "x'31'", "-1", "-0.0", "-0.5", "9e999", "-9e999", "'1e1'",
              "' 3 '", "'3x'", "'0x2'", "9223372036854775807", "-9223372036854775808",
              "'+2'", "'+-0'", "'2.'", "'.5'", "'2e'", "'inf'", "'-1e999'", "(2 || char(0))"]
NUMBERS = ["{}"] * 5 + ["{}.0", "{}.5", "'{}'", "'{}.0'", "'{}.5'", "cast({} as text)"]


def table_of_keys(*values):
    """The table that conditions call `k`. It has each value under every affinity."""
    return ["create table keys(i integer, t text, r real, b);"] + [
        f"insert into keys values ({', '.join([value] * 4)});" for value in values]


class RandomConditions:
    """A subclass gives the COLUMNS to compare, and a column of TEXT."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def value(self):
        if self.rng.random() < 0.15:
            return self.rng.choice(ODD_VALUES)
        return self.rng.choice(NUMBERS).format(self.rng.randrange(self.rng.choice([4, 12, 70])))

    def operand(self, others):
        if not others or self.rng.random() < 0.25:
            return self.value()
        other = self.rng.choice(others)
        columns = ["i", "t", "r", "b"] if other == "k" else self.COLUMNS
        return f"{other}.{self.rng.choice(columns)}" + self.rng.choice(["", "", "", " + 1"])

    def comparison(self, table, others):
        column = f"{table}.{self.rng.choice(self.COLUMNS)}"
        sign = self.rng.choice(COMPARISONS)
        x, y, z = (self.operand(others) for _ in range(3))
        return self.rng.choice([f"{column} {sign} {x}"] * 6 + [
            f"{x} {sign} {column}", f"{column} between {x} and {y}",
            f"{column} in ({x}, {y}, {z})", f"{column} not in ({x}, {y})",
            f"{column} in (select {self.rng.choice('itrb')} from keys)",
            f"{column} is null", f"{table}.parent is null", f"{column} is not null",
            f"({column}, {table}.depth) {sign} ({x}, {y})",
            f"{table}.{self.TEXT} like '%taxon{self.rng.randrange(3)}%'"])

    def condition(self, table, *others):
        form = self.rng.choice(["{}", "{}", "{} and {}", "{} and {}", "{} or {}", "not {}",
                                "({} or {}) and {}", "{} and {} or {}", "{} and {} and {}"])
        return "(" + form.format(*(self.comparison(table, others) for _ in range(3))) + ")"
