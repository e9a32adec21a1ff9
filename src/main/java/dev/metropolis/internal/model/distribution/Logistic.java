package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.SpecialFunctions;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The logistic distribution, by location and scale. */
final class Logistic extends Distribution {
  Logistic() {
    super(
        "logistic",
        Domain.REAL,
        new Argument("mu", Domain.REAL),
        new Argument("sigma", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    Node z = y.minus(mu).over(sigma);
    return z.softplus().plus(z.negate().softplus()).plus(sigma.log()).negate();
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double mu = arguments[0];
    double sigma = arguments[1];
    double u = Variates.openUnit(rng);
    return mu + sigma * FastMath.log(u / (1 - u));
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node mu = arguments.get(0);
    return mu;
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double mu = arguments[0];
    double sigma = arguments[1];
    return SpecialFunctions.invLogit((above ? mu - y : y - mu) / sigma);
  }
}
