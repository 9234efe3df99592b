"""Lists of traces with headers: SU, SEG-Y, and RSF with a tfile."""
