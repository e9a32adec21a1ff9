package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** The distribution whose reciprocal is gamma, by shape and scale. */
final class InverseGamma extends Distribution {
  InverseGamma() {
    super(
        "inv_gamma",
        Domain.POSITIVE,
        new Argument("shape", Domain.POSITIVE),
        new Argument("scale", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node shape = arguments.get(0);
    Node scale = arguments.get(1);
    Node constant = shape.times(scale.log()).minus(shape.logGamma());
    return constant.minus(shape.plus(1).times(y.log())).minus(scale.over(y));
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double shape = arguments[0];
    double scale = arguments[1];
    return scale / Variates.gamma(shape, rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node shape = arguments.get(0);
    Node scale = arguments.get(1);
    return scale.over(shape.plus(-1).apply(Op.MAX, shape.constant(0)));
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double shape = arguments[0];
    double scale = arguments[1];
    return Incomplete.gamma(!above, shape, scale / y, density * y);
  }
}
