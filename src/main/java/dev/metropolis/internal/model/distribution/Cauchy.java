package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The Cauchy distribution, by location and scale. */
final class Cauchy extends LocationScale {
  Cauchy() {
    super("cauchy");
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    Node tail = y.minus(mu).over(sigma).apply(Op.LOG1P_SQUARE);
    return tail.plus(sigma.log()).plus(y.constant(Math.PI).log()).negate();
  }

  @Override
  double drawStandard(RandomGenerator rng) {
    double numerator = rng.nextGaussian();
    return numerator / rng.nextGaussian();
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double mu = arguments[0];
    double sigma = arguments[1];
    return FastMath.atan2(sigma, above ? y - mu : mu - y) / Math.PI;
  }
}
