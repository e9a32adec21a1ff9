package dev.metropolis.internal.sampler;

import dev.metropolis.internal.density.Target;

/** A target that counts its evaluations, which are the unit of effort, against an allowance. */
public final class Metered implements Target {
  private final Target target;
  private long allowance;
  private long spent;

  public Metered(Target target, long allowance) {
    this.target = target;
    this.allowance = allowance;
  }

  public long spent() {
    return spent;
  }

  public long remaining() {
    return Math.max(0, allowance - spent);
  }

  void allowAtMost(long more) {
    allowance = spent + Math.min(remaining(), more);
  }

  @Override
  public int dimension() {
    return target.dimension();
  }

  @Override
  public double logDensity(double[] point) {
    spent++;
    return target.logDensity(point);
  }

  @Override
  public double logDensity(double[] point, double[] gradient) {
    spent++;
    return target.logDensity(point, gradient);
  }

  @Override
  public void logDensities(double[][] points, int count, double[] out) {
    spent += count;
    target.logDensities(points, count, out);
  }
}
