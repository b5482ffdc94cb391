"""The summary's tables, as plain text that one template lays out."""
