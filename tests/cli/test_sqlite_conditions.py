"""Random queries on treepack_nodes answer as they do on a real table of the same rows."""

import random

from harness import random_newick
from sqlite_conditions import RandomConditions, table_of_keys
from sqlite_harness import ShellTest


class Queries(RandomConditions):
    """In a query, {0} and {1} stand for the tables of two blobs."""

    COLUMNS = ["id", "id", "rowid", "parent", "parent", "tree", "tree", "depth", "position"]
    TEXT = "[values]"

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
            f"select a.id from {{0}} a where a.{choice(self.COLUMNS)} in "
            f"(select b.{choice(self.COLUMNS)} from {inner} b where {condition('b')}) "
            "order by a.id",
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
        script = ["create table blobs(b);", *table_of_keys(
            "0", "1", "'2'", "7.0", "7", "2.5", "30", "null", "'oak'", "x'31'")]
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
        pairs = []
        for query in (generator.query() for _ in range(1500)):
            virtual = [f"treepack_nodes({rng.choice(forms)})" for forms in arguments]
            pairs.append((query.format(*virtual), query.format("real0", "real1")))
        self.check_same_answers("\n".join(script), pairs)
