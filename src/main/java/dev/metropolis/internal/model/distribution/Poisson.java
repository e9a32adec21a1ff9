package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;

/** The Poisson distribution, by its mean. */
final class Poisson extends Distribution {
  Poisson() {
    super("poisson", Domain.COUNT, new Argument("lambda", Domain.NON_NEGATIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node lambda = arguments.get(0);
    return y.weighting(lambda.log()).minus(lambda).minus(y.plus(1).logGamma());
  }
}
