package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;

/** Successes in a number of trials, by the chance of each. */
final class Binomial extends Distribution {
  Binomial() {
    super(
        "binomial",
        Domain.COUNT,
        new Argument("trials", Domain.COUNT),
        new Argument("theta", Domain.PROBABILITY));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node trials = arguments.get(0);
    Node theta = arguments.get(1);
    return of(y, trials, theta.log(), theta.log1m());
  }

  @Override
  List<Requirement> relations(Node y, List<Node> arguments) {
    return withinTrials(y, arguments.get(0));
  }

  static Node of(Node y, Node trials, Node logSuccess, Node logFailure) {
    return logChoose(trials, y)
        .plus(y.weighting(logSuccess))
        .plus(trials.minus(y).weighting(logFailure));
  }

  static Node logChoose(Node trials, Node y) {
    return trials.minus(y).plus(1).apply(Op.LOG_RISING, y).minus(y.plus(1).logGamma());
  }

  static List<Requirement> withinTrials(Node y, Node trials) {
    return List.of(new Requirement(0, y.atMost(trials), "no more successes than trials"));
  }
}
