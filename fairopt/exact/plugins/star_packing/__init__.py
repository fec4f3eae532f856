"""A first bound on large graphs, by packing stars."""
