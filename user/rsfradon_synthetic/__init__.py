"""Synthetic gathers whose answer is known, for the tests, benchmarks, examples and book.

gathers      NMO-corrected gathers of exact parabolas, the Ricker wavelet, and the score in dB
hyperbolas   a small raw CMP gather of seven primaries and four multiples
earth        marine CMP gathers from the wave equation, for a line source
basins       raw CMP gathers as they are recorded, from ten kinds of basin
marine_line  a 2-D streamer line, and in `predicted` its SRME model
land         land shots with ground roll
workloads    gathers of a realistic size, for timing

No generator uses a Radon operator. The subpackage `experiments` runs rsfradon on these gathers and
scores the results. Nothing here is part of the public interface, and names may change.
"""
