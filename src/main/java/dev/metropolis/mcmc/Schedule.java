package dev.metropolis.mcmc;

import java.io.Serializable;

/** How long chains run and which states they keep. Each method returns a changed copy. */
public final class Schedule implements Serializable {
  private static final long serialVersionUID = 1L;

  final int chains;
  final int draws;
  final int warmup;
  final int thin;
  final long seed;

  private Schedule(int chains, int draws, int warmup, int thin, long seed) {
    this.chains = atLeast(1, "chains", chains);
    this.draws = atLeast(1, "draws", draws);
    this.warmup = atLeast(0, "warmup", warmup);
    this.thin = atLeast(1, "thin", thin);
    this.seed = seed;
  }

  /** Chains that each keep {@code draws} states, after 1,000 steps of warm-up, with seed 1. */
  public static Schedule of(int chains, int draws) {
    return new Schedule(chains, draws, 1000, 1, 1);
  }

  /** The steps that each chain takes and discards first. */
  public Schedule warmup(int steps) {
    return new Schedule(chains, draws, steps, thin, seed);
  }

  /** The steps from one kept state to the next. */
  public Schedule thin(int steps) {
    return new Schedule(chains, draws, warmup, steps, seed);
  }

  public Schedule seed(long seed) {
    return new Schedule(chains, draws, warmup, thin, seed);
  }

  private static int atLeast(int least, String name, int value) {
    if (value < least) {
      throw new IllegalArgumentException(name + " must be at least " + least + ", not " + value);
    }
    return value;
  }
}
