package dev.metropolis.internal.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * Evenly spaced draws of the first chains, each as a whole number of steps above the least. All of
 * a group's traces take the same draws, so two of them also make a pair plot.
 */
record Trace(int chainCount, int drawCount, int stride, double least, double step, int[][] chains) {
  private static final int POINTS = 1200;
  private static final int CHAINS = 8;
  private static final int STEPS = 9999;

  static Trace of(double[][] draws) {
    int length = draws[0].length;
    int shown = Math.min(draws.length, Math.max(CHAINS, POINTS / length));
    int stride = (length - 1) / (POINTS / shown) + 1;
    double[][] kept = new double[shown][(length - 1) / stride + 1];
    for (int chain = 0; chain < shown; chain++) {
      double[] all = draws[chain];
      Arrays.setAll(kept[chain], i -> all[i * stride]);
    }
    DoubleSummaryStatistics range =
        Arrays.stream(kept).flatMapToDouble(Arrays::stream).summaryStatistics();
    double least = range.getMin();
    double step = (range.getMax() - least) / STEPS;
    int[][] steps = new int[shown][];
    Arrays.setAll(
        steps,
        chain ->
            Arrays.stream(kept[chain])
                .mapToInt(draw -> (int) Math.round((draw - least) / step))
                .toArray());
    return new Trace(draws.length, length, stride, least, step, steps);
  }
}
