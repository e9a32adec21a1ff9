package dev.metropolis.mcmc;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** One running chain, to step by hand. It serves one thread. */
public final class Chain<S> {
  private final LogTarget<S> target;
  private final Proposal<S> proposal;
  private final RandomGenerator rng;
  private S state;
  private double logDensity;

  Chain(LogTarget<S> target, S initial, Proposal<S> proposal, RandomGenerator rng) {
    this.target = target;
    this.proposal = proposal;
    this.rng = rng;
    state = initial;
    logDensity = target.logDensity(initial);
    if (!Double.isFinite(logDensity)) {
      throw new IllegalArgumentException(
          "the log density of the initial state %s is %s; start where it is finite"
              .formatted(describe(initial), logDensity));
    }
  }

  /** Where the chain is now. */
  public S state() {
    return state;
  }

  /** One Metropolis-Hastings transition (Hastings, 1970). Returns whether it was accepted. */
  public boolean step() {
    S candidate = proposal.draw(state, rng);
    double candidateLogDensity = target.logDensity(candidate);
    requireSound(candidate, candidateLogDensity);
    double logRatio = candidateLogDensity - logDensity;
    // A NaN ratio compares false, so a candidate outside the support is rejected.
    boolean accepted =
        logRatio > Double.NEGATIVE_INFINITY
            && StrictMath.log(rng.nextDouble())
                < logRatio + proposal.logCorrection(state, candidate);
    if (accepted) {
      state = candidate;
      logDensity = candidateLogDensity;
    }
    return accepted;
  }

  /** Takes several steps, and returns how many were accepted. */
  public int advance(int steps) {
    int accepted = 0;
    for (int i = 0; i < steps; i++) {
      accepted += step() ? 1 : 0;
    }
    return accepted;
  }

  /** Either fault would otherwise give wrong draws in silence. */
  @SuppressWarnings("ReferenceEquality")
  private void requireSound(S candidate, double candidateLogDensity) {
    if (candidateLogDensity == Double.POSITIVE_INFINITY) {
      throw new IllegalStateException(
          "the log density of " + describe(candidate) + " is infinite, so no chain could leave it");
    }
    if (candidate == state && candidateLogDensity != logDensity) {
      throw new IllegalStateException(
          "the current state's log density has changed: a proposal must return a new state,"
              + " not alter the one it is given");
    }
  }

  private static String describe(Object state) {
    String inBrackets = Arrays.deepToString(new Object[] {state});
    return inBrackets.length() > 200
        ? inBrackets.substring(1, 200) + "..."
        : inBrackets.substring(1, inBrackets.length() - 1);
  }
}
