package dev.metropolis.mcmc;

import java.io.Serializable;

/** A distribution over states, known up to a constant factor. */
@FunctionalInterface
public interface LogTarget<S> extends Serializable {
  /** The logarithm of the density or mass: negative infinity or NaN outside the support. */
  double logDensity(S state);
}
