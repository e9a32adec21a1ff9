package dev.metropolis.internal.density.lanes;

import static java.lang.Math.fma;

import dev.metropolis.internal.model.graph.Op;
import java.util.Arrays;

/**
 * A sum of logarithms as the logarithm of a product, for softplus(x) and log(1 + x^2). Every factor
 * is at least 1, so the product can only overflow, which shows. Each term has an absolute error
 * near 1e-14; a sum too small to bear that is not {@link #isAccurate accurate}.
 */
public final class LogProduct {
  private static final double LEAST_MEAN_TERM = 1e-6;

  private final Lanes lanes;
  private final double[] product = new double[Lanes.WIDTH];
  private final double[] twicePositive = new double[Lanes.WIDTH];
  private final double[] scratch = new double[Lanes.WIDTH];

  public LogProduct(Lanes lanes) {
    this.lanes = lanes;
    Arrays.fill(product, 1);
  }

  public static boolean serves(Op op) {
    return op == Op.SOFTPLUS || op == Op.LOG1P_SQUARE;
  }

  /** How many factors one product may take. Softplus's are at most 2; the other's are unbounded. */
  public static int capacity(Op op) {
    return op == Op.SOFTPLUS ? 1000 : 32;
  }

  public static boolean isAccurate(double sum, double totalWeight) {
    return sum > LEAST_MEAN_TERM * totalWeight && sum < Double.POSITIVE_INFINITY;
  }

  public void include(Op op, double[] x, int n) {
    if (op == Op.SOFTPLUS) {
      // softplus(x) = max(x, 0) + log(1 + 1 / exp(|x|)), and exp(|x|) = exp(|x| / 64)^64.
      rootOfExp(x, scratch, n);
      includeReciprocal(scratch, product, n);
      addTwicePositive(x, twicePositive, n);
    } else {
      includeSquare(x, product, n);
    }
  }

  /** Adds the weighted sum of what was included, and starts a new product. */
  public void flush(double weight, double[] sum, int n) {
    lanes.log(product, scratch, n);
    Arithmetic.addScaled(0.5, twicePositive, scratch, n);
    Arithmetic.addScaled(weight, scratch, sum, n);
    Arrays.fill(product, 0, n, 1);
    Arrays.fill(twicePositive, 0, n, 0);
  }

  /** The series falls short for a large |x|, but only where 1 / exp(|x|) no longer counts. */
  private static void rootOfExp(double[] x, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      double a = Math.abs(x[i]);
      double p = fma(fma(0x1p-48 / 40320, a, 0x1p-42 / 5040), a, 0x1p-36 / 720);
      p = fma(fma(fma(p, a, 0x1p-30 / 120), a, 0x1p-24 / 24), a, 0x1p-18 / 6);
      out[i] = fma(fma(fma(p, a, 0x1p-12 / 2), a, 0x1p-6), a, 1);
    }
  }

  private static void includeReciprocal(double[] root, double[] product, int n) {
    for (int i = 0; i < n; i++) {
      double e = root[i] * root[i];
      e *= e;
      e *= e;
      e *= e;
      e *= e;
      product[i] += product[i] / (e * e);
    }
  }

  private static void addTwicePositive(double[] x, double[] sum, int n) {
    for (int i = 0; i < n; i++) {
      sum[i] += x[i] + Math.abs(x[i]);
    }
  }

  private static void includeSquare(double[] x, double[] product, int n) {
    for (int i = 0; i < n; i++) {
      product[i] = fma(product[i], x[i] * x[i], product[i]);
    }
  }
}
