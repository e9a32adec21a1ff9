package dev.metropolis.internal.spark;

import org.jspecify.annotations.Nullable;

/**
 * What a run that wrote its result came to.
 *
 * @param folder where the result lies: the output, or beside it if the gate failed
 * @param gateFailure why the gate failed, or null
 */
public record Outcome(
    RunRecord run, Tables tables, Preview preview, String folder, @Nullable String gateFailure) {
  /** Throws if the gate failed. */
  public Outcome requirePassed() {
    if (gateFailure != null) {
      throw new GateFailedException(gateFailure);
    }
    return this;
  }
}
