package dev.metropolis.mcmc;

import java.io.Serializable;

/** A number read from a state. */
@FunctionalInterface
public interface Measure<S> extends Serializable {
  double of(S state);
}
