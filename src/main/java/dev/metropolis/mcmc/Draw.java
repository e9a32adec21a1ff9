package dev.metropolis.mcmc;

import java.io.Serializable;
import java.util.random.RandomGenerator;

/** A source of random states. */
@FunctionalInterface
public interface Draw<S> extends Serializable {
  /** Draws a state. Results repeat only if all randomness comes from {@code rng}. */
  S draw(RandomGenerator rng);
}
