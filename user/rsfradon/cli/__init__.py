"""The command line. Only this package and rsfio touch argv or streams."""
