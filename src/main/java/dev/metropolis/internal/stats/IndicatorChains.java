package dev.metropolis.internal.stats;

import java.util.Arrays;

/** Split chains of zeros and ones, 64 to a word, so that a lag's products are a count of bits. */
final class IndicatorChains extends HalfChains {
  /** Past this, unpacking the bits for an FFT is cheaper. */
  private static final int DIRECT_LAGS = 2048;

  private final long[][] words;
  private final int[] counts;

  /** The ones that the latest lag leaves without a partner, at both ends of each half. */
  private final int[] unpaired;

  private final RealChains fallback;

  /** The fallback's contents may be overwritten. */
  IndicatorChains(Split split, RealChains fallback) {
    super(split);
    this.fallback = fallback;
    words = new long[split.halves()][split.length() / Long.SIZE + 2];
    counts = new int[split.halves()];
    unpaired = new int[split.halves()];
  }

  /** Puts a one at each of a stretch of places. */
  IndicatorChains load(int[] places, int from, int to) {
    for (long[] half : words) {
      Arrays.fill(half, 0);
    }
    Arrays.fill(counts, 0);
    Arrays.fill(unpaired, 0);
    for (int i = from; i < to; i++) {
      int chain = places[i] / split.draws();
      int draw = places[i] - chain * split.draws();
      int second = (split.length() - 1 - draw) >>> 31;
      int position = draw - second * (split.draws() - split.length());
      if (position >= 0) {
        words[2 * chain + second][position / Long.SIZE] |= 1L << position;
        counts[2 * chain + second]++;
      }
    }
    for (int half = 0; half < counts.length; half++) {
      means[half] = (double) counts[half] / split.length();
    }
    return this;
  }

  @Override
  double autocovariance(int lag) {
    if (lag >= DIRECT_LAGS) {
      return (lag == DIRECT_LAGS ? fallback.load(unpack(), 1, 0) : fallback).autocovariance(lag);
    }
    int length = split.length();
    double sum = 0;
    for (int half = 0; half < words.length; half++) {
      if (lag > 0) {
        unpaired[half] += bit(half, lag - 1) + bit(half, length - lag);
      }
      double mean = means[half];
      sum +=
          pairs(words[half], lag)
              - mean * (2.0 * counts[half] - unpaired[half])
              + mean * mean * (length - lag);
    }
    return sum / split.size();
  }

  private static int pairs(long[] bits, int lag) {
    int skip = lag / Long.SIZE;
    int shift = lag % Long.SIZE;
    int pairs = 0;
    for (int i = 0; i + skip + 1 < bits.length; i++) {
      // Two shifts, because Java takes a shift by 64 as none.
      long later = bits[i + skip] >>> shift | (bits[i + skip + 1] << 1) << (63 - shift);
      pairs += Long.bitCount(bits[i] & later);
    }
    return pairs;
  }

  private int bit(int half, int position) {
    return (int) (words[half][position / Long.SIZE] >>> position) & 1;
  }

  private double[] unpack() {
    double[] draws = new double[split.chains() * split.draws()];
    for (int half = 0; half < words.length; half++) {
      int start = split.start(half);
      for (int position = 0; position < split.length(); position++) {
        draws[start + position] = bit(half, position);
      }
    }
    return draws;
  }
}
