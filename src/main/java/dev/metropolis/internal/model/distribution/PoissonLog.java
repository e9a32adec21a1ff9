package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The Poisson distribution, by the logarithm of its mean. */
final class PoissonLog extends Distribution {
  PoissonLog() {
    super("poisson_log", Domain.COUNT, new Argument("alpha", Domain.REAL));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node alpha = arguments.get(0);
    return y.weighting(alpha).minus(alpha.exp()).minus(y.plus(1).logGamma());
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double alpha = arguments[0];
    return Variates.poisson(FastMath.exp(alpha), rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node alpha = arguments.get(0);
    return alpha.exp();
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double alpha = arguments[0];
    return Poisson.tailAt(above, y, FastMath.exp(alpha), density);
  }
}
