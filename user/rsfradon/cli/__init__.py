"""The command line: argv, progress and exit statuses."""
