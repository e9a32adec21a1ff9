package dev.metropolis.internal.predict;

/**
 * Finds the 5% and 95% points of an array without sorting it. A subsample gives thresholds that
 * leave few values beyond them, and only those are searched (Floyd and Rivest, 1975).
 */
final class Intervals {
  static final double TAIL = 0.05;

  private static final int SUBSAMPLE = 128;
  private static final int THRESHOLD_RANK = 13;

  private final double[] work;

  Intervals(int capacity) {
    work = new double[capacity + 1];
  }

  /**
   * The lower point. If {@code whole}, it is one of the values, and else as R's quantile has it.
   */
  double low(double[] values, boolean whole) {
    return fromEnd(values, 1, whole);
  }

  double high(double[] values, boolean whole) {
    // Adding zero turns -0.0 into 0.0.
    return -fromEnd(values, -1, whole) + 0.0;
  }

  private double fromEnd(double[] values, double sign, boolean whole) {
    double place = (values.length - 1) * TAIL;
    int rank = (int) place;
    int count = 0;
    if (values.length >= 4 * SUBSAMPLE) {
      double threshold = threshold(values, sign);
      count = gather(values, sign, threshold);
    }
    if (count < rank + 2) {
      count = gather(values, sign, Double.POSITIVE_INFINITY);
    }
    double below = select(count, rank);
    if (whole || place == rank) {
      return below;
    }
    double above = Double.POSITIVE_INFINITY;
    for (int i = rank + 1; i < count; i++) {
      above = Math.min(above, work[i]);
    }
    return below == above || Double.isInfinite(below)
        ? below
        : below + (place - rank) * (above - below);
  }

  private double threshold(double[] values, double sign) {
    int stride = values.length / SUBSAMPLE;
    for (int i = 0; i < SUBSAMPLE; i++) {
      work[i] = sign * values[i * stride];
    }
    return select(SUBSAMPLE, THRESHOLD_RANK);
  }

  private int gather(double[] values, double sign, double threshold) {
    int count = 0;
    for (double value : values) {
      work[count] = sign * value;
      count += sign * value <= threshold ? 1 : 0;
    }
    return count;
  }

  /** Hoare's selection, which leaves the greater values after {@code rank}. */
  private double select(int count, int rank) {
    int from = 0;
    int to = count - 1;
    while (from < to) {
      double pivot = work[(from + to) >>> 1];
      int left = from;
      int right = to;
      while (left <= right) {
        while (work[left] < pivot) {
          left++;
        }
        while (work[right] > pivot) {
          right--;
        }
        if (left <= right) {
          double moved = work[left];
          work[left++] = work[right];
          work[right--] = moved;
        }
      }
      from = right < rank ? left : from;
      to = rank < left ? right : to;
    }
    return work[rank];
  }
}
