// The readers. Each takes a scanner that stands after any byte-order mark, and hands over drafts
// for all of its text, or throws a SyntaxFault.
#pragma once

#include "read/scanner.h"

namespace treepack {

struct JsonPlan;

void read_newick(Scanner& in);
void read_nexus(Scanner& in);
void read_json(Scanner& in, const JsonPlan& plan);
void read_jplace(Scanner& in);
void read_shape_text(Scanner& in);
// Also reads S-expressions, if that is the draft's dialect.
void read_brackets(Scanner& in);
void read_conllu(Scanner& in);
// Also reads phyloXML, likewise.
void read_xml(Scanner& in);
void read_nexml(Scanner& in);
void read_table(Scanner& in);
void read_lightgbm(Scanner& in);
void read_xgboost(Scanner& in);

}  // namespace treepack
