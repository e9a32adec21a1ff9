package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;
import java.util.random.RandomGenerator;

/** The Poisson distribution, by its mean. */
final class Poisson extends Distribution {
  Poisson() {
    super("poisson", Domain.COUNT, new Argument("lambda", Domain.NON_NEGATIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node lambda = arguments.get(0);
    return y.weighting(lambda.log()).minus(lambda).minus(y.plus(1).logGamma());
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double lambda = arguments[0];
    return Variates.poisson(lambda, rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node lambda = arguments.get(0);
    return lambda;
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double lambda = arguments[0];
    return tailAt(above, y, lambda, density);
  }

  static double tailAt(boolean above, double y, double mean, double mass) {
    if (above) {
      return y == 0 ? 1 : Incomplete.gamma(false, y, mean, mass * y);
    }
    return Incomplete.gamma(true, y + 1, mean, mass * mean);
  }
}
