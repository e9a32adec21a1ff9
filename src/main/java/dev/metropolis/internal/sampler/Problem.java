package dev.metropolis.internal.sampler;

import dev.metropolis.internal.density.Target;
import java.util.List;
import java.util.Optional;

/** One group's posterior on an unconstrained scale, and what a sampler needs to know around it. */
public interface Problem {
  Target target();

  /** The name by which a message calls a coordinate. */
  String label(int coordinate);

  /** A dispersed point, which may have no density. Attempts differ in how they disperse. */
  double[] dispersed(int attempt, Rng rng);

  /** Where the user asked a chain to start. */
  Optional<double[]> init(int chain, Rng rng);

  /** False where the density has jumps, or no gradient of its own. */
  boolean isSmooth();

  /** The quantities to record, from an array of draws for each coordinate. */
  List<Series> report(double[][] draws);

  /** For a hierarchical model, the same posterior in non-centred coordinates. */
  default Optional<Problem> nonCentred() {
    return Optional.empty();
  }

  /** What the model learnt from the rows. */
  default double[] aggregates() {
    return new double[0];
  }

  default String whyNoDensity() {
    return "No point with a finite log density was found. Check the model's bounds against the data, or set sampler.init.";
  }
}
