"""This package has what every command needs to run: progress, notices, counts, limits, processes and safe writing."""
