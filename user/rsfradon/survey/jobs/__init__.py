"""A program's work on a line: batches of gathers in, arrays and remarks out."""
