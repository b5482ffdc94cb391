"""Reach, dominators and minimum cuts on graphs given as arrays. It knows no roads."""
