package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;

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
}
