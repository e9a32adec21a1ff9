package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;
import java.util.random.RandomGenerator;

/** One trial, by its chance of success. */
final class Bernoulli extends Distribution {
  Bernoulli() {
    super("bernoulli", Domain.BINARY, new Argument("theta", Domain.PROBABILITY));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node theta = arguments.get(0);
    return y.choose(theta.log(), theta.log1m());
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double theta = arguments[0];
    return Variates.openUnit(rng) < theta ? 1 : 0;
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node theta = arguments.get(0);
    return theta;
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    return above == (y == 1) ? density : 1;
  }
}
