"""The job of sfdrt, whose kernel is a matrix at each frequency."""
