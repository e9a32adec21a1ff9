package dev.metropolis.internal.stats;

/** Summarises draws of one shape. It reuses its buffers, so it serves one thread. */
public final class Summarizer {
  public Summarizer(int chains, int draws, double hdiMass) {}

  /** Summarises {@code chains * draws} values, chain after chain, and leaves them unchanged. */
  public Summary summarize(double[] values) {
    throw new UnsupportedOperationException("the statistics have not landed");
  }
}
