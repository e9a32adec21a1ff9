package dev.metropolis.internal.stats;

import org.apache.commons.math3.special.Erf;

/**
 * Replaces draws by the normal quantiles of their ranks. Ties take their average rank. Metropolis
 * draws tie at random, so the loops use arithmetic where a branch would be mispredicted.
 */
final class NormalScores {
  /** A job's groups all have one shape, so the latest table is nearly always the one wanted. */
  private static volatile double[] latestTable = new double[0];

  private final Split split;
  private final int size;

  /** The score of a tie, by the sum of its first and last rank, counted from 0. */
  private final double[] table;

  private final double[] scores;
  private final long[] bits;
  private final int[] places;
  private final long[] distances;
  private final int[] foldedPlaces;
  private final int[] firstOfTie;

  NormalScores(Split split) {
    this.split = split;
    size = split.size();
    table = table(size);
    scores = new double[split.chains() * split.draws()];
    bits = new long[size];
    places = new int[size];
    distances = new long[size];
    foldedPlaces = new int[size];
    firstOfTie = new int[size];
  }

  /** Takes the draws to score, and returns whether they vary. */
  boolean load(SortedDraws sorted) {
    if (size == sorted.places.length) {
      System.arraycopy(sorted.places, 0, places, 0, size);
      for (int i = 0; i < size; i++) {
        bits[i] = Double.doubleToRawLongBits(sorted.values[i]);
      }
    } else {
      int kept = 0;
      for (int i = 0; i < sorted.places.length; i++) {
        if (!split.leavesOut(sorted.places[i])) {
          places[kept] = sorted.places[i];
          bits[kept++] = Double.doubleToRawLongBits(sorted.values[i]);
        }
      }
    }
    return bits[0] != bits[size - 1];
  }

  /** The scores of the draws, each in its draw's place. The next call overwrites them. */
  double[] bulk() {
    return score(bits, places);
  }

  /** The scores of the draws' distances from a finite median. This uses up what was loaded. */
  double[] folded(double median) {
    for (int i = 0; i < size; i++) {
      bits[i] = Double.doubleToRawLongBits(Math.abs(Double.longBitsToDouble(bits[i]) - median));
    }
    // The distances fall and then rise, so the greatest one left is always at an end.
    int left = 0;
    int right = size - 1;
    for (int rank = size - 1; rank >= 0; rank--) {
      long excess = bits[right] - bits[left];
      int takesLeft = (int) (excess >> 63);
      int taken = right + ((left - right) & takesLeft);
      distances[rank] = bits[taken];
      foldedPlaces[rank] = places[taken];
      left -= takesLeft;
      right -= 1 + takesLeft;
    }
    return score(distances, foldedPlaces);
  }

  private double[] score(long[] ascending, int[] origins) {
    int first = 0;
    for (int i = 1; i < size; i++) {
      first = Math.max(first, i & differ(ascending[i], ascending[i - 1]));
      firstOfTie[i] = first;
    }
    int last = size - 1;
    for (int i = size - 1; i >= 0; i--) {
      int start = firstOfTie[i];
      scores[origins[i]] = table[start + last];
      // Within a tie the shifted difference is huge; at its start it is zero.
      last = Math.min(last, (i - 1) | (start - i) >>> 1);
    }
    return scores;
  }

  /** All ones if the two differ, and otherwise zero. */
  private static int differ(long a, long b) {
    return (int) (((a - b) | (b - a)) >> 63);
  }

  private static double[] table(int size) {
    double[] table = latestTable;
    if (table.length != 2 * size - 1) {
      table = new double[2 * size - 1];
      for (int i = 0; i < size - 1; i++) {
        // Blom's offset: rank r of n stands at the probability (r - 3/8) / (n + 1/4).
        table[i] = Math.sqrt(2) * Erf.erfInv((i + 1.0 - size) / (size + 0.25));
        table[table.length - 1 - i] = -table[i];
      }
      latestTable = table;
    }
    return table;
  }
}
