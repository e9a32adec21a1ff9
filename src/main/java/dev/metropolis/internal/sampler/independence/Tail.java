package dev.metropolis.internal.sampler.independence;

import dev.metropolis.internal.model.graph.SpecialFunctions;
import dev.metropolis.internal.sampler.Rng;
import org.apache.commons.math3.util.FastMath;

/** The radial laws in a component. A t's density is proportional to (1 + r^2 / reach)^-power. */
enum Tail {
  NORMAL(Double.POSITIVE_INFINITY, 1),
  STUDENT(4, 1.3),
  CAUCHY(1, 1.5);

  private final double freedom;
  private final double squaredScale;

  Tail(double freedom, double squaredScale) {
    this.freedom = freedom;
    this.squaredScale = squaredScale;
  }

  double reach() {
    return freedom * squaredScale;
  }

  double power(int dimension) {
    return 0.5 * (freedom + dimension);
  }

  double logConstant(int dimension) {
    if (this == NORMAL) {
      return -0.5 * dimension * FastMath.log(2 * Math.PI);
    }
    return SpecialFunctions.logGamma(power(dimension))
        - SpecialFunctions.logGamma(0.5 * freedom)
        - 0.5 * dimension * FastMath.log(reach() * Math.PI);
  }

  /** What a standard normal vector is multiplied by: the root of reach over a chi-square. */
  double stretch(Rng rng) {
    return switch (this) {
      case NORMAL -> 1;
      case STUDENT -> Math.sqrt(reach() / (2 * (rng.nextExponential() + rng.nextExponential())));
      case CAUCHY -> Math.sqrt(reach()) / Math.abs(rng.nextGaussian());
    };
  }
}
