package dev.metropolis.internal.report;

import java.util.Arrays;

/** A histogram and a kernel estimate over one range, both on the scale of a density times it. */
record Density(double from, double to, double[] histogram, double[] curve) {
  private static final int BINS = 40;
  private static final int CELLS_A_BIN = 3;
  private static final int CELLS = BINS * CELLS_A_BIN;

  /** Draws with fewer distinct values than this get no curve. */
  private static final int LEAST_DISTINCT = 20;

  static Density of(double[][] chains, double ess) {
    double[] sorted = Arrays.stream(chains).flatMapToDouble(Arrays::stream).sorted().toArray();
    double low = quantile(sorted, 0.025);
    double high = quantile(sorted, 0.975);
    // A few far draws must not squeeze the rest into one bin.
    double reach = high > low ? (high - low) / 2 : Double.POSITIVE_INFINITY;
    double from = Math.max(sorted[0], low - reach);
    double to = Math.min(sorted[sorted.length - 1], high + reach);
    if (from == to) {
      double room = from == 0 ? 1 : Math.abs(from) / 10;
      from -= room;
      to += room;
    }
    double[] cells = new double[CELLS];
    int distinct = 0;
    for (int i = 0; i < sorted.length; i++) {
      distinct += i == 0 || sorted[i] != sorted[i - 1] ? 1 : 0;
      if (sorted[i] >= from && sorted[i] <= to) {
        int cell = (int) ((sorted[i] - from) / (to - from) * CELLS);
        cells[Math.min(CELLS - 1, cell)] += (double) CELLS / sorted.length;
      }
    }
    double[] histogram = new double[BINS];
    for (int cell = 0; cell < CELLS; cell++) {
      histogram[cell / CELLS_A_BIN] += cells[cell] / CELLS_A_BIN;
    }
    double width = bandwidth(sorted, ess > 1 ? ess : sorted.length) / (to - from) * CELLS;
    double[] curve = distinct < LEAST_DISTINCT ? new double[0] : smooth(cells, Math.max(1, width));
    return new Density(from, to, thousandths(histogram), thousandths(curve));
  }

  /** Silverman's rule, narrowed by a third so that it does not merge nearby modes. */
  private static double bandwidth(double[] sorted, double ess) {
    double spread = (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 1.34;
    double range = quantile(sorted, 0.975) - quantile(sorted, 0.025);
    return 0.6 * Math.min(spread, range / 3.92) * StrictMath.pow(ess, -0.2);
  }

  /** Mass that would spill over an end is reflected, which suits a bounded parameter. */
  private static double[] smooth(double[] cells, double width) {
    double[] curve = new double[CELLS];
    for (int offset = 1 - CELLS; offset < CELLS; offset++) {
      double z = offset / width;
      double weight = StrictMath.exp(-z * z / 2) / (width * Math.sqrt(2 * Math.PI));
      for (int cell = 0; cell < CELLS; cell++) {
        int source = cell + offset;
        int reflected = source < 0 ? -1 - source : Math.min(source, 2 * CELLS - 1 - source);
        curve[cell] += weight * cells[reflected];
      }
    }
    return curve;
  }

  private static double quantile(double[] sorted, double probability) {
    return sorted[(int) Math.round(probability * (sorted.length - 1))];
  }

  private static double[] thousandths(double[] values) {
    return Arrays.stream(values).map(value -> Math.rint(1000 * value) / 1000).toArray();
  }
}
