#include "read/reading.h"

namespace treepack {
namespace {

const std::string kLightGbm =
    "tree\nversion=v4\nnum_class=1\n\nTree=0\nnum_leaves=3\nsplit_feature=0 1\nthreshold=2.5 7.5\n"
    "left_child=1 -1\nright_child=-2 -3\nleaf_value=0.25 0.5 0.75\ninternal_value=0.1 0.2\n\n\n"
    "end of trees\n";

std::string light_gbm_with(std::string_view lines) {
  return replaced(kLightGbm, "\n\n\nend", "\n" + std::string(lines) + "\n\n\nend");
}

std::string xgboost(const std::string& members) {
  return replaced("{'learner':{'model':{'tree_info':[0],'trees':[{" + members + "}]}}}", "'", "\"");
}

// Slots 1 and 2 were pruned, and the root's children are in the other order.
const std::string kPruned =
    "'left_children':[4,-1,-1,-1,-1],'right_children':[3,-1,-1,-1,-1],'parents':[2147483647,3,3,0,"
    "0],"
    "'split_conditions':[5E-1,8E0,9E0,3E0,4E0]";
const std::string kPrunedTree =
    "{'nodeid':0,'split_conditions':0.5,'left':{'nodeid':4,'split_conditions':4},"
    "'right':{'nodeid':3,'split_conditions':3}}";

// Whether the digits are the source's or not is the converter's affair.
std::string model_of(const std::string& text) {
  return replaced(replaced(trees_of(text), "E0", ""), "5E-1", "0.5");
}

}  // namespace

TEST_CASE("LightGBM arrays become values of splits and leaves") {
  const std::string tree =
      "{'split_feature':0,'threshold':2.5,'value':0.1,'left':{'split_feature':1,'threshold':7.5,"
      "'value':0.2,'left':{'value':0.25},'right':{'value':0.75}},'right':{'value':0.5}}";
  CHECK(trees_of(kLightGbm) == tree);
  CHECK(stored_values(kLightGbm, "left_child") == 0);
  CHECK(trees_of(replaced(kLightGbm, "left_child=1 -1", "left_child=01  -1 ")) == tree);
  CHECK(trees_of(replaced(kLightGbm, "0.25 0.5", "0.25   0.5")) == tree);
  CHECK(trees_of(light_gbm_with("leaf_parent=1 0 1")) == tree);
  CHECK(trees_of(light_gbm_with("leaf_parent=1 1 1")).find("'leaf_parent':1") != std::string::npos);
}

TEST_CASE("a LightGBM tree may be one leaf") {
  CHECK(trees_of("tree\nnum_class=1\nTree=0\nnum_leaves=1\nsplit_feature=\nleft_child=\n"
                 "leaf_value=0.5\nleaf_weight=\ninternal_value=\nshrinkage=1\n") ==
        "{'value':0.5,'shrinkage':1}");
}

TEST_CASE("a LightGBM categorical split has its own words of the bit set") {
  const std::string text =
      replaced(light_gbm_with("decision_type=1 9\ncat_boundaries=0 2 3\ncat_threshold=5 6 7"),
               "2.5 7.5", "1 0");
  CHECK(trees_of(text) ==
        "{'split_feature':0,'value':0.1,'decision_type':1,'cat_threshold':[7],'left':{"
        "'split_feature':1,'value':0.2,'decision_type':9,'cat_threshold':[5,6],"
        "'left':{'value':0.25},'right':{'value':0.75}},'right':{'value':0.5}}");
  // Two splits that share a set: the tree keeps the arrays, and the splits their indexes.
  const std::string shared = trees_of(replaced(text, "threshold=1 0", "threshold=0 0"));
  CHECK(shared.find("'cat_boundaries':[0,2,3],'cat_threshold':[5,6,7]") != std::string::npos);
}

TEST_CASE("LightGBM linear leaves have their own terms") {
  const std::string trees = trees_of(
      light_gbm_with("num_features=2 0 1\nleaf_features=0 1   1  \nleaf_coeff=0.5 1.5   2.5  "));
  CHECK(
      trees.find("{'value':0.25,'num_features':2,'leaf_features':[0,1],'leaf_coeff':[0.5,1.5]}") !=
      std::string::npos);
  CHECK(trees.find("{'value':0.75,'num_features':1,'leaf_features':[1],'leaf_coeff':[2.5]}") !=
        std::string::npos);
}

TEST_CASE("a LightGBM tree that is not a tree is refused by number") {
  const auto fault_with = [](std::string_view old_text, std::string_view new_text) {
    return fault_of(replaced(kLightGbm, old_text, new_text));
  };
  CHECK(fault_with("=1 -1", "=2 -1") == "9:12: tree 0: the child index 2 is out of range");
  CHECK(fault_with("-2 -3", "-2 -4") == "10:16: tree 0: the child index -4 is out of range");
  CHECK(fault_with("=1 -1", "=1 0") ==
        "9:14: tree 0: the child index 0 leads to a node that is already in the tree");
  CHECK(fault_with("=1 -1", "=-1 1") == "9:1: tree 0: the root does not reach every node");
  CHECK(fault_with("2.5 7.5", "2.5") ==
        "8:1: tree 0: threshold has 1 value, but num_leaves=3 calls for 2");
  CHECK(fault_with("=1 -1", "=x -1") == "9:12: tree 0: 'x' in left_child is not a whole number");
  CHECK(pack_and_check(kLightGbm + "Tree=1\nnum_leaves=3\nleft_ch", lenient()).summary.trees == 1);
}

TEST_CASE("XGBoost's pruned slots survive, unseen") {
  CHECK(model_of(xgboost(kPruned)) == kPrunedTree);
  CHECK(stored_values(xgboost(kPruned), "left_children") == 0);
  CHECK(stored_values(xgboost(kPruned), "parents") == 0);
  CHECK(stored_values(xgboost(kPruned), "pruned split_conditions") == 2);
  CHECK(model_of(replaced(xgboost(kPruned), ",", ",\n  ")) == kPrunedTree);
  CHECK(model_of(xgboost(replaced(kPruned, "3,3,0,0", "3,3,0,1"))) == kPrunedTree);
  CHECK(model_of(xgboost(replaced(kPruned, "3,3,0,0", "3, 3,0,0"))) == kPrunedTree);
}

TEST_CASE("an XGBoost categorical split has its own categories") {
  const std::string sets =
      ",'categories':[1,4,7],'categories_segments':[0,2],'categories_sizes':[2,1],";
  CHECK(model_of(xgboost(kPruned + sets + "'categories_nodes':[0,3]")) ==
        "{'nodeid':0,'categories':[1,4],'split_conditions':0.5,"
        "'left':{'nodeid':4,'split_conditions':4},"
        "'right':{'nodeid':3,'categories':[7],'split_conditions':3}}");
  CHECK(model_of(xgboost(kPruned + sets + "'categories_nodes':[0,2]")).find("'categories':[1,4]") !=
        std::string::npos);
}

TEST_CASE("an XGBoost tree with several outputs has a list of weights at each node") {
  CHECK(model_of(xgboost("'left_children':[1,-1,-1],'right_children':[2,0,1],"
                         "'base_weights':[1,2,3,4,5,6],'tree_param':{'size_leaf_vector':'2'}")) ==
        "{'nodeid':0,'base_weights':[1,2],'left':{'nodeid':1,'base_weights':[3,4]},"
        "'right':{'nodeid':2,'base_weights':[5,6]}}");
}

TEST_CASE("an XGBoost tree that is not a tree is refused by number") {
  CHECK(fault_of(xgboost(replaced(kPruned, "[4,", "[5,"))) ==
        "1:65: tree 0: the child index 5 is out of range");
  CHECK(fault_of(xgboost(replaced(kPruned, "[4,", "[3,"))).ends_with("already in the tree"));
  CHECK(fault_of(xgboost(replaced(kPruned, ",4E0", "")))
            .ends_with("tree 0: split_conditions has 4 values, but left_children has 5"));
}

TEST_CASE("the links of an XGBoost dump are sides, and are not stored as ids") {
  const std::string text = replaced(
      "[{'nodeid':0,'yes':2,'no':1,'missing':1,'children':[{'nodeid':1,'leaf':1},"
      "{'nodeid':2,'leaf':2}]}]",
      "'", "\"");
  CHECK(trees_of(text) ==
        "{'nodeid':0,'yes':'right','missing':'left','left':{'nodeid':1,'leaf':1},"
        "'right':{'nodeid':2,'leaf':2}}");
  CHECK(stored_values(text, "no") == 0);
  CHECK(trees_of(replaced(text, ":1,\"ch", ":9,\"ch")).find("'missing':9") != std::string::npos);
}

}  // namespace treepack
