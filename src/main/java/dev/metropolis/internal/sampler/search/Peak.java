package dev.metropolis.internal.sampler.search;

/**
 * Where a climb ended.
 *
 * @param shape the Laplace approximation at a mode, and otherwise the last guess at one
 */
public record Peak(double[] point, double logDensity, Shape shape, boolean isMode) {
  /** Laplace's estimate, up to a constant that all peaks share. */
  public double logMass() {
    return logDensity + shape.logVolume();
  }

  /** The Laplace approximation's log density at a point. */
  public double approximation(double[] other) {
    return logDensity - 0.5 * shape.squaredDistance(other, point);
  }

  /** Whether a point is in the part of this peak that is plainly its own. */
  boolean captures(double[] other, double otherLogDensity) {
    double drop = 0.5 * shape.squaredDistance(other, point);
    return drop < 0.5 * point.length
        && otherLogDensity < logDensity + 0.1
        && Math.abs(logDensity - drop - otherLogDensity) < 0.1 + 0.5 * drop;
  }
}
