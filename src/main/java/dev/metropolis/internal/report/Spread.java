package dev.metropolis.internal.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** A histogram of one diagnostic over groups, with an open bin at each end. */
final class Spread implements Serializable {
  private static final long serialVersionUID = 1L;

  private final double[] edges;
  private final long[] counts;
  private long undefined;

  /** The limit is always an edge, so no bin mixes groups that met it with groups that did not. */
  private Spread(double limit, double... edges) {
    this.edges =
        DoubleStream.concat(DoubleStream.of(limit), Arrays.stream(edges))
            .sorted()
            .distinct()
            .toArray();
    counts = new long[this.edges.length + 1];
  }

  static Spread ofRhat(double limit) {
    return new Spread(
        limit, 1, 1.001, 1.002, 1.003, 1.004, 1.005, 1.006, 1.007, 1.008, 1.009, 1.01, 1.02, 1.05,
        1.1, 1.2, 1.5, 2);
  }

  static Spread ofEss(double limit) {
    return new Spread(
        limit, 10, 20, 50, 100, 200, 300, 400, 600, 800, 1000, 1500, 2000, 2500, 3000, 4000, 10_000,
        100_000);
  }

  void add(double value) {
    if (Double.isNaN(value)) {
      undefined++;
    } else {
      int found = Arrays.binarySearch(edges, value);
      counts[found >= 0 ? found + 1 : -found - 1]++;
    }
  }

  void merge(Spread other) {
    Arrays.setAll(counts, bin -> counts[bin] + other.counts[bin]);
    undefined += other.undefined;
  }

  Bins bins() {
    return new Bins(edges, counts, undefined);
  }

  record Bins(double[] edges, long[] counts, long undefinedCount) {}
}
