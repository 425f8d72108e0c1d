"""Random queries on treepack_file answer as they do on a real table of the same rows."""

import json
import random

from sqlite_conditions import RandomConditions, table_of_keys
from sqlite_harness import ShellTest, over_file

LABELS = ["oak", "Oak", "oak ", "taxon1", "taxon2", "", "é", "1", "01", "1.0", " 1", "+1", "1e0",
          "2", "2.5", "2.50", "7", "0.3", "-0", "1e999", "1e-999", "Inf", "[1,2]", "\ufffd"]


class Queries(RandomConditions):
    """In a query, {0} stands for the table of nodes and {1} for that of trees."""

    COLUMNS = ["tree", "tree", "node", "node", "parent", "parent", "name", "name", "name", "kind",
               "depth", "subtree_size", "weight"]
    TEXT = "name"

    def value(self):
        if self.rng.random() < 0.3:
            collation = self.rng.choice([""] * 6 + [" collate nocase", " collate rtrim"])
            return f"'{self.rng.choice(LABELS)}'{collation}"
        return self.rng.choice([super().value()] * 8 + ["cast(1 as integer)", "(0.1 + 0.2)"])

    def query(self):
        choice, condition = self.rng.choice, self.condition
        join = choice(["join", "cross join", "left join"])
        order = choice(["1, 2", "1, 2", "2, 1", "1 desc, 2", "1, 2 desc"])
        limit = choice(["", "", "limit 3", "limit 4 offset 2"])
        rows = ("select tree, node, parent, name, kind, weight, depth, is_leaf, subtree_size "
                f"from {{0}} a where {condition('a')}")
        return choice([
            f"{rows} order by {order} {limit}", f"{rows} order by {order} {limit}",
            f"select a.node, a.tree, b.tree, b.node from {{0}} a {join} {{0}} b "
            f"on {condition('b', 'a')} where a.tree = 0 and a.node < 9 order by 1, 3, 4 {limit}",
            f"select k.rowid, a.tree, a.node from keys k {join} {{0}} a on {condition('a', 'k')} "
            "order by 1, 2, 3",
            f"select k.rowid, a.tree, a.node from {{0}} a {choice(['right', 'full'])} join keys k "
            f"on {condition('a', 'k')} order by 1, 2, 3",
            f"select (select sum(b.node) from {{0}} b where {condition('b', 'a')}) from {{0}} a "
            "where a.node < 4 order by a.tree, a.node",
            f"select * from {{1}} where tree {choice(['=', '<', '>='])} {self.value()} order by 1"])


def random_tree(rng, size):
    nodes = []
    for _ in range(size):
        node = {"name": rng.choice([None, *LABELS]), "weight": rng.randrange(8) / 2,
                "kind": rng.choice(["oak", 1, 2.5, True, [1, 2], "\ud800"]), "children": []}
        if nodes:
            rng.choice(nodes)["children"].append(node)
        nodes.append(node)
    return json.dumps(nodes[0]) + "\n"


class Conditions(ShellTest):
    def copied(self, packed):
        """Statements that make `nodes` and `trees`, and real tables of their rows."""
        self.write("in.trpk", packed)
        return "\n".join([
            over_file("in.trpk", name="nodes"), over_file("in.trpk", "trees", name="trees"),
            "create table copy as select *, depth, is_leaf, subtree_size from nodes;",
            "create table real_trees as select * from trees;",
            *table_of_keys("0", "1", "'01'", "2.5", "7.0", "null", "'oak'", "'é'", "x'31'")])

    def test_random_queries_answer_as_a_real_table_does(self):
        rng = random.Random(1)
        forest = "".join(random_tree(rng, size) for size in (12, 9, 1, 15, 6, 10))
        # These have positions, and some are empty.
        binary = self.pack("(.(..))\n.\n((..)(.(..)))\n", "--from", "shape")
        for seed, level in enumerate(([], ["--fast"], ["--navigable"])):
            files = [self.pack(forest, "--block-size", "1000", *level) + binary,
                     self.pack(random_tree(rng, 40), *level)]
            for packed in files:
                generator = Queries(seed)
                queries = [generator.query() for _ in range(250)]
                pairs = [(query.format("nodes", "trees"), query.format("copy", "real_trees"))
                         for query in queries]
                with self.subTest(level):
                    self.check_same_answers(self.copied(packed), pairs)

    def test_only_children_with_positions_have_a_slot(self):
        for level in ("--fast", "--navigable"):
            self.write("in.trpk", self.pack("(a,b);", level) +
                       self.pack("((..)(..))", "--from", "shape", level))
            for clause in ("", "where node < 9"):
                self.assertEqual(self.rows(over_file("in.trpk") + f"select slot from t {clause};"),
                                 [(None,)] * 4 + [(0,), (1,)])

    def test_a_label_equals_whatever_sqlite_says_it_does(self):
        tree = {"children": [{"name": label} for label in LABELS]}
        operands = [f"'{label}'" for label in LABELS] + [
            "1", "1.0", "0", "2.5", "0.1 + 0.2", "9e999", "cast(1 as integer)", "cast(0 as real)",
            "cast(9e999 as real)", "'OAK' collate nocase", "'oak' collate rtrim", "x'31'", "null"]
        conditions = [f"name {sign} {operand}" for operand in operands for sign in ("=", "is")]
        conditions += [f"name in (select {column} from keys)" for column in "itrb"]
        conditions += ["(tree, name) in (select 0, t from keys)", "name in (1, '1', 'oak', null)",
                       "name collate nocase in ('OAK', 'x')"]
        for level in ("--fast", "--navigable"):
            self.check_same_answers(self.copied(self.pack(json.dumps(tree), level)), [
                [f"select node from {table} where {condition} order by 1"
                 for table in ("nodes", "copy")] for condition in conditions])
