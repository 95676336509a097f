"""One module for each subcommand of ``sangis``."""
