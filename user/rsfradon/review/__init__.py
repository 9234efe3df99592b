"""Warnings, and the picture of qc=."""
