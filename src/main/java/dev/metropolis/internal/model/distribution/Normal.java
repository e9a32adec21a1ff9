package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.NormalTail;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** The normal distribution, by mean and standard deviation. */
final class Normal extends LocationScale implements Distribution.Censorable {
  Normal() {
    super("normal");
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    return of(y, mu, sigma);
  }

  @Override
  public Node logCdf(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    return y.minus(mu).over(sigma).apply(Op.LOG_PHI);
  }

  @Override
  public Node logCcdf(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    return mu.minus(y).over(sigma).apply(Op.LOG_PHI);
  }

  @Override
  double drawStandard(RandomGenerator rng) {
    return rng.nextGaussian();
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    return tailAt(above, y, arguments);
  }

  static Node of(Node y, Node mu, Node sigma) {
    Node constant = y.constant(2 * Math.PI).log().times(0.5);
    return y.minus(mu).over(sigma).square().times(-0.5).minus(sigma.log()).minus(constant);
  }

  static double tailAt(boolean above, double y, double[] arguments) {
    double z = (y - arguments[0]) / arguments[1];
    return NormalTail.cdf(above ? -z : z);
  }
}
