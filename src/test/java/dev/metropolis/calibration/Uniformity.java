package dev.metropolis.calibration;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.inference.ChiSquareTest;

/** Tests that ranks from 0 to 99 are uniform. */
final class Uniformity {
  static final int RANKS = 100;

  private static final int BINS = 20;

  private Uniformity() {}

  /**
   * Three tests, joined by Bonferroni's rule: a shift, which shows bias; too many or few extreme
   * ranks, which shows a wrong spread; and a chi-squared test for anything else.
   */
  static double pValue(int[] ranks) {
    long[] counts = new long[BINS];
    Arrays.stream(ranks).forEach(rank -> counts[rank * BINS / RANKS]++);
    double[] even = new double[BINS];
    Arrays.fill(even, 1);
    double anything = new ChiSquareTest().chiSquareTest(even, counts);
    return Math.min(1, 3 * Math.min(anything, Math.min(moment(ranks, 1), moment(ranks, 2))));
  }

  private static double moment(int[] ranks, int power) {
    double[] scores = new double[RANKS];
    Arrays.setAll(scores, rank -> Math.pow(rank - (RANKS - 1) / 2.0, power));
    double mean = Arrays.stream(scores).sum() / RANKS;
    double variance = Arrays.stream(scores).map(score -> Math.pow(score - mean, 2)).sum() / RANKS;
    double excess = Arrays.stream(ranks).mapToDouble(rank -> scores[rank] - mean).sum();
    return Erf.erfc(Math.abs(excess) / Math.sqrt(2 * variance * ranks.length));
  }
}
