"""The library: functions on arrays and m8r files, and the operator."""
