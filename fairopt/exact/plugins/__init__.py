"""The methods of the engine, one folder each. `registry.py` lists them."""
