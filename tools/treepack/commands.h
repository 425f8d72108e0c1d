// The table of commands.
#pragma once

#include <memory>
#include <vector>

#include "command.h"

namespace treepack::cli {

std::unique_ptr<Command> make_pack_command();
std::unique_ptr<Command> make_unpack_command();
std::unique_ptr<Command> make_repack_command();
std::unique_ptr<Command> make_extract_command();
std::unique_ptr<Command> make_clades_command();
std::unique_ptr<Command> make_consensus_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_dump_command();
std::unique_ptr<Command> make_verify_command();
std::unique_ptr<Command> make_recover_command();
std::unique_ptr<Command> make_rank_command();
std::unique_ptr<Command> make_unrank_command();
std::unique_ptr<Command> make_count_command();
std::unique_ptr<Command> make_list_command();
std::unique_ptr<Command> make_random_command();

// In the order that help lists them.
std::vector<std::unique_ptr<Command>> all_commands();

}  // namespace treepack::cli
