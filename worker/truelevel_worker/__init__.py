"""Run jobs outside the web process: a supervisor, and under it one process for each job that can run at once."""
