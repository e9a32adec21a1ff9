package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;

/** Successes in a number of trials that share a chance drawn from a beta distribution. */
final class BetaBinomial extends Distribution {
  BetaBinomial() {
    super(
        "beta_binomial",
        Domain.COUNT,
        new Argument("trials", Domain.COUNT),
        new Argument("alpha", Domain.POSITIVE),
        new Argument("beta", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node trials = arguments.get(0);
    Node alpha = arguments.get(1);
    Node beta = arguments.get(2);
    return Binomial.logChoose(trials, y)
        .plus(alpha.apply(Op.LOG_RISING, y))
        .plus(beta.apply(Op.LOG_RISING, trials.minus(y)))
        .minus(alpha.plus(beta).apply(Op.LOG_RISING, trials));
  }

  @Override
  List<Requirement> relations(Node y, List<Node> arguments) {
    return Binomial.withinTrials(y, arguments.get(0));
  }
}
