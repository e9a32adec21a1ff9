package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;
import java.util.random.RandomGenerator;

/** The gamma distribution, by shape and rate. */
final class Gamma extends Distribution {
  Gamma() {
    super(
        "gamma",
        Domain.POSITIVE,
        new Argument("shape", Domain.POSITIVE),
        new Argument("rate", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node shape = arguments.get(0);
    Node rate = arguments.get(1);
    Node constant = shape.times(rate.log()).minus(shape.logGamma());
    return constant.plus(shape.plus(-1).times(y.log())).minus(rate.times(y));
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double shape = arguments[0];
    double rate = arguments[1];
    return Variates.gamma(shape, rng) / rate;
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node shape = arguments.get(0);
    Node rate = arguments.get(1);
    return shape.over(rate);
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double shape = arguments[0];
    double rate = arguments[1];
    return Incomplete.gamma(above, shape, rate * y, density * y);
  }
}
