package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import dev.metropolis.internal.model.graph.SpecialFunctions;
import java.util.List;
import java.util.random.RandomGenerator;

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

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double trials = arguments[0];
    double alpha = arguments[1];
    return Variates.binomial(trials, SpecialFunctions.invLogit(alpha), rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node trials = arguments.get(0);
    Node alpha = arguments.get(1);
    return trials.times(alpha.apply(Op.INV_LOGIT));
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double trials = arguments[0];
    double alpha = arguments[1];
    double success = SpecialFunctions.invLogit(alpha);
    double failure = SpecialFunctions.invLogit(-alpha);
    return above
        ? Binomial.atLeast(y, trials, success, failure, density)
        : Binomial.atLeast(trials - y, trials, failure, success, density);
  }
}
