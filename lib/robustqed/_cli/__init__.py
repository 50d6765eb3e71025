"""The `robustqed` command: arguments and printing, nothing else."""
