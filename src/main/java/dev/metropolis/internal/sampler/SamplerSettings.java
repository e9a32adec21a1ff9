package dev.metropolis.internal.sampler;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code sampler} settings, each already within its range. Null leaves a choice to the kernel.
 *
 * @param init by parameter name or {@link #EVERY_PARAMETER}: one number, or one for each chain
 * @param scale by parameter name or {@link #EVERY_PARAMETER}
 * @param maxEffort the evaluations of the density that {@code auto} may spend for each kept draw
 */
public record SamplerSettings(
    Kernel kernel,
    int chains,
    int draws,
    @Nullable Integer warmup,
    @Nullable Integer thin,
    long seed,
    Map<String, List<Double>> init,
    boolean uniformProposal,
    Map<String, Double> scale,
    double minEss,
    double maxRhat,
    long maxEffort)
    implements Serializable {

  public static final String EVERY_PARAMETER = "";

  public static final SamplerSettings DEFAULTS =
      new SamplerSettings(
          Kernel.AUTO, 4, 1000, null, null, 1, Map.of(), false, Map.of(), 400, 1.01, 1000);
}
