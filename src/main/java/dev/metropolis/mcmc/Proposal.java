package dev.metropolis.mcmc;

import java.io.Serializable;
import java.util.random.RandomGenerator;

/**
 * Suggests where a chain goes next. A bare lambda is taken to be symmetric; one that is not needs
 * {@link Proposals#asymmetric}.
 */
@FunctionalInterface
public interface Proposal<S> extends Serializable {
  /** Returns a candidate, and leaves {@code current} unchanged: a rejection goes back to it. */
  S draw(S current, RandomGenerator rng);

  /** The Hastings correction: log q(current | candidate) - log q(candidate | current). */
  default double logCorrection(S current, S candidate) {
    return 0;
  }

  /** How likely a proposal is to suggest one state from another. */
  @FunctionalInterface
  interface Density<S> extends Serializable {
    /** log q(to | from), up to a constant that depends on neither state. */
    double logDensity(S from, S to);
  }
}
