"""The proof format and its checker. Imports no solver and shares no code with the cuts."""
