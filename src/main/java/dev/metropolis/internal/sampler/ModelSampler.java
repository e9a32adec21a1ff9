package dev.metropolis.internal.sampler;

import dev.metropolis.internal.model.Model;

/** Samples a text model. */
public final class ModelSampler {
  private ModelSampler() {}

  /** Refuses settings that do not suit the model, such as a scale for an unknown parameter. */
  public static GroupSampler of(Model model, SamplerSettings settings, double hdiMass) {
    throw new UnsupportedOperationException("the sampler has not landed");
  }
}
