package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** The exponential distribution, by rate. */
final class Exponential extends Distribution
    implements Distribution.Continuous, Distribution.Censorable {
  Exponential() {
    super("exponential", Domain.NON_NEGATIVE, new Argument("rate", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node rate = arguments.get(0);
    return rate.log().minus(rate.times(y));
  }

  @Override
  public Node logCdf(Node y, List<Node> arguments) {
    return logCcdf(y, arguments).apply(Op.LOG1M_EXP);
  }

  @Override
  public Node logCcdf(Node y, List<Node> arguments) {
    Node rate = arguments.get(0);
    return rate.times(y).negate();
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double rate = arguments[0];
    return rng.nextExponential() / rate;
  }
}
