package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;

/** One trial, by the log odds of success. */
final class BernoulliLogit extends Distribution {
  BernoulliLogit() {
    super("bernoulli_logit", Domain.BINARY, new Argument("alpha", Domain.REAL));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node alpha = arguments.get(0);
    Node againstOutcome = y.times(-2).plus(1).times(alpha);
    return againstOutcome.softplus().negate();
  }
}
