package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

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

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double trials = arguments[0];
    double theta = arguments[1];
    return Variates.binomial(trials, theta, rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node trials = arguments.get(0);
    Node theta = arguments.get(1);
    return trials.times(theta);
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double trials = arguments[0];
    double theta = arguments[1];
    return above
        ? atLeast(y, trials, theta, 1 - theta, density)
        : atLeast(trials - y, trials, 1 - theta, theta, density);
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

  /** The chance of {@code y} successes or more, given the chance of exactly that many. */
  static double atLeast(double y, double trials, double success, double failure, double mass) {
    if (y <= 0 || y > trials) {
      return y <= 0 ? 1 : 0;
    }
    return Incomplete.beta(y, trials - y + 1, success, failure, mass * y * failure);
  }
}
