package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import java.util.List;
import java.util.random.RandomGenerator;

/** The uniform distribution on an interval. */
final class Uniform extends Distribution {
  Uniform() {
    super(
        "uniform",
        Domain.REAL,
        new Argument("lower", Domain.REAL),
        new Argument("upper", Domain.REAL));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node lower = arguments.get(0);
    Node upper = arguments.get(1);
    return upper.minus(lower).log().negate();
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double lower = arguments[0];
    double upper = arguments[1];
    return lower + (upper - lower) * Variates.openUnit(rng);
  }

  @Override
  List<Requirement> relations(Node y, List<Node> arguments) {
    Node lower = arguments.get(0);
    Node upper = arguments.get(1);
    return List.of(
        new Requirement(2, lower.below(upper), "an upper end above the lower"),
        new Requirement(0, lower.atMost(y).and(y.atMost(upper)), "a number between its two ends"));
  }

  @Override
  public List<Node> bounds(List<Node> arguments) {
    return arguments;
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node lower = arguments.get(0);
    Node upper = arguments.get(1);
    return lower.plus(upper).times(0.5);
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double lower = arguments[0];
    double upper = arguments[1];
    return Math.max(0, Math.min(1, (above ? upper - y : y - lower) / (upper - lower)));
  }
}
