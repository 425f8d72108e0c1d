"""A plain, slow decoder of the treepack format that follows the specification page by page."""
