package dev.metropolis.internal.density.lanes;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Arithmetic on the first {@code n} lanes of arrays. */
public final class Arithmetic {
  private static final double[] ONES = DoubleStream.generate(() -> 1).limit(Lanes.WIDTH).toArray();

  private Arithmetic() {}

  public static void add(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] + b[i];
    }
  }

  public static void subtract(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] - b[i];
    }
  }

  public static void multiply(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] * b[i];
    }
  }

  public static void divide(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] / b[i];
    }
  }

  public static void divide(double a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a / b[i];
    }
  }

  public static void abs(double[] x, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.abs(x[i]);
    }
  }

  public static void sqrt(double[] x, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.sqrt(x[i]);
    }
  }

  /** out = scale x + offset. */
  public static void affine(double scale, double[] x, double offset, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.fma(scale, x[i], offset);
    }
  }

  /** sum += scale x. */
  public static void addScaled(double scale, double[] x, double[] sum, int n) {
    for (int i = 0; i < n; i++) {
      sum[i] = Math.fma(scale, x[i], sum[i]);
    }
  }

  /** sum += a b. */
  public static void addProduct(double[] a, double[] b, double[] sum, int n) {
    for (int i = 0; i < n; i++) {
      sum[i] = Math.fma(a[i], b[i], sum[i]);
    }
  }

  /** out = offset + the sum of scales[k] vectors[k], in as few passes as will vectorise. */
  public static void combine(
      double offset, double[] scales, double[][] vectors, int count, double[] out, int n) {
    int k = Math.min(count, 3);
    switch (k) {
      case 0 -> Arrays.fill(out, 0, n, offset);
      case 1 -> affine(scales[0], vectors[0], offset, out, n);
      case 2 -> setTwo(offset, scales[0], vectors[0], scales[1], vectors[1], out, n);
      default -> setThree(offset, scales, vectors, out, n);
    }
    for (; k + 3 <= count; k += 3) {
      addThree(scales, vectors, k, out, n);
    }
    if (k + 2 == count) {
      addTwo(scales[k], vectors[k], scales[k + 1], vectors[k + 1], out, n);
    } else if (k + 1 == count) {
      addScaled(scales[k], vectors[k], out, n);
    }
  }

  /** Four running sums hide the latency of addition, which no JIT may reorder. */
  public static double dot(double[] a, double[] b, int n) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i < n - 3; i += 4) {
      first = Math.fma(a[i], b[i], first);
      second = Math.fma(a[i + 1], b[i + 1], second);
      third = Math.fma(a[i + 2], b[i + 2], third);
      fourth = Math.fma(a[i + 3], b[i + 3], fourth);
    }
    for (; i < n; i++) {
      first = Math.fma(a[i], b[i], first);
    }
    return (first + second) + (third + fourth);
  }

  public static double sum(double[] x, int n) {
    return dot(x, ONES, n);
  }

  private static void setTwo(
      double offset, double a, double[] x, double b, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.fma(b, y[i], Math.fma(a, x[i], offset));
    }
  }

  private static void addTwo(double a, double[] x, double b, double[] y, double[] sum, int n) {
    for (int i = 0; i < n; i++) {
      sum[i] = Math.fma(b, y[i], Math.fma(a, x[i], sum[i]));
    }
  }

  private static void setThree(
      double offset, double[] scales, double[][] vectors, double[] out, int n) {
    double a = scales[0];
    double b = scales[1];
    double c = scales[2];
    double[] x = vectors[0];
    double[] y = vectors[1];
    double[] z = vectors[2];
    for (int i = 0; i < n; i++) {
      out[i] = Math.fma(c, z[i], Math.fma(b, y[i], Math.fma(a, x[i], offset)));
    }
  }

  private static void addThree(double[] scales, double[][] vectors, int k, double[] sum, int n) {
    double a = scales[k];
    double b = scales[k + 1];
    double c = scales[k + 2];
    double[] x = vectors[k];
    double[] y = vectors[k + 1];
    double[] z = vectors[k + 2];
    for (int i = 0; i < n; i++) {
      sum[i] = Math.fma(c, z[i], Math.fma(b, y[i], Math.fma(a, x[i], sum[i])));
    }
  }
}
