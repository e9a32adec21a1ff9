package dev.metropolis.internal.model.graph;

import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.util.FastMath;

/**
 * Functions in forms that stay accurate at extreme values. They rest on FastMath, which is plain
 * Java and so gives the same bits on every JVM.
 */
public final class SpecialFunctions {
  private static final double STIRLING_FROM = 12;
  private static final double LOG_ROOT_TWO_PI = 0.5 * FastMath.log(2 * Math.PI);

  private SpecialFunctions() {}

  public static double invLogit(double x) {
    return 1 / (1 + FastMath.exp(-x));
  }

  /** log(1 + exp(x)). */
  public static double softplus(double x) {
    return Math.max(x, 0) + FastMath.log1p(FastMath.exp(-Math.abs(x)));
  }

  public static double logSumExp(double a, double b) {
    double larger = Math.max(a, b);
    return Double.isInfinite(larger) ? larger : larger + softplus(-Math.abs(a - b));
  }

  /** log(1 - exp(x)) (Maechler, 2012). */
  static double log1mExp(double x) {
    return x > -0.693 ? FastMath.log(-FastMath.expm1(x)) : FastMath.log1p(-FastMath.exp(x));
  }

  static double log1pSquare(double x) {
    return Math.abs(x) > 1e150 ? 2 * FastMath.log(Math.abs(x)) : FastMath.log1p(x * x);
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
        ? Gamma.logGamma(x)
        : (x - 0.5) * FastMath.log(x) - x + LOG_ROOT_TWO_PI + stirlingRemainder(x);
  }

  /** logGamma(x + n) - logGamma(x), which would cancel to noise for a large x. */
  static double logRising(double x, double n) {
    if (!(x >= STIRLING_FROM && n >= 0)) {
      return logGamma(x + n) - logGamma(x);
    }
    double leading = (x - 0.5) * FastMath.log1p(n / x) + n * (FastMath.log(x + n) - 1);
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
        ? FastMath.log1p(n / x) + (digammaRemainder(x) - digammaRemainder(x + n))
        : digamma(x + n) - digamma(x);
  }

  /** Pi x, less whole half turns, which are taken off before rounding can blur a near pole. */
  private static double angleFromPole(double x) {
    return Math.PI * (x - Math.rint(x));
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
