package dev.metropolis.internal.model.distribution;

import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** Standard random numbers that several distributions share, with the same bits on every JVM. */
final class Variates {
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
}
