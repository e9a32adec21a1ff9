package dev.metropolis.internal.model.graph;

import org.apache.commons.math3.util.FastMath;

/**
 * The normal distribution function, accurate far into both tails, by Mills' ratio R(x) = (1 -
 * Phi(x)) / phi(x). Commons Math's erfc iterates and underflows, and a censored likelihood calls it
 * for every row and proposal.
 */
public final class NormalTail {
  private static final double LOG_ROOT_TWO_PI = 0.5 * FastMath.log(2 * Math.PI);
  private static final double STEP = 0.125;
  private static final int ANCHORS = 96;
  private static final int TERMS = 13;
  private static final double[][] TAYLOR = taylorSeries();

  private NormalTail() {}

  public static double cdf(double x) {
    double tail = millsRatio(Math.abs(x)) * density(x);
    return x < 0 ? tail : 1 - tail;
  }

  static double density(double x) {
    return FastMath.exp(-0.5 * x * x - LOG_ROOT_TWO_PI);
  }

  static double logCdf(double x) {
    return x < 0
        ? FastMath.log(millsRatio(-x)) - 0.5 * x * x - LOG_ROOT_TWO_PI
        : SpecialFunctions.log1p(-cdf(-x));
  }

  static double logCdfSlope(double x) {
    return x < 0 ? 1 / millsRatio(-x) : density(x) / cdf(x);
  }

  private static double millsRatio(double x) {
    if (!(x < ANCHORS * STEP)) {
      return continuedFraction(x);
    }
    int anchor = (int) (x / STEP + 0.5);
    return polynomial(TAYLOR[anchor], x - anchor * STEP);
  }

  private static double continuedFraction(double x) {
    double denominator = x;
    for (int k = 16; k > 0; k--) {
      denominator = x + k / denominator;
    }
    return 1 / denominator;
  }

  /** R' = xR - 1 gives each series from one value, and is stable when followed towards zero. */
  private static double[][] taylorSeries() {
    double[][] series = new double[ANCHORS + 1][TERMS];
    double value = continuedFraction(ANCHORS * STEP);
    for (int anchor = ANCHORS; anchor >= 0; anchor--) {
      double x = anchor * STEP;
      double[] terms = series[anchor];
      terms[0] = value;
      terms[1] = x * value - 1;
      for (int k = 2; k < TERMS; k++) {
        terms[k] = (x * terms[k - 1] + terms[k - 2]) / k;
      }
      value = polynomial(terms, -STEP);
    }
    return series;
  }

  private static double polynomial(double[] terms, double x) {
    double sum = 0;
    for (int k = TERMS - 1; k >= 0; k--) {
      sum = sum * x + terms[k];
    }
    return sum;
  }
}
