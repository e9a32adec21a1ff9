package dev.metropolis.internal.model.graph;

import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.util.FastMath;

/**
 * Functions in forms that stay accurate at extreme values. They rest on FastMath, which is plain
 * Java and so gives the same bits on every JVM. None allocates, as some of the library's do.
 */
public final class SpecialFunctions {
  private static final double STIRLING_FROM = 12;
  private static final int MAX_FACTORS = 16;
  private static final double LOG_ROOT_TWO_PI = 0.5 * FastMath.log(2 * Math.PI);

  private SpecialFunctions() {}

  public static double invLogit(double x) {
    return 1 / (1 + FastMath.exp(-x));
  }

  /** The quotient undoes the rounding of 1 + x (Goldberg, 1991, theorem 4). */
  static double log1p(double x) {
    double sum = 1 + x;
    return sum == 1 || sum == Double.POSITIVE_INFINITY ? x : FastMath.log(sum) * (x / (sum - 1));
  }

  /** a^b. Unless b is a small whole number, its relative error grows with |b log(a)|. */
  public static double power(double a, double b) {
    if (b == Math.rint(b) && Math.abs(b) <= MAX_FACTORS) {
      double product = 1;
      for (int factors = (int) Math.abs(b); factors > 0; factors--) {
        product *= a;
      }
      return b < 0 ? 1 / product : product;
    }
    return a > 0 && Double.isFinite(b) ? FastMath.exp(b * FastMath.log(a)) : StrictMath.pow(a, b);
  }

  /** log(1 + exp(x)). */
  public static double softplus(double x) {
    return Math.max(x, 0) + log1p(FastMath.exp(-Math.abs(x)));
  }

  public static double logSumExp(double a, double b) {
    double larger = Math.max(a, b);
    return Double.isInfinite(larger) ? larger : larger + softplus(-Math.abs(a - b));
  }

  /** log(1 - exp(x)) (Maechler, 2012). */
  static double log1mExp(double x) {
    return x > -0.693 ? FastMath.log(-StrictMath.expm1(x)) : log1p(-FastMath.exp(x));
  }

  static double log1pSquare(double x) {
    return Math.abs(x) > 1e150 ? 2 * FastMath.log(Math.abs(x)) : log1p(x * x);
  }

  /** log |Gamma(x)|. */
  public static double logGamma(double x) {
    if (x == Double.POSITIVE_INFINITY || (x <= 0 && x == Math.rint(x))) {
      return Double.POSITIVE_INFINITY;
    }
    if (x < 0) {
      return FastMath.log(Math.PI / Math.abs(FastMath.sin(angleFromPole(x)))) - logGamma(1 - x);
    }
    return x < STIRLING_FROM
        ? smallLogGamma(x)
        : (x - 0.5) * FastMath.log(x) - x + LOG_ROOT_TWO_PI + stirlingRemainder(x);
  }

  /** logGamma(x + n) - logGamma(x), which would cancel to noise for a large x. */
  static double logRising(double x, double n) {
    if (!(x >= STIRLING_FROM && n >= 0)) {
      return logGamma(x + n) - logGamma(x);
    }
    double leading = (x - 0.5) * log1p(n / x) + n * (FastMath.log(x + n) - 1);
    return leading + stirlingRemainder(x + n) - stirlingRemainder(x);
  }

  static double digamma(double x) {
    if (x <= 0) {
      return digamma(1 - x) - Math.PI / FastMath.tan(angleFromPole(x));
    }
    double shifted = x;
    double sum = 0;
    for (; shifted < STIRLING_FROM; shifted++) {
      sum -= 1 / shifted;
    }
    return sum + FastMath.log(shifted) - digammaRemainder(shifted);
  }

  /** digamma(x + n) - digamma(x). */
  static double logRisingSlope(double x, double n) {
    return x >= STIRLING_FROM && n >= 0
        ? log1p(n / x) + (digammaRemainder(x) - digammaRemainder(x + n))
        : digamma(x + n) - digamma(x);
  }

  /** Pi x, less whole half turns, which are taken off before rounding can blur a near pole. */
  private static double angleFromPole(double x) {
    return Math.PI * (x - Math.rint(x));
  }

  /** Steps by Gamma(x + 1) = x Gamma(x) to where a series for 1 / Gamma(1 + x) - 1 holds. */
  private static double smallLogGamma(double x) {
    if (x < 0.5) {
      return -log1p(Gamma.invGamma1pm1(x)) - FastMath.log(x);
    }
    double shifted = x - 1;
    double product = 1;
    for (; shifted > 1.5; shifted--) {
      product *= shifted;
    }
    return FastMath.log(product) - log1p(Gamma.invGamma1pm1(shifted));
  }

  private static double stirlingRemainder(double x) {
    double r = 1 / (x * x);
    return (1. / 12 - r * (1. / 360 - r * (1. / 1260 - r * (1. / 1680 - r / 1188)))) / x;
  }

  private static double digammaRemainder(double x) {
    double r = 1 / (x * x);
    return 0.5 / x + r * (1. / 12 - r * (1. / 120 - r * (1. / 252 - r * (1. / 240 - r / 132))));
  }
}
