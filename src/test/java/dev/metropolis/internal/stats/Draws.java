package dev.metropolis.internal.stats;

import java.util.Random;

/** Simulated chains with a standard normal marginal. */
final class Draws {
  private Draws() {}

  /** An AR(1) chain in which a share of the draws repeat the one before, as after a rejection. */
  static double[] sticky(int size, double correlation, double repeats, long seed) {
    Random random = new Random(seed);
    double[] draws = new double[size];
    double draw = random.nextGaussian();
    for (int i = 0; i < size; i++) {
      if (random.nextDouble() >= repeats) {
        draw =
            correlation * draw + Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
      }
      draws[i] = draw;
    }
    return draws;
  }
}
