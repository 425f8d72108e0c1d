"""Random queries on treepack_nodes answer as they do on a real table of the same rows."""

import random

from harness import random_newick
from sqlite_harness import ShellTest

COLUMNS = ["id", "id", "rowid", "parent", "parent", "tree", "tree", "depth", "position"]
COMPARISONS = ["=", "=", "=", "<", "<=", ">", ">=", "!=", "is", "is not"]
ODD_VALUES = ["null", "''", "'oak'", "x'31'", "-1", "-0.0", "-0.5", "9e999", "-9e999", "'1e1'",
              "' 3 '", "'3x'", "'0x2'", "9223372036854775807", "-9223372036854775808"]
NUMBERS = ["{}"] * 5 + ["{}.0", "{}.5", "'{}'", "'{}.0'", "'{}.5'", "cast({} as text)"]


class Queries:
    """In a query, {0} and {1} stand for the tables of two blobs."""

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
        columns = ["i", "t", "r", "b"] if other == "k" else COLUMNS
        return f"{other}.{self.rng.choice(columns)}" + self.rng.choice(["", "", "", " + 1"])

    def comparison(self, table, others):
        column = f"{table}.{self.rng.choice(COLUMNS)}"
        sign = self.rng.choice(COMPARISONS)
        x, y, z = (self.operand(others) for _ in range(3))
        return self.rng.choice([f"{column} {sign} {x}"] * 6 + [
            f"{x} {sign} {column}", f"{column} between {x} and {y}",
            f"{column} in ({x}, {y}, {z})", f"{column} not in ({x}, {y})",
            f"{column} in (select {self.rng.choice('itrb')} from keys)",
            f"{column} is null", f"{table}.parent is null", f"{column} is not null",
            f"({column}, {table}.depth) {sign} ({x}, {y})",
            f"{table}.[values] like '%taxon{self.rng.randrange(3)}%'"])

    def condition(self, table, *others):
        form = self.rng.choice(["{}", "{}", "{} and {}", "{} and {}", "{} or {}", "not {}",
                                "({} or {}) and {}", "{} and {} or {}", "{} and {} and {}"])
        return "(" + form.format(*(self.comparison(table, others) for _ in range(3))) + ")"

    def query(self):
        choice, condition = self.rng.choice, self.condition
        join = choice(["join", "join", "cross join", "left join"])
        inner = choice(["{0}", "{0}", "{1}"])
        order = choice(["a.id", "a.rowid", "a.id desc", "a.parent, a.id", "a.tree desc, a.id"])
        limit = choice(["", "", "limit 3", "limit 4 offset 2"])
        return choice([
            f"select a.rowid, a.* from {{0}} a where {condition('a')} order by {order} {limit}",
            f"select distinct a.tree from {{1}} a where {condition('a')} order by 1 {limit}",
            f"select a.id, b.id, b.depth from {{0}} a {join} {inner} b on {condition('b', 'a')} "
            f"where {choice(['1', condition('a'), condition('b')])} order by 1, 2 {limit}",
            f"select k.rowid, a.id from keys k {join} {{0}} a on {condition('a', 'k')} "
            "order by 1, 2",
            f"select k.rowid, a.id from {{1}} a {join} keys k on {condition('a', 'k')} "
            "order by 2, 1",
            f"select a.id, (select sum(b.id) from {inner} b where {condition('b', 'a')}) "
            f"from {{0}} a where {condition('a')} order by a.id",
            f"select a.id from {{0}} a where a.{choice(COLUMNS)} in "
            f"(select b.{choice(COLUMNS)} from {inner} b where {condition('b')}) order by a.id",
            f"select a.id from {{0}} a where {choice(['', 'not'])} exists "
            f"(select 1 from {inner} b where {condition('b', 'a')}) order by a.id"])


class Conditions(ShellTest):
    def test_or_is_an_ordinary_condition(self):
        sql = "select id from treepack_nodes(treepack('((a),b);')) where depth = 2 or depth = 1;"
        self.assertEqual(self.rows(sql), [(1,), (2,), (3,)])

    def test_conditions_on_the_argument(self):
        sql = """create table t(b); insert into t values (treepack('(a);')), (treepack('(a,b);'));
                 select t.rowid, count(*) from t, treepack_nodes(t.b)
                 where packed = treepack('(a,b);') or id = 0 group by 1;"""
        self.assertEqual(self.rows(sql), [(1, 1), (2, 3)])
        sql = "select count(*) from treepack_nodes(treepack('(a);')) where packed = 'other';"
        self.assertEqual(self.rows(sql), [(0,)])

    def test_random_queries_answer_as_a_real_table_does(self):
        rng = random.Random(1)
        ordered = "".join(random_newick(rng, 6, leaves=4)) + "(a,b,(c,d,e),f);\nlone;\n"
        # Several streams and blocks, with empty trees and empty positions.
        binary = self.pack("(.(..))\n.\n.\n((..)(.(..)))\n.\n", "--from", "shape")
        blobs = [self.pack(ordered, "--block-size", "150") + binary, binary + self.pack(ordered)]
        script = ["create table blobs(b); create table keys(i integer, t text, r real, b);"]
        for value in ("0", "1", "'2'", "7.0", "7", "2.5", "30", "null", "'oak'", "x'31'"):
            script.append(f"insert into keys values ({', '.join([value] * 4)});")
        arguments = []
        for number, blob in enumerate(blobs):
            literal = f"x'{blob.hex()}'"
            arguments.append([literal, f"@b{number}",
                              f"(select b from blobs where rowid = {number + 1})"])
            script += [f".parameter set @b{number} \"{literal}\"",
                       f"insert into blobs values ({literal});",
                       f"create table real{number}(id integer primary key, parent integer, "
                       "depth integer, [values] text, tree integer, position integer);",
                       f"insert into real{number} select * from treepack_nodes({literal});"]

        generator = Queries(2)
        queries = [generator.query() for _ in range(1500)]
        for query in queries:
            virtual = [f"treepack_nodes({rng.choice(forms)})" for forms in arguments]
            for tables in (virtual, ["real0", "real1"]):
                script.append(f"select '#'; {query.format(*tables)};")
        result = self.shell("\n".join(script))
        self.assertEqual(result.stderr, "")
        answers = result.stdout.split("#\n")[1:]
        self.assertEqual(len(answers), 2 * len(queries))
        for query, found, expected in zip(queries, answers[::2], answers[1::2]):
            self.assertEqual(found, expected, query)
        self.assertGreater(sum(map(bool, answers)), len(answers) // 2)
