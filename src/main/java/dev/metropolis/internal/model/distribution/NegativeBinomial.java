package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;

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

  static Node of(Node y, Node logMean, Node phi) {
    Node logOdds = logMean.minus(phi.log());
    return phi.apply(Op.LOG_RISING, y)
        .minus(y.plus(1).logGamma())
        .minus(y.weighting(logOdds.negate().softplus()))
        .minus(phi.times(logOdds.softplus()));
  }
}
