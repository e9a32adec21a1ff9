package dev.metropolis.internal.report;

import java.util.Arrays;

/** The autocorrelation within chains at lags 0, stride, 2 stride and so on; none if none moved. */
record Autocorrelation(int stride, double[] values) {
  private static final int LAGS = 30;

  static Autocorrelation of(double[][] chains, double ess) {
    int length = chains[0].length;
    int longest = length / 2;
    // Slow chains get lags far enough apart to show the decay.
    double decay = ess > 0 ? Math.min(longest, 2.0 * chains.length * length / ess) : 0;
    int stride = roundStride(decay / LAGS);
    double[] sums = new double[Math.min(LAGS, longest / stride) + 1];
    for (double[] chain : chains) {
      double mean = Arrays.stream(chain).map(draw -> draw - chain[0]).average().orElse(0);
      double[] centred = Arrays.stream(chain).map(draw -> draw - chain[0] - mean).toArray();
      for (int step = 0; step < sums.length; step++) {
        double sum = 0;
        for (int i = step * stride; i < length; i++) {
          sum += centred[i] * centred[i - step * stride];
        }
        sums[step] += sum;
      }
    }
    double[] values =
        sums[0] > 0 && Double.isFinite(sums[0])
            ? Arrays.stream(sums).map(sum -> Math.rint(1000 * sum / sums[0]) / 1000).toArray()
            : new double[0];
    return new Autocorrelation(stride, values);
  }

  /** The least of 1, 2, 5, 10, 20 and so on that reaches the wanted stride. */
  private static int roundStride(double wanted) {
    int decade = 1;
    while (5.0 * decade < wanted) {
      decade *= 10;
    }
    return decade >= wanted ? decade : 2.0 * decade >= wanted ? 2 * decade : 5 * decade;
  }
}
