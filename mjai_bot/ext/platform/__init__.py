"""All that differs by compiler or system: vectors, atomics, threads, clock, memory."""
