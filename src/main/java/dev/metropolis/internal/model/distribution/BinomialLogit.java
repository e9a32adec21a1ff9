package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;

/** Successes in a number of trials, by the log odds of each. */
final class BinomialLogit extends Distribution {
  BinomialLogit() {
    super(
        "binomial_logit",
        Domain.COUNT,
        new Argument("trials", Domain.COUNT),
        new Argument("alpha", Domain.REAL));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node trials = arguments.get(0);
    Node alpha = arguments.get(1);
    return Binomial.of(y, trials, alpha.negate().softplus().negate(), alpha.softplus().negate());
  }

  @Override
  List<Requirement> relations(Node y, List<Node> arguments) {
    return Binomial.withinTrials(y, arguments.get(0));
  }
}
