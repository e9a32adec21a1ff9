package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import dev.metropolis.internal.model.graph.SpecialFunctions;
import java.util.List;
import java.util.random.RandomGenerator;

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

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double alpha = arguments[0];
    return Variates.openUnit(rng) < SpecialFunctions.invLogit(alpha) ? 1 : 0;
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node alpha = arguments.get(0);
    return alpha.apply(Op.INV_LOGIT);
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    return above == (y == 1) ? density : 1;
  }
}
