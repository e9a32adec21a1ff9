package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;

/** The Poisson distribution, by the logarithm of its mean. */
final class PoissonLog extends Distribution {
  PoissonLog() {
    super("poisson_log", Domain.COUNT, new Argument("alpha", Domain.REAL));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node alpha = arguments.get(0);
    return y.weighting(alpha).minus(alpha.exp()).minus(y.plus(1).logGamma());
  }
}
