"""The quirks of HiGHS, CBC and PuLP."""
