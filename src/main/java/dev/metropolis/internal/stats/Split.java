package dev.metropolis.internal.stats;

/** Chains cut in halves, so that a drift shows as disagreement. An odd middle draw is left out. */
record Split(int chains, int draws) {
  int halves() {
    return 2 * chains;
  }

  /** The draws in each half. */
  int length() {
    return draws / 2;
  }

  /** The draws in all halves. */
  int size() {
    return halves() * length();
  }

  /** Where a half starts among all the draws. */
  int start(int half) {
    return half / 2 * draws + half % 2 * (draws - length());
  }

  boolean leavesOut(int place) {
    return draws % 2 == 1 && place % draws == length();
  }
}
