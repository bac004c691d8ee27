shared bool job, sleepy, alarm;

// Sleeps, unless there is a job.
thread worker {
  sleepy = true;
  if (!job) {
    await(alarm);
  }
  assert(job);
}

// Rings only if that may be needed.
thread boss {
  job = true;
  if (sleepy) {
    alarm = true;
  }
}
