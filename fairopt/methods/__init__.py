"""One module a method. `registry.py` lists them, and `method.py` says what each declares."""
