#include "commands.h"

namespace treepack::cli {

std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  commands.push_back(make_pack_command());
  commands.push_back(make_unpack_command());
  commands.push_back(make_repack_command());
  commands.push_back(make_extract_command());
  commands.push_back(make_clades_command());
  commands.push_back(make_consensus_command());
  commands.push_back(make_info_command());
  commands.push_back(make_dump_command());
  commands.push_back(make_verify_command());
  commands.push_back(make_recover_command());
  commands.push_back(make_rank_command());
  commands.push_back(make_unrank_command());
  commands.push_back(make_count_command());
  commands.push_back(make_list_command());
  commands.push_back(make_random_command());
  return commands;
}

}  // namespace treepack::cli
