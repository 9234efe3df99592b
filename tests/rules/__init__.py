"""The rules that decide from the data, with a switch for each and a job that needs it."""
