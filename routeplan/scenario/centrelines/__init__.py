"""What the columns of a file of road centrelines mean."""
