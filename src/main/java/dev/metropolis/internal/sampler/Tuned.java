package dev.metropolis.internal.sampler;

/** A kernel whose warm-up is over. Its chains do not depend on one another. */
public interface Tuned {
  Kernel kernel();

  /** Adds one chain to the run. */
  void runChain(int chain, Rng rng, Run run);
}
