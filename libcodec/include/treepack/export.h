/* Marks the symbols that the shared library exports. Valid as C and as C++. */
#ifndef TREEPACK_EXPORT_H
#define TREEPACK_EXPORT_H

#if defined(__GNUC__)
#define TREEPACK_EXPORT __attribute__((visibility("default")))
#else
#define TREEPACK_EXPORT
#endif

#endif
