package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** The Laplace distribution, by location and scale. */
final class DoubleExponential extends LocationScale {
  DoubleExponential() {
    super("double_exponential");
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    return y.minus(mu).apply(Op.ABS).over(sigma).plus(sigma.times(2).log()).negate();
  }

  @Override
  double drawStandard(RandomGenerator rng) {
    return (rng.nextBoolean() ? 1 : -1) * rng.nextExponential();
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double mu = arguments[0];
    double sigma = arguments[1];
    double far = density * sigma;
    return above == (y > mu) ? far : 1 - far;
  }
}
