package dev.metropolis.internal.spark;

/** Times the steps of a run, for run.json. */
final class Stopwatch {
  private long last = System.nanoTime();

  /** Seconds since the last lap, to the millisecond. */
  double lap() {
    long before = last;
    last = System.nanoTime();
    return Math.round((last - before) / 1e6) / 1e3;
  }
}
