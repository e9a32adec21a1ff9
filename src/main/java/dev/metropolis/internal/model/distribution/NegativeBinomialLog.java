package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** Overdispersed counts, by the logarithm of their mean. */
final class NegativeBinomialLog extends Distribution {
  NegativeBinomialLog() {
    super(
        "neg_binomial_2_log",
        Domain.COUNT,
        new Argument("eta", Domain.REAL),
        new Argument("phi", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node eta = arguments.get(0);
    Node phi = arguments.get(1);
    return NegativeBinomial.of(y, eta, phi);
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double eta = arguments[0];
    double phi = arguments[1];
    return Variates.poisson(FastMath.exp(eta) * Variates.gamma(phi, rng) / phi, rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node eta = arguments.get(0);
    return eta.exp();
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double eta = arguments[0];
    double phi = arguments[1];
    return NegativeBinomial.tailAt(above, y, FastMath.exp(eta), phi, density);
  }
}
