package dev.metropolis.internal.model.distribution;

/**
 * The regularised incomplete gamma and beta functions. Unlike a library's, they take their leading
 * factor from the caller, who has it from a density: prediction calls them for every row and draw,
 * and that factor is most of their cost.
 */
final class Incomplete {
  private static final double TOLERANCE = 1e-12;
  private static final int MAX_TERMS = 1_000_000;

  private Incomplete() {}

  /** The upper or lower function, where {@code kernel} is x^a exp(-x) / Gamma(a). */
  static double gamma(boolean upper, double a, double x, double kernel) {
    boolean belowBulk = x < a + 1;
    double far = kernel == 0 ? 0 : kernel * (belowBulk ? gammaSeries(a, x) : gammaFraction(a, x));
    return upper == belowBulk ? 1 - far : far;
  }

  /** I_x(a, b), where {@code rest} is 1 - x, and {@code kernel} is x^a rest^b / B(a, b). */
  static double beta(double a, double b, double x, double rest, double kernel) {
    if (x * (b + 1) < rest * (a + 1)) {
      return kernel == 0 ? 0 : kernel * betaFraction(a, b, x);
    }
    return kernel == 0 ? 1 : 1 - kernel * betaFraction(b, a, rest);
  }

  private static double gammaSeries(double a, double x) {
    double term = 1 / a;
    double sum = term;
    for (int k = 1; k < MAX_TERMS && term > TOLERANCE * sum; k++) {
      term *= x / (a + k);
      sum += term;
    }
    return sum;
  }

  /** Both fractions are summed by the differences of their convergents (Steed's method). */
  private static double gammaFraction(double a, double x) {
    double ratio = 1 / (x + 1 - a);
    double change = ratio;
    double sum = change;
    for (int k = 1; k < MAX_TERMS && Math.abs(change) > TOLERANCE * sum; k++) {
      double carried = k * (a - k) * ratio;
      ratio = 1 / (x + 2 * k + 1 - a + carried);
      change *= -carried * ratio;
      sum += change;
    }
    return sum;
  }

  private static double betaFraction(double a, double b, double x) {
    double ratio = 1;
    double change = 1;
    double sum = 1;
    for (int m = 0; m < MAX_TERMS; m++) {
      double odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)) * ratio;
      ratio = 1 / (1 + odd);
      double first = -change * odd * ratio;
      double even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)) * ratio;
      ratio = 1 / (1 + even);
      change = -first * even * ratio;
      sum += first + change;
      if (!(Math.abs(first) + Math.abs(change) > TOLERANCE * sum)) {
        break;
      }
    }
    return sum / a;
  }
}
