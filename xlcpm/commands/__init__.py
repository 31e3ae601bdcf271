"""One module for each job, and the `table` of them. The command line, the ribbon and the formulas come here.

A job's `run` reads a book and returns an `Outcome`. It writes nothing.
"""
