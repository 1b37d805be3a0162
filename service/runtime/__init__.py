"""What a job runs in: child processes, limits, progress, logs and working folders."""
