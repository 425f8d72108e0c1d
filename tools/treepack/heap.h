// The process's memory allocator. Its settings are the program's to choose, never the library's.
#pragma once

namespace treepack::cli {

// Makes memory cheap to get again and again, as coding one block after another does. With the
// default settings a quarter of the time goes to page faults. Call it before starting any thread.
void tune_heap();

}  // namespace treepack::cli
