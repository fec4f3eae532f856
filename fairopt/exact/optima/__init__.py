"""All optimal clusterings, once one is proved: by the recursion over subsets, or by the engine's trees."""
