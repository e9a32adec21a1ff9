package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The exponential distribution, by rate. */
final class Exponential extends Distribution implements Distribution.Censorable {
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

  @Override
  public Node mean(List<Node> arguments) {
    Node rate = arguments.get(0);
    return rate.constant(1).over(rate);
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double rate = arguments[0];
    return above ? FastMath.exp(-rate * y) : -FastMath.expm1(-rate * y);
  }
}
