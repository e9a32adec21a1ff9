package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;

/** One trial, by its chance of success. */
final class Bernoulli extends Distribution {
  Bernoulli() {
    super("bernoulli", Domain.BINARY, new Argument("theta", Domain.PROBABILITY));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node theta = arguments.get(0);
    return y.choose(theta.log(), theta.log1m());
  }
}
