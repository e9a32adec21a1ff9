package dev.metropolis.internal.model.distribution;

import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** Standard random numbers that several distributions share, with the same bits on every JVM. */
final class Variates {
  /** Up to this mean, a count is found by walking up its distribution function. */
  private static final double SMALL_MEAN = 40;

  private Variates() {}

  /** Uniform, and never 0 or 1. */
  static double openUnit(RandomGenerator rng) {
    return ((rng.nextLong() >>> 12) + 0.5) * 0x1p-52;
  }

  /** Gamma with a rate of 1 (Marsaglia and Tsang, 2000). */
  static double gamma(double shape, RandomGenerator rng) {
    if (!(shape > 0 && shape < Double.POSITIVE_INFINITY)) {
      return Double.NaN;
    }
    if (shape < 1) {
      return gamma(shape + 1, rng) * FastMath.exp(-rng.nextExponential() / shape);
    }
    double d = shape - 1. / 3;
    while (true) {
      double z = rng.nextGaussian();
      double root = 1 + z / Math.sqrt(9 * d);
      double v = root * root * root;
      if (v > 0 && -rng.nextExponential() <= 0.5 * z * z + d * (1 - v + FastMath.log(v))) {
        return d * v;
      }
    }
  }

  static double beta(double alpha, double beta, RandomGenerator rng) {
    double first = gamma(alpha, rng);
    double total = first + gamma(beta, rng);
    if (total == 0) {
      // Both shapes are so small that all the mass is at the two ends.
      return openUnit(rng) * (alpha + beta) < alpha ? 1 : 0;
    }
    return first / total;
  }

  /** Jumps over most of a large count by the time of one event (Ahrens and Dieter, 1974). */
  static double poisson(double mean, RandomGenerator rng) {
    if (!(mean < Double.POSITIVE_INFINITY)) {
      return mean;
    }
    if (mean > SMALL_MEAN) {
      double events = Math.floor(mean - 3 * Math.sqrt(mean));
      double time = gamma(events, rng);
      return time <= mean
          ? events + poisson(mean - time, rng)
          : binomial(events - 1, mean / time, rng);
    }
    double mass = FastMath.exp(-mean);
    double count = 0;
    for (double left = openUnit(rng) - mass; left > 0 && mass > 0; left -= mass) {
      mass *= mean / ++count;
    }
    return count;
  }

  /** Splits many trials at the order statistic that is expected to fall at {@code chance}. */
  static double binomial(double trials, double chance, RandomGenerator rng) {
    if (chance > 0.5) {
      return trials - binomial(trials, 1 - chance, rng);
    }
    if (trials * chance > SMALL_MEAN) {
      double rank = Math.floor(trials * chance);
      double split = beta(rank, trials + 1 - rank, rng);
      return split <= chance
          ? rank + binomial(trials - rank, (chance - split) / (1 - split), rng)
          : binomial(rank - 1, chance / split, rng);
    }
    double odds = chance / (1 - chance);
    double mass = FastMath.exp(trials * FastMath.log1p(-chance));
    double count = 0;
    for (double left = openUnit(rng) - mass; left > 0 && mass > 0 && count < trials; left -= mass) {
      mass *= odds * (trials - count) / (count + 1);
      count++;
    }
    return count;
  }
}
