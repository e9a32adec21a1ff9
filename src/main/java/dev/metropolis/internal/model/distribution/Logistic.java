package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.SpecialFunctions;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The logistic distribution, by location and scale. */
final class Logistic extends LocationScale {
  Logistic() {
    super("logistic");
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    Node z = y.minus(mu).over(sigma);
    return z.softplus().plus(z.negate().softplus()).plus(sigma.log()).negate();
  }

  @Override
  double drawStandard(RandomGenerator rng) {
    double u = Variates.openUnit(rng);
    return FastMath.log(u / (1 - u));
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double mu = arguments[0];
    double sigma = arguments[1];
    return SpecialFunctions.invLogit((above ? mu - y : y - mu) / sigma);
  }
}
