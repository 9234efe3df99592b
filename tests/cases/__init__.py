"""Small jobs with known answers, which several test files and the tests of the rules share."""
