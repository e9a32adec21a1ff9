package dev.metropolis.internal.sampler.search;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * Small symmetric matrices as plain arrays. Commons Math's Cholesky has an absolute threshold and
 * reports by exception, and neither suits a step that every group takes many times.
 */
public final class Matrices {
  private Matrices() {}

  /** The lower factor, as rows that end at the diagonal. Reads only the lower triangle. */
  public static Optional<double[][]> cholesky(double[][] symmetric) {
    double[][] lower = new double[symmetric.length][];
    for (int i = 0; i < lower.length; i++) {
      lower[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        double rest = symmetric[i][j];
        for (int k = 0; k < j; k++) {
          rest -= lower[i][k] * lower[j][k];
        }
        lower[i][j] = j < i ? rest / lower[j][j] : Math.sqrt(rest);
      }
      if (!(lower[i][i] > 0 && lower[i][i] < Double.POSITIVE_INFINITY)) {
        return Optional.empty();
      }
    }
    return Optional.of(lower);
  }

  /** The matrix with the same eigenvectors, and each eigenvalue changed. It must be finite. */
  public static double[][] mapEigenvalues(double[][] symmetric, DoubleUnaryOperator change) {
    int d = symmetric.length;
    double[][] exact = new double[d][d];
    for (int i = 0; i < d; i++) {
      for (int j = 0; j < d; j++) {
        exact[i][j] = 0.5 * (symmetric[i][j] + symmetric[j][i]);
      }
    }
    EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(exact, false));
    double[][] result = new double[d][d];
    for (int k = 0; k < d; k++) {
      double value = change.applyAsDouble(eigen.getRealEigenvalue(k));
      double[] vector = eigen.getEigenvector(k).toArray();
      for (int i = 0; i < d; i++) {
        for (int j = 0; j < d; j++) {
          result[i][j] += value * vector[i] * vector[j];
        }
      }
    }
    return result;
  }

  public static double[][] product(double[][] a, double[][] b) {
    double[][] result = new double[a.length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int k = 0; k < a[i].length; k++) {
        for (int j = 0; j < b[k].length; j++) {
          result[i][j] += a[i][k] * b[k][j];
        }
      }
    }
    return result;
  }

  public static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  public static boolean isFinite(double[][] matrix) {
    return Arrays.stream(matrix).allMatch(Matrices::isFinite);
  }

  /** a + scale b, as a new array. */
  public static double[] plus(double[] a, double scale, double[] b) {
    double[] sum = new double[a.length];
    for (int j = 0; j < sum.length; j++) {
      sum[j] = a[j] + scale * b[j];
    }
    return sum;
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      sum += a[j] * b[j];
    }
    return sum;
  }
}
