"""The binary problems, and the oracle through which the methods see them."""
