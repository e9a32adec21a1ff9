package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** Overdispersed counts, with mean mu and variance mu + mu^2 / phi. */
final class NegativeBinomial extends Distribution {
  NegativeBinomial() {
    super(
        "neg_binomial_2",
        Domain.COUNT,
        new Argument("mu", Domain.POSITIVE),
        new Argument("phi", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node phi = arguments.get(1);
    return of(y, mu.log(), phi);
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double mu = arguments[0];
    double phi = arguments[1];
    return Variates.poisson(mu * Variates.gamma(phi, rng) / phi, rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node mu = arguments.get(0);
    return mu;
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double mu = arguments[0];
    double phi = arguments[1];
    return tailAt(above, y, mu, phi, density);
  }

  static Node of(Node y, Node logMean, Node phi) {
    Node logOdds = logMean.minus(phi.log());
    return phi.apply(Op.LOG_RISING, y)
        .minus(y.plus(1).logGamma())
        .minus(y.weighting(logOdds.negate().softplus()))
        .minus(phi.times(logOdds.softplus()));
  }

  static double tailAt(boolean above, double y, double mu, double phi, double mass) {
    double p = phi / (mu + phi);
    double q = mu / (mu + phi);
    if (above) {
      return y == 0 ? 1 : Incomplete.beta(y, phi, q, p, mass * y);
    }
    return Incomplete.beta(phi, y + 1, p, q, mass * q * (phi + y));
  }
}
