"""One module for each subcommand, with ``HELP``, ``add_arguments(parser)`` and ``run(arguments)``.

They import the rest of SanGIS inside ``run``, which keeps ``sangis --help`` quick.
"""
