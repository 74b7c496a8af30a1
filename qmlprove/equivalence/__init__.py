"""`equiv`: whether two circuits agree, exactly or in a weaker sense. None of it proves theorems."""
